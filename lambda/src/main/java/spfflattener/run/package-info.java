/** The pipeline and its guards. */
@NullMarked
package spfflattener.run;

import org.jspecify.annotations.NullMarked;
