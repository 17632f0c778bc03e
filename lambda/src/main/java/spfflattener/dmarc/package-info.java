/** Reads DMARC aggregate reports, which anyone can send, from whatever they are packed in. */
@NullMarked
package spfflattener.dmarc;

import org.jspecify.annotations.NullMarked;
