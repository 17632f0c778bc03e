/** The receiving side: checks with a local policy, spfd, and the Postfix policy service. */
@NullMarked
package spfflattener.receiver;

import org.jspecify.annotations.NullMarked;
