/** Helpers for text that comes from outside the program. */
@NullMarked
package spfflattener.text;

import org.jspecify.annotations.NullMarked;
