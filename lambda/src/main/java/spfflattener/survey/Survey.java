package spfflattener.survey;

import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import spfflattener.chain.Refusal;
import spfflattener.dns.DomainName;
import spfflattener.net.Address;
import spfflattener.run.Resolution;
import spfflattener.spf.Checker;
import spfflattener.spf.Limits;
import spfflattener.spf.Published;
import spfflattener.spf.Query;
import spfflattener.spf.Verdict;

/**
 * A domain's SPF record, explained.
 *
 * @param flattening what flattening would give; if empty, {@code obstacle} says why
 */
public record Survey(
    DomainName domain,
    String record,
    int lookups,
    List<Branch> branches,
    Optional<Migration> flattening,
    Optional<String> obstacle,
    Optional<Lookup> lookup) {
  /**
   * What one address gets.
   *
   * @param intended what it would get if receivers had no limits
   */
  public record Lookup(Address ip, Verdict actual, Verdict intended) {}

  public static Survey of(
      DomainName domain, Optional<Address> ip, Resolution resolution, Clock clock) throws Refusal {
    Published.Present present = Migrator.presentRecord(domain, resolution);
    List<Branch> branches = new TreeBuilder(resolution).branches(present.record(), domain);
    int lookups = resolution.counter().count(present.record(), domain).cost().lookups();
    Optional<Lookup> lookup =
        ip.map(
            address -> {
              Query query = Query.of(address, domain.toString(), domain.toString(), "unknown");
              Function<Limits, Verdict> check =
                  limits ->
                      new Checker(resolution.dns(), resolution.records(), limits, clock)
                          .check(query);
              return new Lookup(address, check.apply(Limits.RFC), check.apply(Limits.NONE));
            });
    try {
      return new Survey(
          domain,
          present.text(),
          lookups,
          branches,
          Optional.of(new Migrator(domain, resolution).plan(Set.of())),
          Optional.empty(),
          lookup);
    } catch (Refusal e) {
      return new Survey(
          domain,
          present.text(),
          lookups,
          branches,
          Optional.empty(),
          Optional.of(e.getMessage()),
          lookup);
    }
  }

  /** The domain's own terms that receivers reach in the given way. */
  List<String> terms(Branch.Reach reach) {
    return branches.stream().filter(branch -> branch.reach() == reach).map(Branch::term).toList();
  }

  List<Branch> dead() {
    return branches.stream().flatMap(Branch::flattened).filter(Branch::dead).toList();
  }
}
