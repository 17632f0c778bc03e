/** RFC 7208: terms, parser, macros and {@code check_host()}. */
@NullMarked
package spfflattener.spf;

import org.jspecify.annotations.NullMarked;
