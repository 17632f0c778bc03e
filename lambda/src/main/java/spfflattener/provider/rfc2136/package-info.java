/** Publishes chains by dynamic update, at BIND, Knot or PowerDNS. */
@NullMarked
package spfflattener.provider.rfc2136;

import org.jspecify.annotations.NullMarked;
