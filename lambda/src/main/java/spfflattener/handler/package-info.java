/** The Lambda's entry point. */
@NullMarked
package spfflattener.handler;

import org.jspecify.annotations.NullMarked;
