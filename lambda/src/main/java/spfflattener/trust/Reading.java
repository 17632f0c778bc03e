package spfflattener.trust;

import static java.util.function.Predicate.not;
import static java.util.stream.Collectors.joining;

import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import spfflattener.flatten.Cost;
import spfflattener.flatten.LiveTerm;
import spfflattener.flatten.SenderPolicy;
import spfflattener.net.AddressSet;
import spfflattener.spf.Directive;

/**
 * What a sender's tree said, as far as the guards compare it.
 *
 * @param hosts the authorised addresses that only an {@code a} or {@code mx} gave, by term
 * @param dynamic the terms that depend on the message, those beneath live includes too; empty if an
 *     earlier version stored the answer without them
 * @param answering the names that had something to say
 * @param halfBroken whether a fault in a live include hid part of the tree
 * @param flattenable whether it is a live include that the addresses behind it could replace
 */
public record Reading(
    SenderPolicy policy,
    Map<Directive, AddressSet> hosts,
    Optional<Set<Directive>> dynamic,
    Set<String> answering,
    boolean halfBroken,
    boolean flattenable) {

  /** An answer of which only the policy is known. */
  public static Reading of(SenderPolicy policy) {
    return new Reading(policy, Map.of(), Optional.empty(), Set.of(), false, false);
  }

  public Reading with(SenderPolicy other) {
    boolean sameTerms = other.policy().live().equals(policy.policy().live());
    return new Reading(other, hosts, dynamic, answering, halfBroken, flattenable && sameTerms);
  }

  /** With what lies beneath its live includes in their place. */
  public SenderPolicy speltOut() {
    Stream<LiveTerm> terms =
        dynamic.orElse(Set.of()).stream()
            .map(it -> new LiveTerm(it, new Cost(1, 1, false), "it depends on the message"));
    return new SenderPolicy(policy.reach(), terms.toList(), AddressSet.EMPTY);
  }

  AddressSet ofHosts() {
    return AddressSet.unionOf(hosts.values());
  }

  /** The addresses that hosts have given up for others. */
  AddressSet movedSince(Reading earlier) {
    Map<Directive, AddressSet> left = new HashMap<>(hosts);
    left.values().removeIf(AddressSet::isEmpty);
    left.replaceAll((term, now) -> earlier.hosts.getOrDefault(term, now).minus(now));
    return AddressSet.unionOf(left.values());
  }

  /** The terms that receivers would evaluate here and not in the earlier answer, unasked. */
  List<Directive> termsNewSince(Reading earlier) {
    Set<Directive> terms = new LinkedHashSet<>();
    policy.live().stream().filter(it -> !it.isAsked()).forEach(it -> terms.add(it.directive()));
    terms.removeAll(earlier.policy.policy().live());
    if (earlier.policy.live().stream().anyMatch(LiveTerm::isAsked)) {
      earlier.dynamic.ifPresent(terms::removeAll);
    }
    earlier.dynamic.ifPresent(
        known -> dynamic.orElse(known).stream().filter(not(known::contains)).forEach(terms::add));
    return List.copyOf(terms);
  }

  Reading without(AddressSet addresses) {
    Map<Directive, AddressSet> rest = new HashMap<>(hosts);
    rest.replaceAll((term, own) -> own.minus(addresses));
    SenderPolicy less =
        new SenderPolicy(
            policy.addresses().minus(addresses),
            policy.live(),
            policy.behindLive().minus(addresses));
    return new Reading(less, rest, dynamic, answering, halfBroken, flattenable);
  }

  boolean differsOnlyInHostsFrom(Reading other) {
    return describe(AddressSet.EMPTY).equals(other.describe(AddressSet.EMPTY));
  }

  Set<Directive> hostsChangedSince(Reading earlier) {
    Set<Directive> changed = new HashSet<>(hosts.keySet());
    changed.removeIf(term -> Objects.equals(hosts.get(term), earlier.hosts.get(term)));
    return changed;
  }

  /** All that it authorises, with hosts by name and only the given ones of their addresses. */
  String describe(AddressSet ofHosts) {
    SenderPolicy steady = without(ofHosts().minus(ofHosts)).policy;
    return Stream.of(steady.policy().live(), dynamic.orElse(Set.of()), hosts.keySet())
        .flatMap(Collection::stream)
        .map(Directive::toString)
        .sorted()
        .collect(joining(" ", steady.addresses() + "\n" + steady.behindLive() + "\n", ""));
  }
}
