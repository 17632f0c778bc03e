/** Addresses, networks and sets of addresses. */
@NullMarked
package spfflattener.net;

import org.jspecify.annotations.NullMarked;
