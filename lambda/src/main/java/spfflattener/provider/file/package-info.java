/** A BIND zone fragment on disk. */
@NullMarked
package spfflattener.provider.file;

import org.jspecify.annotations.NullMarked;
