package spfflattener.simulation;

import java.util.BitSet;
import java.util.function.Supplier;

/**
 * What one receiver lost by a write. The run's JSON tells whether it was still authorised.
 *
 * @param limit the one that covers it, or null
 * @param inCaches the domain that was written, if only caches lose by it
 */
record Loss(Dossier domain, BitSet bits, Limit limit, Dossier inCaches, Supplier<String> story) {}
