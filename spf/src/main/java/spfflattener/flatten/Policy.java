package spfflattener.flatten;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import spfflattener.net.AddressSet;
import spfflattener.spf.Directive;
import spfflattener.spf.Mechanism;
import spfflattener.spf.SpfRecord;

/** Whom a domain authorises: these addresses, and whatever a live term matches. */
public record Policy(AddressSet addresses, List<Directive> live) {
  public static final Policy EMPTY = new Policy(AddressSet.EMPTY, List.of());

  public Policy {
    live = List.copyOf(live);
  }

  public static Policy unionOf(Collection<Policy> policies) {
    List<AddressSet> sets = new ArrayList<>();
    Set<Directive> live = new LinkedHashSet<>();
    for (Policy policy : policies) {
      sets.add(policy.addresses);
      live.addAll(policy.live);
    }
    return new Policy(AddressSet.unionOf(sets), List.copyOf(live));
  }

  /** Whom any of the senders authorises. */
  public static Policy ofSenders(Collection<SenderPolicy> senders) {
    return unionOf(senders.stream().map(SenderPolicy::policy).toList());
  }

  public Policy union(Policy other) {
    return unionOf(List.of(this, other));
  }

  public Policy minus(Policy other) {
    return other.isEmpty()
        ? this
        : new Policy(
            addresses.minus(other.addresses),
            live.stream().filter(term -> !other.live.contains(term)).toList());
  }

  public Policy intersect(Policy other) {
    return minus(minus(other));
  }

  public boolean isEmpty() {
    return addresses.isEmpty() && live.isEmpty();
  }

  public boolean encloses(Policy other) {
    return other.minus(this).isEmpty();
  }

  /** Equality that ignores the order of live terms. */
  public boolean meansSameAs(Policy other) {
    return addresses.equals(other.addresses)
        && live.containsAll(other.live)
        && other.live.containsAll(live);
  }

  /** Networks, then live terms, as words. */
  public List<String> words() {
    List<String> words = new ArrayList<>();
    addresses.networks().forEach(network -> words.add(network.toString()));
    live.forEach(term -> words.add(term.toString()));
    return words;
  }

  /** The policy as one record of any length. */
  public SpfRecord asRecord() {
    List<Directive> directives = new ArrayList<>();
    addresses
        .networks()
        .forEach(network -> directives.add(Directive.pass(new Mechanism.Ip(network))));
    directives.addAll(live);
    return SpfRecord.of(directives);
  }
}
