package spfflattener.trust;

import java.math.BigInteger;
import java.util.List;
import spfflattener.net.AddressSet;
import spfflattener.net.Family;
import spfflattener.net.Network;

/** Measures IPv4 in addresses and IPv6 in /48 networks, the block that one site is given. */
final class Sizes {
  private static final int SITE = 48;

  private Sizes() {}

  static BigInteger of(AddressSet addresses, Family family) {
    return family == Family.V4
        ? addresses.size(family)
        : sites(addresses.networks()).size(family).shiftRight(family.bits() - SITE);
  }

  /** An IPv6 network that is merely narrowed is not lost. */
  static BigInteger lost(AddressSet had, AddressSet left, Family family) {
    if (family == Family.V4) {
      return had.minus(left).size(family);
    }
    List<Network> gone = had.networks().stream().filter(it -> !left.overlaps(it)).toList();
    return of(sites(gone).minus(sites(left.networks())), family);
  }

  private static AddressSet sites(List<Network> networks) {
    return AddressSet.of(
        networks.stream()
            .filter(it -> it.family() == Family.V6)
            .map(it -> new Network(it.first(), Math.min(SITE, it.length())))
            .toList());
  }
}
