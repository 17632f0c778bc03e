package spfflattener.flatten;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import spfflattener.net.AddressSet;
import spfflattener.spf.Directive;

/**
 * Whom one sender authorises: these addresses, and whatever a live term matches.
 *
 * @param behindLive addresses known to lie behind the live terms, for the guards to judge
 */
public record SenderPolicy(AddressSet addresses, List<LiveTerm> live, AddressSet behindLive) {
  public static final SenderPolicy NOBODY = of(AddressSet.EMPTY);

  public static SenderPolicy of(AddressSet addresses) {
    return new SenderPolicy(addresses, List.of(), AddressSet.EMPTY);
  }

  public SenderPolicy {
    live = List.copyOf(live);
  }

  public SenderPolicy union(SenderPolicy other) {
    Map<Directive, LiveTerm> terms = new LinkedHashMap<>();
    Stream.concat(live.stream(), other.live.stream())
        .forEach(term -> terms.put(term.directive(), term));
    return new SenderPolicy(
        addresses.union(other.addresses),
        List.copyOf(terms.values()),
        behindLive.union(other.behindLive));
  }

  public SenderPolicy withAddresses(AddressSet other) {
    return other.equals(addresses) ? this : new SenderPolicy(other, live, behindLive);
  }

  /** The part of it that the given policy has too. */
  public SenderPolicy within(Policy other) {
    List<LiveTerm> kept =
        live.stream().filter(it -> other.live().contains(it.directive())).toList();
    return kept.equals(live)
        ? withAddresses(addresses.intersect(other.addresses()))
        : new SenderPolicy(
            addresses.intersect(other.addresses()),
            kept,
            kept.isEmpty() ? AddressSet.EMPTY : behindLive);
  }

  /** Every address known to be authorised, in the chain itself or behind a live term. */
  public AddressSet reach() {
    return addresses.union(behindLive);
  }

  public Policy policy() {
    return new Policy(addresses, live.stream().map(LiveTerm::directive).toList());
  }
}
