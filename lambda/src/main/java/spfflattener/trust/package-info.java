/** A sender's standing: last good answers, guards and holds. */
@NullMarked
package spfflattener.trust;

import org.jspecify.annotations.NullMarked;
