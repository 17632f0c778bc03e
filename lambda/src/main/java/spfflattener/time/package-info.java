/** Waiting, pacing and deadlines, all from one injected clock. */
@NullMarked
package spfflattener.time;

import org.jspecify.annotations.NullMarked;
