/** Makes those files of the Debian package that follow from the program. */
@NullMarked
package spfflattener.packaging;

import org.jspecify.annotations.NullMarked;
