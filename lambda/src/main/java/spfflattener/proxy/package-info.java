/** The proxy variables of the environment. */
@NullMarked
package spfflattener.proxy;

import org.jspecify.annotations.NullMarked;
