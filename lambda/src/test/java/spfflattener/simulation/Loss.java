package spfflattener.simulation;

import java.util.BitSet;
import java.util.function.Supplier;

/**
 * What one receiver lost by a write. The run's JSON tells whether it was still authorised.
 *
 * @param limit the one that covers it, or null
 * @param writer the domain whose chain was written
 * @param cached whether only caches lose it
 */
record Loss(
    Dossier domain,
    Receiver receiver,
    BitSet bits,
    Limit limit,
    Dossier writer,
    boolean cached,
    Supplier<String> story) {}
