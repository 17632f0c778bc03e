package spfflattener.spf;

import java.util.List;
import spfflattener.net.Address;
import spfflattener.net.Family;
import spfflattener.net.Network;

/**
 * A record's networks as masks in flat arrays. The gate checks hundreds of addresses against every
 * chain, and nearly all of that time goes into passing over networks that do not match.
 */
final class NetworkIndex {
  // Any other mechanism has empty masks, so the search always stops at it.
  private final long[] v4Masks;
  private final long[] v4Bases;
  private final long[] v6Masks;
  private final long[] v6Bases;

  NetworkIndex(List<Directive> directives) {
    int count = directives.size();
    v4Masks = new long[count];
    v4Bases = new long[count];
    v6Masks = new long[count];
    v6Bases = new long[count];
    for (int i = 0; i < count; i++) {
      if (directives.get(i).mechanism() instanceof Mechanism.Ip ip) {
        Network network = ip.network();
        boolean v4 = network.family() == Family.V4;
        // A base of 1 under an empty mask matches no address of the other family.
        v4Masks[i] = v4 ? -1L << (32 - network.length()) : 0;
        v4Bases[i] = v4 ? network.first().low() : 1;
        v6Masks[i] = v4 || network.length() == 0 ? 0 : -1L << Math.max(0, 64 - network.length());
        v6Bases[i] = v4 ? 1 : network.first().high();
      }
    }
  }

  /** The first directive from a position on that may match. Of IPv6, only 64 bits are compared. */
  int nextCandidate(int from, Address ip) {
    boolean v4 = ip.family() == Family.V4;
    long[] masks = v4 ? v4Masks : v6Masks;
    long[] bases = v4 ? v4Bases : v6Bases;
    long bits = v4 ? ip.low() : ip.high();
    int next = from;
    while (next < masks.length && (bits & masks[next]) != bases[next]) {
      next++;
    }
    return next;
  }
}
