package spfflattener.rollout;

import java.time.Instant;
import java.util.Iterator;
import java.util.List;
import java.util.OptionalLong;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import spfflattener.budget.Fit;
import spfflattener.budget.LiveTerms;
import spfflattener.budget.Packer;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainRecord;
import spfflattener.chain.PublishedChain;
import spfflattener.flatten.Policy;
import spfflattener.spf.Limits;

/**
 * Chooses the next step from the published records towards a policy. Each {@link Way} proposes
 * chains, and the first is taken that is safe under every mixture of versions that caches can hold.
 *
 * @param owned the positions that may be changed
 */
public record Rollout(
    PublishedChain published,
    Start start,
    ChainMemory memory,
    SortedSet<Integer> owned,
    Instant now) {

  /**
   * Where to go, and within what.
   *
   * @param budget the lookups that the chain may cost on the way
   * @param reachable those that receivers have left when they enter it
   * @param ttl the configured TTL
   * @param force whether to write records that are already right
   */
  public record Goal(
      Fit fit, int budget, int reachable, LiveTerms terms, OptionalLong ttl, boolean force) {}

  /** The predicate is the check of the whole domain, which the goal's own records have passed. */
  public Step next(Goal goal, Predicate<List<ChainRecord>> harmless) {
    List<ChainRecord> target = target(goal.fit(), harmless);
    Writes writes = new Writes(this, goal, target);
    boolean entered =
        !published.valuesAt(0).isEmpty()
            || memory.cachedAt(now).stream().anyMatch(it -> it.index() == 0);
    // Caches are promised nothing after an edit, and none has a chain that was never entered.
    if (start instanceof Start.Edited || !entered || target.equals(start.records())) {
      return writes.to(target, Way.DIRECT);
    }
    Mixtures before = Mixtures.of(this, goal);
    SortedMap<Integer, String> blocked = published.blocked(owned);
    Bridges bridges =
        new Bridges(
            published.names(),
            goal.fit().policy(),
            goal.terms(),
            reachable(goal),
            target,
            before.settledIn(target),
            blocked.isEmpty() ? ChainNames.COUNT : blocked.firstKey());
    Policy owed = goal.terms().expanded(goal.fit().policy());
    for (Way way : Way.values()) {
      for (Iterator<List<ChainRecord>> each = bridges.along(way).iterator(); each.hasNext(); ) {
        List<ChainRecord> chain = each.next();
        if (isUsable(chain, way, goal)
            && (way == Way.UNPROTECTED || before.allow(chain, owed))
            && before.delivers(chain, target)
            && (chain.equals(start.records()) || harmless.test(before.asEveryCacheHasIt(chain)))) {
          return writes.to(chain, way);
        }
      }
    }
    return writes.to(target, Way.UNPROTECTED);
  }

  /** The policy, laid out so that as little moves as possible. */
  private List<ChainRecord> target(Fit fit, Predicate<List<ChainRecord>> harmless) {
    List<ChainRecord> earlier =
        memory.target().isEmpty()
            ? start.records()
            : ChainRecord.readChain(memory.target(), published.names());
    if (earlier.equals(fit.records())) {
      return earlier;
    }
    List<ChainRecord> target =
        new Packer(published.names(), fit.policy()).repack(fit.size(), earlier, fit.records());
    return target.equals(fit.records()) || harmless.test(target) ? target : fit.records();
  }

  /** The published records that receivers get to before their lookups are spent. */
  private List<ChainRecord> reachable(Goal goal) {
    List<ChainRecord> records = start.records();
    int count = 0;
    while (count < records.size()
        && goal.terms().lookups(records.subList(0, count)) < goal.reachable()) {
      count++;
    }
    return records.subList(0, count);
  }

  /** Whether a chain is whole, fits, can be written, and is worth stopping at. */
  private boolean isUsable(List<ChainRecord> chain, Way way, Goal goal) {
    // Spare records are in the way too, until they are deleted and have left the caches.
    boolean waitingHelps =
        !memory.cachedAt(now).isEmpty() || !owned.tailSet(start.records().size()).isEmpty();
    boolean stalls =
        chain.equals(start.records())
            && !ChainRecord.policyOf(chain).meansSameAs(goal.fit().policy());
    return (way != Way.WAIT || (published.isSound() && chain.equals(start.records())))
        && (waitingHelps || !stalls)
        && goal.terms().lookups(chain) <= goal.budget()
        && IntStream.range(0, chain.size())
            .allMatch(i -> chain.get(i).bytes(published.names(), i) <= Bridges.LARGEST_WRITABLE);
  }

  /** The step back to the records as they were before an edit. */
  public Step restoring(LiveTerms terms, OptionalLong ttl) {
    List<ChainRecord> layout = start.records();
    Fit fit = new Fit(ChainRecord.policyOf(layout), layout, Fit.LARGEST_SIZE);
    Goal goal = new Goal(fit, Limits.MAX_LOOKUPS, Limits.MAX_LOOKUPS, terms, ttl, false);
    return new Writes(this, goal, layout).to(layout, Way.DIRECT);
  }
}
