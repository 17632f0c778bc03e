package spfflattener.trust;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import spfflattener.flatten.SenderPolicy;
import spfflattener.net.AddressSet;
import spfflattener.spf.Directive;

/**
 * What a sender's tree said, as far as the guards compare it.
 *
 * @param hosts the addresses of the policy that each {@code a} and {@code mx} gave
 * @param dynamic the terms that depend on the message, those beneath live includes too; empty if an
 *     earlier version stored the answer without them
 * @param answering the names that had something to say
 * @param halfBroken whether a fault in a live include hid part of the tree
 */
public record Reading(
    SenderPolicy policy,
    Map<Directive, AddressSet> hosts,
    Optional<Set<Directive>> dynamic,
    Set<String> answering,
    boolean halfBroken) {

  /** An answer of which only the policy is known. */
  public static Reading of(SenderPolicy policy) {
    return new Reading(policy, Map.of(), Optional.empty(), Set.of(), false);
  }

  public Reading with(SenderPolicy other) {
    return new Reading(other, hosts, dynamic, answering, halfBroken);
  }

  AddressSet ofHosts() {
    return AddressSet.unionOf(hosts.values());
  }

  /** The terms that receivers would evaluate here and not in the earlier answer. */
  List<Directive> termsNewSince(Reading earlier) {
    Set<Directive> terms = new LinkedHashSet<>(policy.policy().live());
    earlier.policy.live().forEach(term -> terms.remove(term.directive()));
    earlier.dynamic.ifPresent(
        known ->
            dynamic.orElse(Set.of()).stream()
                .filter(it -> !known.contains(it))
                .forEach(terms::add));
    return List.copyOf(terms);
  }

  boolean differsOnlyInHostsFrom(Reading other) {
    AddressSet ofBoth = ofHosts().union(other.ofHosts());
    return hosts.keySet().equals(other.hosts.keySet())
        && dynamic.equals(other.dynamic)
        && policy.policy().live().equals(other.policy.policy().live())
        && policy.behindLive().equals(other.policy.behindLive())
        && policy.addresses().minus(ofBoth).equals(other.policy.addresses().minus(ofBoth));
  }

  /** This answer, with the addresses that the same hosts had in another. */
  Reading withHostsOf(Reading other) {
    Map<Directive, AddressSet> both = new LinkedHashMap<>(hosts);
    other.hosts.forEach((term, addresses) -> both.merge(term, addresses, AddressSet::union));
    return new Reading(
        policy.withAddresses(policy.addresses().union(other.ofHosts())),
        both,
        dynamic,
        answering,
        halfBroken);
  }
}
