package spfflattener.budget;

import static java.util.stream.Collectors.toSet;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainRecord;
import spfflattener.flatten.Policy;
import spfflattener.flatten.SenderPolicy;
import spfflattener.spf.Directive;
import spfflattener.spf.Limits;

/**
 * A domain's policy fitted into its lookups.
 *
 * @param terms the live terms, each at its true cost
 * @param over whether the chain takes more than it is allowed, as the published one did already
 */
public record Budget(Fit fit, Allowance allowance, LiveTerms terms, boolean over) {

  /**
   * The ways to fit the senders' policies, best first.
   *
   * @param published the chain today; only if that is over its allowance may the next one be
   */
  public static Stream<Budget> options(
      ChainNames names,
      Collection<SenderPolicy> senders,
      Allowance allowance,
      LiveTerms today,
      List<ChainRecord> published) {
    LiveTerms terms = today.allowingFor(senders);
    Policy policy = Policy.ofSenders(senders);
    List<Directive> wanted = policy.live();
    List<Directive> present = ChainRecord.liveIn(published);
    int live = terms.costOf(wanted).lookups();
    int working = terms.neededBy(wanted);
    List<Squeeze> squeezes = new ArrayList<>();
    for (int reserved : IntStream.of(live, working).distinct().toArray()) {
      int most = allowance.lookups() - reserved;
      squeezes.add(new Squeeze(Math.min(most, allowance.room().wished() - reserved), most, false));
    }
    int spent = terms.lookups(published);
    if (spent > Math.max(0, allowance.lookups())) {
      boolean pastTen = spent > allowance.lookupsInTransit() && present.containsAll(wanted);
      squeezes.add(
          new Squeeze(1, pastTen ? Limits.MAX_LOOKUPS : allowance.lookupsInTransit() - live, true));
    }
    return squeezes.stream()
        .flatMap(
            squeeze ->
                Stream.of(terms.ordered(wanted, squeeze.over), terms.orderedAs(present, wanted))
                    .distinct()
                    .map(order -> new Policy(policy.addresses(), order))
                    .flatMap(ordered -> squeeze.fit(names, ordered, allowance).stream())
                    .map(fit -> new Budget(fit, allowance, terms, squeeze.over)));
  }

  /** Records grow until as few as are wished will do, or failing that, as few as can. */
  private record Squeeze(int wished, int most, boolean over) {
    Optional<Fit> fit(ChainNames names, Policy policy, Allowance allowance) {
      int limit = Math.min(most, allowance.freeNames());
      return IntStream.rangeClosed(Math.max(1, Math.min(wished, limit)), limit)
          .mapToObj(records -> Fit.find(names, policy, records, allowance.firmSize()))
          .flatMap(Optional::stream)
          .findFirst();
    }
  }

  /** The chain in as few records as can hold it. */
  public static Optional<Fit> tightest(ChainNames names, Policy policy, Allowance allowance) {
    return new Squeeze(1, Limits.MAX_LOOKUPS, true).fit(names, policy, allowance);
  }

  public Policy policy() {
    return fit.policy();
  }

  /** What a whole check costs at worst. */
  public int total() {
    return allowance.anchor().total(terms.lookups(fit.records()));
  }

  public boolean isPastTen() {
    return over && total() > Limits.MAX_LOOKUPS;
  }

  /** The live terms that receivers cannot be relied on to get through. */
  public Set<Directive> broken() {
    return policy().live().stream().filter(terms::isBroken).collect(toSet());
  }
}
