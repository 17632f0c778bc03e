/** Asks DNS all that a decision on a domain needs. */
@NullMarked
package spfflattener.observe;

import org.jspecify.annotations.NullMarked;
