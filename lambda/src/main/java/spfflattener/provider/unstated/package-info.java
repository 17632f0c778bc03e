/** Finds the provider of a config that names none, as those of the older tools do. */
@NullMarked
package spfflattener.provider.unstated;

import org.jspecify.annotations.NullMarked;
