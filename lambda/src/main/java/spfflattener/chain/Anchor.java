package spfflattener.chain;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import spfflattener.dns.Dns;
import spfflattener.dns.DomainName;
import spfflattener.flatten.Cost;
import spfflattener.flatten.LookupCounter;
import spfflattener.spf.Directive;
import spfflattener.spf.Limits;
import spfflattener.spf.Mechanism;
import spfflattener.spf.Published;
import spfflattener.spf.Qualifier;
import spfflattener.spf.RecordSource;
import spfflattener.spf.SpfRecord;
import spfflattener.text.Printable;

/**
 * The domain's own SPF record, as far as the chain's budget depends on it.
 *
 * @param own the cost of its terms, without its includes of the chain
 * @param entries how often it enters the chain
 * @param bypass its whole cost today, if it exists but does not reach the chain; {@code own} is
 *     then the cost of the record that the warning proposes
 * @param obstacle why the chain must not be written while the anchor is as it is
 */
public record Anchor(
    Cost own, int entries, OptionalInt bypass, List<String> warnings, Optional<String> obstacle) {

  private Anchor(Cost own, int entries, OptionalInt bypass, List<String> warnings) {
    this(own, entries, bypass, warnings, Optional.empty());
  }

  /**
   * Reads the anchor.
   *
   * @param covered tells the terms that the chain replaces
   */
  public static Anchor inspect(
      ChainNames names, Dns dns, RecordSource records, Predicate<Directive> covered)
      throws Refusal {
    DomainName domain = names.domain();
    Published published = records.find(domain);
    Directive entry = Directive.include(names.at(0));
    if (published instanceof Published.Unavailable) {
      throw new Refusal("the anchor's lookups cannot be counted: " + published.describe(domain));
    }
    LookupCounter counter = new LookupCounter(dns, records, names::contains);
    if (!(published instanceof Published.Present present)) {
      String problem =
          published instanceof Published.Absent
              ? "the anchor is missing: "
              : "the anchor is broken: ";
      SpfRecord bare =
          SpfRecord.of(List.of(entry, new Directive(Qualifier.FAIL, new Mechanism.All())));
      return new Anchor(
          Cost.FREE,
          1,
          OptionalInt.empty(),
          List.of(problem + published.describe(domain) + advice(domain, bare)));
    }
    LookupCounter.Count count = counter.count(present.record(), domain);
    for (DomainName name : count.stops().keySet()) {
      if (names.indexOf(name) > 0) {
        // spflat's mails proposed the chain's first record as the anchor itself.
        String obstacle =
            "the anchor includes "
                + name
                + " directly, but the chain moves addresses between its records. Make "
                + names.at(0)
                + " lead to all that the anchor's networks and spfN includes authorise, then put "
                + entry
                + " in their place";
        int direct = count.stops().values().stream().mapToInt(times -> times).sum();
        return new Anchor(
            less(count.cost(), direct),
            1,
            OptionalInt.empty(),
            List.of(obstacle),
            Optional.of(obstacle));
      }
    }
    int entries = count.stops().getOrDefault(names.at(0), 0);
    if (entries == 0) {
      SpfRecord proposed = propose(present.record(), entry, covered);
      return new Anchor(
          less(counter.count(proposed, domain).cost(), 1),
          1,
          OptionalInt.of(count.cost().lookups()),
          List.of("the anchor does not reach " + names.at(0) + advice(domain, proposed)));
    }
    if (count.failure().isPresent()) {
      throw new Refusal("the anchor's lookups cannot be counted: " + count.failure().get());
    }
    List<String> warnings = new ArrayList<>();
    count.fault().ifPresent(fault -> warnings.add("the anchor has a broken include: " + fault));
    present.record().deciding().stream()
        .filter(term -> !term.passes() && term.mechanism().equals(entry.mechanism()))
        .forEach(
            term ->
                warnings.add(
                    "the anchor says "
                        + term
                        + ", so the chain's addresses do not pass; write "
                        + entry));
    if (entries > 1) {
      warnings.add("the anchor includes " + names.at(0) + " " + entries + " times; once is enough");
    }
    return new Anchor(less(count.cost(), entries), entries, OptionalInt.empty(), warnings);
  }

  private static Cost less(Cost cost, int lookups) {
    return new Cost(Math.max(0, cost.lookups() - lookups), cost.voids(), cost.mayError());
  }

  private static String advice(DomainName domain, SpfRecord record) {
    return ". Once the chain is published, set the one SPF record of " + domain + " to: " + record;
  }

  /** Puts the chain in place of the terms that it covers, moving none across an exclusion. */
  private static SpfRecord propose(
      SpfRecord present, Directive entry, Predicate<Directive> covered) {
    List<Directive> terms = present.directives();

    int all = present.indexOfAll();
    int lastCovered =
        IntStream.range(0, all).filter(i -> covered.test(terms.get(i))).max().orElse(all);
    int runStart = lastCovered;
    while (runStart > 0 && terms.get(runStart - 1).passes()) {
      runStart--;
    }
    List<Directive> proposed = new ArrayList<>(terms.subList(0, runStart));
    terms.subList(runStart, lastCovered).stream().filter(covered.negate()).forEach(proposed::add);
    proposed.add(entry);
    proposed.addAll(terms.subList(Math.min(lastCovered + 1, all), Math.min(all + 1, terms.size())));
    return new SpfRecord(proposed, present.modifiers());
  }

  /** The lookups left for the chain's records and live terms. */
  public int chainBudget() {
    return (Limits.MAX_LOOKUPS - own.lookups()) / entries;
  }

  /** What a receiver counts in all, given what the chain costs. */
  public int total(int chainLookups) {
    return own.lookups() + entries * chainLookups;
  }

  /** For an anchor that does not reach the chain: as if it held nothing else. */
  public Anchor stripped() {
    List<String> more = new ArrayList<>(warnings);
    more.add(
        "the anchor's other terms cost "
            + Printable.count(own.lookups(), "lookup")
            + ", which leaves the chain too few: move them into the config before you switch");
    return new Anchor(Cost.FREE, 1, bypass, more);
  }
}
