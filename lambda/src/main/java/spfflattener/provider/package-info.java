/** DNS providers behind one small interface: read the chain, write changes. */
@NullMarked
package spfflattener.provider;

import org.jspecify.annotations.NullMarked;
