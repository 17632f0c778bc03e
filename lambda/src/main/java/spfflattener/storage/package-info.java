/** Bytes in a file or in S3, and the formats of the sums and the state. */
@NullMarked
package spfflattener.storage;

import org.jspecify.annotations.NullMarked;
