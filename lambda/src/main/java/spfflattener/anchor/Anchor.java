package spfflattener.anchor;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import spfflattener.budget.AnchorCost;
import spfflattener.chain.ChainNames;
import spfflattener.dns.Dns;
import spfflattener.dns.DomainName;
import spfflattener.flatten.LookupCounter;
import spfflattener.spf.Directive;
import spfflattener.spf.Published;
import spfflattener.spf.RecordSource;
import spfflattener.spf.SpfRecord;

/** The domain's own SPF record, as far as the chain depends on it. */
public sealed interface Anchor {
  /**
   * It includes the first record of a chain.
   *
   * @param ahead the lookups that its terms before the chain take
   * @param chains those that it includes: two during a renaming
   * @param barrier why the chain's addresses do not pass all the same
   * @param fault the first broken include beneath it
   * @param failure the first failed lookup beneath it, which leaves the cost too low
   */
  record Reaching(
      String text,
      AnchorCost cost,
      int ahead,
      Set<ChainNames> chains,
      Optional<String> barrier,
      Optional<String> fault,
      Optional<String> failure)
      implements Anchor {}

  /**
   * It is a valid record that does not lead to the chain.
   *
   * @param failure the first failed lookup beneath it, which may hide the chain
   */
  record Bypassing(int lookups, Optional<String> failure) implements Anchor {}

  /** It includes a later record of the chain, as spflat's mails proposed. */
  record Direct(DomainName included, AnchorCost cost) implements Anchor {}

  record Missing(String finding) implements Anchor {}

  /** Several records, or a syntax error. */
  record Faulty(String finding) implements Anchor {}

  /** Its lookup failed. */
  record Unreadable(String finding) implements Anchor {}

  default boolean reaches(ChainNames names) {
    return this instanceof Reaching it && it.chains().contains(names);
  }

  /** Reads the anchor of a domain that has the given chains. */
  static Anchor inspect(DomainName domain, List<ChainNames> chains, Dns dns, RecordSource records) {
    Published published = records.find(domain);
    if (!(published instanceof Published.Present present)) {
      String finding = published.describe(domain);
      return published instanceof Published.Unavailable
          ? new Unreadable(finding)
          : published instanceof Published.Absent ? new Missing(finding) : new Faulty(finding);
    }
    LookupCounter counter =
        new LookupCounter(dns, records, name -> chains.stream().anyMatch(it -> it.contains(name)));
    LookupCounter.Count count = counter.count(present.record(), domain);
    Set<ChainNames> reached = new LinkedHashSet<>();
    for (DomainName name : count.stops().keySet()) {
      // Two patterns can share a name, as spf{n} and spf1{n} do.
      ChainNames names = chains.stream().filter(it -> it.indexOf(name) == 0).findAny().orElse(null);
      if (names == null) {
        return new Direct(name, AnchorCost.of(count));
      }
      reached.add(names);
    }
    if (reached.isEmpty()) {
      return new Bypassing(count.cost().lookups(), count.failure());
    }
    List<Directive> terms = present.record().deciding();
    List<Directive> before =
        terms.stream().takeWhile(it -> counter.count(it, domain).stops().isEmpty()).toList();
    LookupCounter.Count ahead = counter.count(SpfRecord.of(before), domain);
    Directive entry = terms.get(before.size());
    String broken =
        "the anchor has a broken include before the chain, where receivers give permerror: ";
    Optional<String> barrier =
        entry.passes()
            ? ahead.fault().map(broken::concat)
            : Optional.of("the anchor says " + entry + ", so the chain's addresses do not pass");
    AnchorCost cost = AnchorCost.of(count);
    int spent = ahead.cost().lookups();
    return new Reaching(
        present.text(), cost, spent, reached, barrier, count.fault(), count.failure());
  }
}
