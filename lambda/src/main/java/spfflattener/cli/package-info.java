/** The command line. */
@NullMarked
package spfflattener.cli;

import org.jspecify.annotations.NullMarked;
