/** A run's outcome as text, JSON and HTML. */
@NullMarked
package spfflattener.report;

import org.jspecify.annotations.NullMarked;
