/** Policy to records: packing, the lookup budget, verification and the next safe step. */
@NullMarked
package spfflattener.chain;

import org.jspecify.annotations.NullMarked;
