package spfflattener.chain;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spfflattener.flatten.Policy;
import spfflattener.spf.Directive;

/**
 * Chooses the next step from the published records towards a policy. Candidates are only proposals:
 * each is tested against every mixture of versions that caches can hold, and the first safe one is
 * taken. There is always a step, so no state of the records is a dead end.
 *
 * @param owned the positions that may be changed
 * @param damaged the layout that was published before an edit from outside; else empty
 */
public record Rollout(
    PublishedChain published,
    ChainMemory memory,
    SortedSet<Integer> owned,
    List<ChainRecord> damaged,
    Instant now) {

  /**
   * Where to go, and within what.
   *
   * @param budget the lookups that the chain may cost
   * @param reachable those that the domain's own receivers have for it; a neighbour's may have
   *     fewer
   * @param ttl the configured TTL
   * @param force whether to write records that are already right
   */
  public record Goal(
      Fit fit, int budget, int reachable, LiveTerms terms, OptionalLong ttl, boolean force) {}

  public Step next(Goal goal) {
    Fit fit = goal.fit();
    List<ChainRecord> earlier =
        !memory.target().isEmpty()
            ? ChainRecord.readChain(memory.target(), published.names())
            : damaged.isEmpty() ? published.records() : damaged;
    return next(
        goal,
        earlier.equals(fit.records())
            ? earlier
            : new Packer(published.names(), fit.policy())
                .repack(fit.size(), earlier, fit.records()));
  }

  private Step next(Goal goal, List<ChainRecord> target) {
    Mixtures before = mixtures(published.asReceived(), goal);
    Steps steps = new Steps(this, goal, target, before);
    if ((target.equals(published.records()) && damaged.isEmpty()) || wasNeverEntered()) {
      return steps.to(target, Step.Assurance.SAFE);
    }
    Policy owed = owed(goal);
    if (!damaged.isEmpty()) {
      // Caches of what we published come first. The edit's own are served too if that can be done,
      // but waiting for them would leave the edit in place.
      Mixtures ours = mixtures(undamaged(), goal);
      Mixtures unwritten = unwritten(goal);
      Predicate<List<ChainRecord>> eitherWay =
          chain -> ours.allow(chain, owed) && unwritten.allow(chain, owed);
      return first(
              exact(goal, target, before), goal, eitherWay.and(chain -> before.allow(chain, owed)))
          .or(() -> first(exact(goal, target, ours), goal, eitherWay))
          .or(
              () ->
                  first(bridges(goal, ours.widest(), target, ours).preparing(), goal, eitherWay)
                      .filter(unused -> memory.unconfirmed()))
          .or(() -> first(exact(goal, target, ours), goal, chain -> ours.allow(chain, owed)))
          .or(
              () ->
                  first(
                      Stream.concat(
                          bridges(goal, damaged, target, ours).preparing(), Stream.of(damaged)),
                      goal,
                      chain -> ours.allow(chain, owed)))
          .map(chain -> steps.to(chain, Step.Assurance.SAFE))
          .orElseGet(() -> steps.to(target, Step.Assurance.UNPROTECTED));
    }
    Optional<List<ChainRecord>> safe =
        first(exact(goal, target, before), goal, chain -> before.allow(chain, owed));
    if (safe.isPresent()) {
      return steps.to(safe.get(), Step.Assurance.SAFE);
    }
    // Spare records are in the way too, until they are deleted and have left the caches.
    boolean waitingHelps =
        !cached().isEmpty() || !owned.tailSet(published.records().size()).isEmpty();
    Stream<List<ChainRecord>> interim =
        Stream.concat(
            bridges(goal, reachable(goal), target, before).preparing(),
            Stream.of(published.records()).filter(unused -> published.isSound()));
    return first(
            interim,
            goal,
            chain ->
                (waitingHelps || !chain.equals(published.records())) && before.allow(chain, owed))
        .map(chain -> steps.to(chain, Step.Assurance.SAFE))
        .orElseGet(() -> steps.to(target, Step.Assurance.UNPROTECTED));
  }

  /** Without a first record, no receiver has got to the others. */
  private boolean wasNeverEntered() {
    return !published.asReceived().containsKey(0)
        && damaged.isEmpty()
        && cached().stream().noneMatch(it -> it.index() == 0);
  }

  /** The step back to the policy of a layout that was damaged, within what that layout took. */
  public Step restoring(
      List<ChainRecord> layout, LiveTerms terms, int reachable, OptionalLong ttl) {
    int size =
        IntStream.range(0, layout.size())
            .map(i -> layout.get(i).bytes(published.names(), i))
            .max()
            .orElseThrow();
    Fit fit = new Fit(ChainRecord.policyOf(layout), layout, size);
    return new Rollout(published, memory, owned, layout, now)
        .next(new Goal(fit, terms.lookups(layout), reachable, terms, ttl, false), layout);
  }

  /** A broken term before the end hides all that follows, so it must move at once. */
  private Policy owed(Goal goal) {
    Policy policy = goal.fit().policy();
    List<ChainRecord> records = published.records();
    List<Directive> live = new ArrayList<>(policy.live());
    records.stream()
        .filter(ChainRecord::links)
        .forEach(
            it -> live.removeIf(term -> it.live().contains(term) && goal.terms().isBroken(term)));
    return goal.terms().expanded(new Policy(policy.addresses(), live));
  }

  private Stream<List<ChainRecord>> exact(Goal goal, List<ChainRecord> target, Mixtures before) {
    List<Supplier<List<ChainRecord>>> bases =
        damaged.isEmpty()
            ? List.of(() -> reachable(goal), before::widest)
            : List.of(() -> damaged, before::widest);
    return Stream.concat(
        bases.stream().flatMap(base -> bridges(goal, base.get(), target, before).exact()),
        bases.stream().flatMap(base -> bridges(goal, base.get(), target, before).folded()));
  }

  private Bridges bridges(
      Goal goal, List<ChainRecord> base, List<ChainRecord> target, Mixtures before) {
    SortedMap<Integer, String> blocked = published.blocked(owned);
    return new Bridges(
        published.names(),
        goal.fit().policy(),
        goal.terms(),
        base,
        target,
        before.settledIn(target),
        blocked.isEmpty() ? ChainNames.COUNT : blocked.firstKey());
  }

  /** The published records that receivers get to before the budget is spent. */
  private List<ChainRecord> reachable(Goal goal) {
    List<ChainRecord> records = published.records();
    int count = 0;
    while (count < records.size()
        && goal.terms().lookups(records.subList(0, count)) < goal.reachable()) {
      count++;
    }
    return records.subList(0, count);
  }

  private Optional<List<ChainRecord>> first(
      Stream<List<ChainRecord>> candidates, Goal goal, Predicate<List<ChainRecord>> isSafe) {
    return candidates
        .filter(chain -> !chain.isEmpty() && goal.terms().lookups(chain) <= goal.budget())
        .filter(
            chain ->
                IntStream.range(0, chain.size())
                    .allMatch(
                        i -> chain.get(i).bytes(published.names(), i) <= Bridges.LARGEST_WRITABLE))
        .distinct()
        .filter(isSafe)
        .findFirst();
  }

  /** The replaced versions that caches may still hold. */
  List<ChainMemory.Replaced> cached() {
    return memory.cachedAt(now);
  }

  /** The mixtures if the last write never happened, which an edit since then can hide. */
  private Mixtures unwritten(Goal goal) {
    Map<Integer, ChainRecord> current = undamaged();
    List<ChainMemory.Replaced> versions = new ArrayList<>(cached());
    for (int i = 0; memory.unconfirmed() && i < damaged.size(); i++) {
      int index = i;
      if (!published.holds(index, damaged.get(index))) {
        versions.removeIf(it -> it.index() == index && read(it).equals(damaged.get(index)));
        versions.stream()
            .filter(it -> it.index() == index && it.generation() > 0)
            .max(Comparator.comparingInt(ChainMemory.Replaced::generation))
            .ifPresent(it -> current.put(index, read(it)));
      }
    }
    return mixtures(current, versions, goal);
  }

  private ChainRecord read(ChainMemory.Replaced version) {
    return ChainRecord.read(version.text(), published.names(), version.index());
  }

  private Mixtures mixtures(Map<Integer, ChainRecord> current, Goal goal) {
    return mixtures(current, cached(), goal);
  }

  private Mixtures mixtures(
      Map<Integer, ChainRecord> current, List<ChainMemory.Replaced> versions, Goal goal) {

    List<Mixtures.Copy> copies = new ArrayList<>();
    current.forEach((index, it) -> copies.add(new Mixtures.Copy(index, it, Mixtures.CURRENT)));
    versions.forEach(
        old -> copies.add(new Mixtures.Copy(old.index(), read(old), old.generation())));
    return new Mixtures(copies, goal);
  }

  /** The records as they were before the edit, the spare ones with them. */
  private Map<Integer, ChainRecord> undamaged() {
    Map<Integer, ChainRecord> records = new TreeMap<>(published.asReceived());
    IntStream.range(0, damaged.size()).forEach(i -> records.put(i, damaged.get(i)));
    return records;
  }
}
