package spfflattener.rollout;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainRecord;
import spfflattener.chain.RecordWrite;

/**
 * What a rollout must remember between runs.
 *
 * @param owned the positions known to hold our records
 * @param replaced earlier versions of records that caches may still hold
 * @param target the layout being moved to, while steps remain
 * @param keepSparesUntil when spare records found on a takeover may go
 * @param unconfirmed whether the last write is not known to have reached every name server
 */
public record ChainMemory(
    Set<Integer> owned,
    List<Replaced> replaced,
    List<String> target,
    Instant keepSparesUntil,
    boolean unconfirmed) {
  public static final ChainMemory NONE = aimingAt(List.of());

  /** The expiry of a version until its successor is known to be in sync. */
  public static final Instant UNKNOWN = Instant.MAX;

  private static final Duration SKEW = Duration.ofMinutes(10);

  /** Versions that one step replaced share a generation; later steps have higher ones. */
  public record Replaced(int index, String text, long ttl, int generation, Instant expires) {
    public ChainRecord read(ChainNames names) {
      return ChainRecord.read(text, names, index);
    }

    private Replaced lastServedAt(Instant time) {
      return new Replaced(index, text, ttl, generation, time.plusSeconds(ttl));
    }
  }

  public ChainMemory {
    owned = Collections.unmodifiableSortedSet(new TreeSet<>(owned));
    replaced = List.copyOf(replaced);
    target = List.copyOf(target);
  }

  public static ChainMemory aimingAt(List<String> target) {
    return new ChainMemory(Set.of(), List.of(), target, Instant.EPOCH, false);
  }

  /** Starts the TTLs of replaced versions. */
  public ChainMemory confirmed(Instant inSync) {
    return dated(it -> it.expires().equals(UNKNOWN), inSync, false);
  }

  public List<Replaced> cachedAt(Instant now) {
    return replaced.stream().filter(version -> version.expires().isAfter(now)).toList();
  }

  /** An expiry that lies too far ahead comes from a wrong clock. */
  public ChainMemory asOf(Instant now) {
    return dated(
        it ->
            !it.expires().equals(UNKNOWN)
                && it.expires().isAfter(now.plusSeconds(it.ttl()).plus(SKEW)),
        now,
        unconfirmed);
  }

  private ChainMemory dated(Predicate<Replaced> which, Instant lastServed, boolean open) {
    List<Replaced> dated =
        replaced.stream().map(it -> which.test(it) ? it.lastServedAt(lastServed) : it).toList();
    return new ChainMemory(owned, dated, target, keepSparesUntil, open);
  }

  /** Once a record is deleted, whatever appears under its name is someone else's. */
  public ChainMemory afterDeleting(List<RecordWrite> writes) {
    Set<Integer> left = new TreeSet<>(owned);
    writes.stream().filter(it -> it.text().isEmpty()).forEach(it -> left.remove(it.index()));
    return new ChainMemory(left, replaced, target, keepSparesUntil, unconfirmed);
  }

  int nextGeneration() {
    return replaced.stream().mapToInt(Replaced::generation).max().orElse(0) + 1;
  }
}
