package spfflattener.rollout;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spfflattener.chain.ChainRecord;
import spfflattener.chain.PublishedChain;
import spfflattener.chain.RecordWrite;

/** Turns the chain that a rollout has chosen into writes, and into what must be remembered. */
record Writes(Rollout rollout, Rollout.Goal goal, List<ChainRecord> target) {
  Step to(List<ChainRecord> chain, Way way) {
    PublishedChain published = rollout.published();
    List<String> texts = new ArrayList<>();
    List<Long> ttls = new ArrayList<>();
    List<RecordWrite> tail = new ArrayList<>();
    List<RecordWrite> rest = new ArrayList<>();
    // Writing again is the only way to learn that an interrupted write has reached every server.
    boolean rewrite = goal.force() || rollout.memory().unconfirmed();
    for (int i = 0; i < chain.size(); i++) {
      boolean right = published.holds(i, chain.get(i));
      String text = right ? published.valuesAt(i).get(0) : chain.get(i).text(published.names(), i);
      // Interned, so that the report shares the texts that were loaded.
      texts.add(text.intern());
      ttls.add(goal.ttl().orElse(published.ttlAt(i)));
      boolean ahead = isTail(i);
      if (!right || rewrite || ahead || ttls.get(i) != published.ttlAt(i)) {
        (ahead ? tail : rest).add(new RecordWrite(i, Optional.of(texts.get(i)), ttls.get(i)));
      }
    }
    SortedSet<Integer> spares = rollout.owned().tailSet(chain.size());
    Instant keepSparesUntil = keepSparesUntil();
    boolean deletes =
        !spares.isEmpty()
            && keepSparesUntil.equals(Instant.EPOCH)
            && Mixtures.of(rollout, goal).with(chain).reach() <= spares.first();
    if (deletes) {
      spares.forEach(i -> rest.add(new RecordWrite(i, Optional.empty(), published.ttlAt(i))));
    }
    List<RecordWrite> all = Stream.concat(tail.stream(), rest.stream()).toList();
    List<ChainMemory.Replaced> replaced = replacedBy(all, chain.size());
    // With nothing to expire, no later run would get any further.
    boolean arrived = chain.equals(target) || replaced.isEmpty();
    Set<Integer> ours = new TreeSet<>(rollout.owned());
    IntStream.range(0, chain.size()).forEach(ours::add);
    List<Integer> later =
        ours.stream()
            .filter(i -> i >= (arrived ? chain : target).size() && (!deletes || i < chain.size()))
            .toList();
    List<String> aim = arrived ? List.of() : ChainRecord.texts(target, published.names());
    ChainMemory memory = new ChainMemory(ours, replaced, aim, keepSparesUntil, !all.isEmpty());
    return new Step(
        way, chain, texts, ttls, tail, rest, memory, later, !arrived || !later.isEmpty());
  }

  private int linked() {
    return Math.max(1, rollout.published().records().size());
  }

  /** A spare that cached links still lead to is in use, so it cannot be written ahead. */
  private boolean isTail(int index) {
    return index >= linked()
        && (rollout.published().valuesAt(index).isEmpty()
            || index >= Mixtures.of(rollout, goal).reach());
  }

  /** Someone else may have unlinked a spare a moment ago, so it waits one TTL from first sight. */
  private Instant keepSparesUntil() {
    Instant inOneTtl = rollout.now().plusSeconds(rollout.published().longestTtl());
    Instant known = rollout.memory().keepSparesUntil();
    SortedSet<Integer> unlinked = rollout.owned().tailSet(linked());
    boolean firstSight =
        !rollout.memory().owned().containsAll(unlinked)
            || (rollout.start() instanceof Start.Edited && !unlinked.isEmpty());
    return firstSight || known.isAfter(inOneTtl)
        ? inOneTtl
        : known.isAfter(rollout.now()) ? known : Instant.EPOCH;
  }

  /** Records that are unlinked count too, so that the next run knows them if this one is killed. */
  private List<ChainMemory.Replaced> replacedBy(List<RecordWrite> writes, int length) {
    List<ChainMemory.Replaced> versions = new ArrayList<>(rollout.memory().cachedAt(rollout.now()));
    int generation = rollout.memory().nextGeneration();
    Stream<RecordWrite> unlinked =
        IntStream.range(length, linked()).mapToObj(i -> new RecordWrite(i, Optional.empty(), 0));
    for (RecordWrite write : Stream.concat(writes.stream(), unlinked).toList()) {
      long ttl = rollout.published().ttlAt(write.index());
      for (String old : rollout.published().valuesAt(write.index())) {
        // After a TTL is lowered, even an unchanged text lingers for the old TTL.
        if (!write.text().equals(Optional.of(old)) || write.ttl() < ttl) {
          // A write that keeps failing must not note the same version again and again.
          versions.removeIf(
              it -> it.index() == write.index() && it.text().equals(old) && it.ttl() <= ttl);
          versions.add(
              new ChainMemory.Replaced(write.index(), old, ttl, generation, ChainMemory.UNKNOWN));
        }
      }
    }
    return List.copyOf(versions);
  }
}
