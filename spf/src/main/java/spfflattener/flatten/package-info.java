/** A sender's tree to a policy: addresses, and the terms that must stay live. */
@NullMarked
package spfflattener.flatten;

import org.jspecify.annotations.NullMarked;
