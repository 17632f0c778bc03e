/** Tells from DMARC reports which of a domain's senders really send. */
@NullMarked
package spfflattener.usage;

import org.jspecify.annotations.NullMarked;
