package spfflattener.flatten;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import spfflattener.dns.Answer;
import spfflattener.dns.Dns;
import spfflattener.dns.DomainName;
import spfflattener.spf.Directive;
import spfflattener.spf.Limits;
import spfflattener.spf.Mechanism;
import spfflattener.spf.Published;
import spfflattener.spf.RecordSource;
import spfflattener.spf.SpfRecord;

/** Counts what a receiver counts when no term matches (RFC 7208 section 4.6.4). Not thread-safe. */
public final class LookupCounter {
  /**
   * A cost, and what was met while counting it.
   *
   * @param stops how often each name was reached at which the count stops
   * @param fault the first broken include
   * @param failure the first failed lookup, which leaves the count too low
   */
  public record Count(
      Cost cost, Map<DomainName, Integer> stops, Optional<String> fault, Optional<String> failure) {
    static final Count ZERO = of(Cost.FREE);

    static Count of(Cost cost) {
      return new Count(cost, Map.of(), Optional.empty(), Optional.empty());
    }

    static Count broken(int lookups, String fault) {
      return new Count(new Cost(lookups, 0, true), Map.of(), Optional.of(fault), Optional.empty());
    }

    Count plus(Count other) {
      Map<DomainName, Integer> both = new TreeMap<>(stops);
      other.stops.forEach(
          (name, times) -> both.merge(name, times, (a, b) -> Math.min(Cost.CEILING, a + b)));
      return new Count(
          cost.plus(other.cost), both, fault.or(other::fault), failure.or(other::failure));
    }
  }

  private final Dns dns;
  private final RecordSource records;
  private final Predicate<DomainName> stopsAt;
  private final Map<DomainName, Count> beneath = new HashMap<>();
  private final Set<DomainName> open = new HashSet<>();

  public LookupCounter(Dns dns, RecordSource records, Predicate<DomainName> stopsAt) {
    this.dns = dns;
    this.records = records;
    this.stopsAt = stopsAt;
  }

  public Count count(SpfRecord record, DomainName domain) {
    Count total = Count.ZERO;
    for (Directive directive : record.deciding()) {
      if (directive.mechanism() instanceof Mechanism.Lookup) {
        total = total.plus(count(directive, domain));
      }
    }
    return total;
  }

  public Count count(Directive directive, DomainName domain) {
    if (!(directive.mechanism() instanceof Mechanism.Lookup lookup)) {
      return Count.ZERO;
    }
    int own = lookup.target().usesValidatedName() ? 2 : 1;
    DomainName name = lookup.target().nameIn(domain).orElse(null);
    if (lookup instanceof Mechanism.Include) {
      // Behind a macro, the record may be missing, and what it holds cannot be known.
      return name == null
          ? Count.of(new Cost(own, 0, true))
          : Count.of(new Cost(own, 0, false)).plus(beneath(name));
    }
    boolean mayBeVoid = name == null || !alwaysAnswers(lookup, name);
    return Count.of(new Cost(own, mayBeVoid ? 1 : 0, false));
  }

  private boolean alwaysAnswers(Mechanism.Lookup lookup, DomainName name) {
    return !(lookup instanceof Mechanism.Ptr)
        && Prefetcher.typesFor(lookup).stream()
            .allMatch(type -> dns.lookup(name, type) instanceof Answer.Data);
  }

  private Count beneath(DomainName name) {
    if (stopsAt.test(name)) {
      return new Count(Cost.FREE, Map.of(name, 1), Optional.empty(), Optional.empty());
    }
    Count known = beneath.get(name);
    if (known != null) {
      return known;
    }
    if (open.contains(name)) {
      return Count.broken(Limits.MAX_LOOKUPS, "the includes loop at " + name);
    }
    if (open.size() > Caps.DEPTH || beneath.size() > Caps.NAMES) {
      return Count.broken(Limits.MAX_LOOKUPS, "the tree is too large to follow at " + name);
    }
    open.add(name);
    Count count = read(name);
    open.remove(name);
    beneath.put(name, count);
    return count;
  }

  private Count read(DomainName name) {
    Published published = records.find(name);
    if (published instanceof Published.Present present) {
      return count(present.record(), name);
    }
    return published instanceof Published.Unavailable
        ? new Count(
            new Cost(0, 0, true), Map.of(), Optional.empty(), Optional.of(published.describe(name)))
        : Count.broken(0, published.describe(name));
  }
}
