package spfflattener.chain;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spfflattener.flatten.Policy;
import spfflattener.spf.Directive;

/**
 * Chooses the next step from the live records towards a policy. Candidates are only proposals: each
 * is tested against every mixture of versions that caches can hold, and the first safe one is
 * taken.
 */
public final class Rollout {
  /** Route53 takes 4,000 characters in a value, quotes included; Cloudflare 4,096 bytes. */
  private static final int LARGEST_WRITABLE = 3900;

  /**
   * Where to go, and within what.
   *
   * @param budget the lookups that the chain may cost
   * @param cost the lookups of a live term
   * @param ttl the configured TTL
   * @param force whether to write records that are already right
   */
  public record Goal(
      Fit fit, int budget, ToIntFunction<Directive> cost, OptionalLong ttl, boolean force) {}

  private final PublishedChain live;
  private final ChainNames names;
  private final ChainMemory memory;
  private final Instant now;
  private final SortedSet<Integer> owned;
  private final List<ChainMemory.Replaced> cached;

  public Rollout(PublishedChain live, ChainMemory memory, Policy policy, Instant now) {
    this.live = live;
    this.names = live.names();
    this.memory = memory;
    this.now = now;
    this.owned = live.owned(memory.owned(), policy);
    this.cached =
        memory.replaced().stream().filter(version -> version.expires().isAfter(now)).toList();
  }

  /** The chain's names that hold something else, by position. The chain must end before them. */
  public SortedMap<Integer, String> blocked() {
    return live.blocked(owned);
  }

  public Step next(Goal goal) throws Refusal {
    Fit fit = goal.fit();
    List<ChainRecord> earlier =
        memory.target().isEmpty() ? live.records() : ChainRecord.readChain(memory.target(), names);
    List<ChainRecord> target =
        new Packer(names, fit.policy()).repack(fit.size(), earlier, fit.records());
    Mixtures mixtures = mixtures();
    List<ChainRecord> chain =
        target.equals(live.records()) ? target : firstSafe(goal, target, mixtures);
    return step(goal, chain, target, mixtures);
  }

  private Mixtures mixtures() {
    List<Mixtures.Version> versions = new ArrayList<>();
    live.all()
        .forEach(
            (index, record) -> versions.add(new Mixtures.Version(index, record, Mixtures.CURRENT)));
    for (ChainMemory.Replaced old : cached) {
      versions.add(
          new Mixtures.Version(
              old.index(), ChainRecord.read(old.text(), names, old.index()), old.generation()));
    }
    return new Mixtures(versions);
  }

  private List<ChainRecord> firstSafe(Goal goal, List<ChainRecord> target, Mixtures before)
      throws Refusal {
    Policy policy = goal.fit().policy();
    int allowed = Math.max(goal.budget(), before.worstLookups(goal.cost()));
    int maxLength = blocked().isEmpty() ? ChainNames.COUNT : blocked().firstKey();
    return new Bridges(names, policy, live.records(), target, before.settledIn(target))
        .candidates(maxLength)
        .filter(chain -> lookups(chain, goal.cost()) <= goal.budget())
        .filter(
            chain ->
                IntStream.range(0, chain.size())
                    .allMatch(i -> chain.get(i).bytes(names, i) <= LARGEST_WRITABLE))
        .filter(
            chain -> {
              Mixtures after = before.with(chain);
              return before.brokenLinks().containsAll(after.brokenLinks())
                  && after.worstLookups(goal.cost()) <= allowed
                  && before.keepsGuarantees(chain, policy);
            })
        .findFirst()
        .orElseThrow(
            () ->
                new Refusal(
                    "no step from the live records is safe for cached copies within the lookup"
                        + " budget and the provider's record size; a later run tries again"));
  }

  /** What a chain costs a receiver, its first record included. */
  public static int lookups(List<ChainRecord> chain, ToIntFunction<Directive> cost) {
    return chain.size()
        + chain.stream().flatMap(record -> record.live().stream()).mapToInt(cost).sum();
  }

  private Step step(Goal goal, List<ChainRecord> chain, List<ChainRecord> target, Mixtures before) {
    List<String> texts = new ArrayList<>();
    List<Long> ttls = new ArrayList<>();
    List<RecordWrite> tail = new ArrayList<>();
    List<RecordWrite> rest = new ArrayList<>();
    int linked = Math.max(1, live.records().size());
    // Writing again is the only way to learn that an interrupted write has reached every server.
    boolean rewrite = goal.force() || memory.unconfirmed();
    for (int i = 0; i < chain.size(); i++) {
      boolean right = live.holds(i, chain.get(i));
      texts.add(right ? live.valuesAt(i).get(0) : chain.get(i).text(names, i));
      ttls.add(goal.ttl().orElse(live.ttlAt(i)));
      // A spare that cached links still lead to is in use, so it cannot be written ahead.
      boolean ahead = i >= linked && (i >= before.reach() || live.valuesAt(i).isEmpty());
      if (!right || rewrite || ahead || ttls.get(i) != live.ttlAt(i)) {
        (ahead ? tail : rest).add(new RecordWrite(i, Optional.of(texts.get(i)), ttls.get(i)));
      }
    }
    List<Integer> spares = owned.stream().filter(index -> index >= chain.size()).toList();
    // Another tool may have unlinked a spare a moment ago, so it waits one TTL from first sight.
    boolean newlyFound =
        !memory.owned().containsAll(owned.stream().filter(index -> index >= linked).toList());
    Instant keepSparesUntil =
        newlyFound ? now.plusSeconds(live.longestTtl()) : memory.keepSparesUntil();
    boolean deletes =
        !now.isBefore(keepSparesUntil)
            && !spares.isEmpty()
            && before.with(chain).reach() <= spares.get(0);
    if (deletes) {
      spares.forEach(
          index -> rest.add(new RecordWrite(index, Optional.empty(), live.ttlAt(index))));
    }
    Set<Integer> ours = new TreeSet<>(owned);
    IntStream.range(0, chain.size()).forEach(ours::add);
    boolean arrived = chain.equals(target);
    ChainMemory next =
        new ChainMemory(
            ours,
            replacedBy(Stream.concat(tail.stream(), rest.stream()).toList()),
            arrived ? List.of() : ChainRecord.texts(target, names),
            now.isBefore(keepSparesUntil) ? keepSparesUntil : Instant.EPOCH,
            !tail.isEmpty() || !rest.isEmpty());
    return new Step(
        texts,
        ttls,
        tail,
        rest,
        next,
        lookups(chain, goal.cost()),
        !arrived || (!spares.isEmpty() && !deletes));
  }

  private List<ChainMemory.Replaced> replacedBy(List<RecordWrite> writes) {
    List<ChainMemory.Replaced> versions = new ArrayList<>(cached);
    for (RecordWrite write : writes) {
      long ttl = live.ttlAt(write.index());
      for (String old : live.valuesAt(write.index())) {
        // After a TTL is lowered, even an unchanged text lingers for the old TTL.
        if (!write.text().equals(Optional.of(old)) || write.ttl() < ttl) {
          // A write that keeps failing must not note the same version again and again.
          versions.removeIf(
              it -> it.index() == write.index() && it.text().equals(old) && it.ttl() <= ttl);
          versions.add(
              new ChainMemory.Replaced(
                  write.index(), old, ttl, memory.nextGeneration(), ChainMemory.UNKNOWN));
        }
      }
    }
    return List.copyOf(versions);
  }
}
