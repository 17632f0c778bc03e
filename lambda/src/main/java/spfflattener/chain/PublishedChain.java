package spfflattener.chain;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import spfflattener.flatten.Policy;

/** The records under a domain's chain names, and which of them this program may change. */
public final class PublishedChain {
  private final ChainNames names;
  private final SortedMap<Integer, PublishedRecord> stored;
  private final SortedMap<Integer, ChainRecord> parsed = new TreeMap<>();
  private final int linked;

  public PublishedChain(ChainNames names, Map<Integer, PublishedRecord> stored) {
    this.names = names;
    this.stored = new TreeMap<>(stored);
    stored.forEach(
        (index, record) -> {
          if (!record.spf().isEmpty()) {
            parsed.put(index, ChainRecord.read(record.text(), names, index));
          }
        });
    int count = 0;
    while (parsed.containsKey(count) && (count == 0 || record(count - 1).links())) {
      count++;
    }
    this.linked = count;
  }

  public ChainNames names() {
    return names;
  }

  /** The records that receivers reach from the first. */
  public List<ChainRecord> records() {
    return List.copyOf(parsed.headMap(linked).values());
  }

  /** The texts of those records. */
  public List<String> texts() {
    return stored.headMap(linked).values().stream().map(PublishedRecord::text).toList();
  }

  /** The SPF values under one name. */
  public List<String> valuesAt(int index) {
    PublishedRecord record = stored.get(index);
    return record == null ? List.of() : record.spf();
  }

  /** The TTL of an existing record set, or the one that a new record gets. */
  public long ttlAt(int index) {
    PublishedRecord record = stored.get(index);
    return record == null ? PublishedRecord.DEFAULT_TTL : record.ttl();
  }

  public long longestTtl() {
    return parsed.keySet().stream()
        .mapToLong(this::ttlAt)
        .max()
        .orElse(PublishedRecord.DEFAULT_TTL);
  }

  SortedMap<Integer, ChainRecord> all() {
    return Collections.unmodifiableSortedMap(parsed);
  }

  private ChainRecord record(int index) {
    return requireNonNull(parsed.get(index));
  }

  /** Whether a record already says exactly this, be it in another order or spelling. */
  boolean holds(int index, ChainRecord wanted) {
    List<String> values = valuesAt(index);
    return values.size() == 1
        && wanted.equals(parsed.get(index))
        && (values.get(0).equals(wanted.text(names, index))
            || (wanted.live().isEmpty() && ChainRecord.hasChainForm(values.get(0), names, index)));
  }

  /**
   * Ours are the records that the chain reaches, those known from earlier runs, and what an older
   * tool left behind: records in the chain's form that follow on without a gap and that link on or
   * share addresses with the policy.
   */
  SortedSet<Integer> owned(Set<Integer> known, Policy policy) {
    SortedSet<Integer> owned = new TreeSet<>();
    parsed.forEach(
        (index, record) -> {
          boolean follows = owned.contains(index - 1);
          if (index == 0
              || known.contains(index)
              || (follows && record(index - 1).links())
              || ((follows || index == 1) && isLeftover(index, policy))) {
            owned.add(index);
          }
        });
    return owned;
  }

  private boolean isLeftover(int index, Policy policy) {
    List<String> values = valuesAt(index);
    return values.size() == 1
        && ChainRecord.hasChainForm(values.get(0), names, index)
        && (record(index).links() || !record(index).policy().intersect(policy).isEmpty());
  }

  /** Why each name that is neither ours nor free cannot be written. */
  SortedMap<Integer, String> blocked(Set<Integer> owned) {
    SortedMap<Integer, String> blocked = new TreeMap<>();
    stored.forEach(
        (index, record) -> {
          if (record.obstacle().isPresent()) {
            blocked.put(index, names.at(index) + " holds " + record.obstacle().get());
          } else if (parsed.containsKey(index) && !owned.contains(index)) {
            blocked.put(
                index, names.at(index) + " holds an SPF record that is not part of this chain");
          }
        });
    return blocked;
  }
}
