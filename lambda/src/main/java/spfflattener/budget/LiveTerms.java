package spfflattener.budget;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import spfflattener.chain.ChainRecord;
import spfflattener.flatten.Cost;
import spfflattener.flatten.LiveTerm;
import spfflattener.flatten.Policy;
import spfflattener.flatten.SenderPolicy;
import spfflattener.net.AddressSet;
import spfflattener.spf.Directive;
import spfflattener.spf.Mechanism;

/** What is known today of the terms that receivers evaluate themselves. */
public record LiveTerms(Map<Directive, Facts> known) {
  /**
   * One term.
   *
   * @param fault what receivers run into beneath it
   * @param unknown whether a lookup failed there, so that it may pass more
   * @param behind whom it is known to pass
   */
  public record Facts(Cost cost, Optional<String> fault, boolean unknown, Policy behind) {
    /** The addresses and the terms that depend on the message, without the includes on the way. */
    public Policy leaves() {
      Predicate<Directive> dynamic =
          it -> it.mechanism() instanceof Mechanism.Lookup lookup && lookup.dependsOnMessage();
      return new Policy(behind.addresses(), behind.live().stream().filter(dynamic).toList());
    }
  }

  public Facts of(Directive term) {
    Facts facts = known.get(term);
    int own = term.mechanism() instanceof Mechanism.Lookup ? 1 : 0;
    return facts != null
        ? facts
        : new Facts(new Cost(own, 0, false), Optional.empty(), false, Policy.EMPTY);
  }

  public int lookups(Directive term) {
    return of(term).cost().lookups();
  }

  /** What a chain costs a receiver, its first record included. */
  public int lookups(List<ChainRecord> chain) {
    return chain.size() + chain.stream().mapToInt(record -> costOf(record.live()).lookups()).sum();
  }

  public Cost costOf(List<Directive> terms) {
    return terms.stream().map(it -> of(it).cost()).reduce(Cost.FREE, Cost::plus);
  }

  /** No lookup helps the mail behind a fault, so a broken term needs room only for itself. */
  public int neededBy(List<Directive> terms) {
    return terms.stream().mapToInt(it -> isBroken(it) ? 1 : lookups(it)).sum();
  }

  public boolean isBroken(Directive term) {
    return of(term).fault().isPresent();
  }

  public AddressSet behind(List<Directive> terms) {
    return expanded(new Policy(AddressSet.EMPTY, terms)).addresses();
  }

  /** The policy, with what lies behind its live terms spelt out too. */
  public Policy expanded(Policy policy) {
    return policy.live().stream()
        .filter(Directive::passes)
        .map(term -> of(term).behind())
        .reduce(policy, Policy::union);
  }

  /** A term that is broken for now may come back, at the cost that its sender has on file. */
  LiveTerms allowingFor(Collection<SenderPolicy> senders) {
    Map<Directive, Facts> more = new HashMap<>(known);
    for (LiveTerm term : senders.stream().flatMap(it -> it.live().stream()).toList()) {
      Facts it = of(term.directive());
      if (it.fault.isPresent()) {
        more.put(
            term.directive(), new Facts(it.cost.max(term.cost()), it.fault, it.unknown, it.behind));
      }
    }
    return new LiveTerms(more);
  }

  /**
   * A term that can end the check would hide those after it, so it goes last. Broken ones keep
   * their order, which is the order in which they pass what they pass today.
   *
   * @param tight whether lookups may run out, which ends the check in the costliest
   */
  public List<Directive> ordered(List<Directive> terms, boolean tight) {
    Stream<Directive> working =
        terms.stream()
            .filter(it -> !isBroken(it))
            .sorted(
                Comparator.<Directive>comparingInt(it -> tight ? lookups(it) : 0)
                    .thenComparing(it -> of(it).cost().mayError())
                    .thenComparing(Directive::toString));
    return Stream.concat(working, terms.stream().filter(this::isBroken)).toList();
  }

  /** The published order, with new terms that work before the first broken one. */
  List<Directive> orderedAs(List<Directive> published, List<Directive> terms) {
    List<Directive> order = new ArrayList<>(published.stream().filter(terms::contains).toList());
    for (Directive term : terms.stream().filter(it -> !published.contains(it)).toList()) {
      order.add(
          (int) order.stream().takeWhile(it -> isBroken(term) || !isBroken(it)).count(), term);
    }
    return order;
  }
}
