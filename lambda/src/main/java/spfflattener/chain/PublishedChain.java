package spfflattener.chain;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import spfflattener.flatten.Policy;
import spfflattener.spf.Directive;
import spfflattener.spf.Published;

/** The records under a domain's chain names, and which of them this program may change. */
public final class PublishedChain {
  private final ChainNames names;
  private final SortedMap<Integer, PublishedRecord> stored;
  private final SortedMap<Integer, ChainRecord> parsed = new TreeMap<>();
  private final int linked;

  public PublishedChain(ChainNames names, Map<Integer, PublishedRecord> stored) {
    this.names = names;
    this.stored = new TreeMap<>(stored);
    for (Map.Entry<Integer, PublishedRecord> it : stored.entrySet()) {
      if (!it.getValue().spf().isEmpty()) {
        parsed.put(it.getKey(), ChainRecord.read(it.getValue().text(names), names, it.getKey()));
      }
    }
    int count = 0;
    while (parsed.containsKey(count) && (count == 0 || record(count - 1).links())) {
      count++;
    }
    this.linked = count;
  }

  /** A chain that is known by its texts alone, as in the sums. */
  public static PublishedChain of(ChainNames names, List<String> texts) {
    Map<Integer, PublishedRecord> stored = new TreeMap<>();
    for (int i = 0; i < Math.min(texts.size(), ChainNames.COUNT); i++) {
      stored.put(i, PublishedRecord.of(texts.get(i), PublishedRecord.DEFAULT_TTL));
    }
    return new PublishedChain(names, stored);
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
    return stored.headMap(linked).values().stream().map(it -> it.text(names)).toList();
  }

  /** Whether there are any, and no link leads nowhere. */
  public boolean isWhole() {
    return linked > 0 && !record(linked - 1).links();
  }

  /** Whether they are one valid record each, in the chain's form, and whole. */
  public boolean isSound() {
    return isWhole() && IntStream.range(0, linked).allMatch(this::hasChainForm);
  }

  private boolean hasChainForm(int index) {
    List<String> values = valuesAt(index);
    return values.size() == 1 && ChainRecord.hasChainForm(values.get(0), names, index);
  }

  /** Whether they are exactly the given texts. */
  public boolean equalsLayout(List<String> texts) {
    return linked == texts.size()
        && IntStream.range(0, linked).allMatch(i -> valuesAt(i).equals(List.of(texts.get(i))));
  }

  /** The terms other than networks and links, in any of the records. */
  public List<Directive> liveTerms() {
    return parsed.values().stream().flatMap(record -> record.live().stream()).toList();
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

  /** Every record, reached or not. One that gives permerror passes nobody and leads nowhere. */
  public SortedMap<Integer, ChainRecord> asReceived() {
    SortedMap<Integer, ChainRecord> received = new TreeMap<>(parsed);
    received.replaceAll(
        (index, record) ->
            isValid(index, record) ? record : new ChainRecord(List.of(), List.of(), false));
    return received;
  }

  private boolean isValid(int index, ChainRecord record) {
    List<String> values = valuesAt(index);
    return values.size() == 1
        && (values.get(0).equals(record.text(names, index))
            || Published.parse(values.get(0)) instanceof Published.Present);
  }

  private ChainRecord record(int index) {
    return requireNonNull(parsed.get(index));
  }

  /** Whether a record already says exactly this, be it in another order or spelling. */
  public boolean holds(int index, ChainRecord wanted) {
    return wanted.equals(parsed.get(index))
        && (valuesAt(index).equals(List.of(wanted.text(names, index)))
            || (wanted.live().isEmpty() && hasChainForm(index)));
  }

  /** Ours are the records that the chain reaches and those known to have been part of it. */
  public SortedSet<Integer> owned(Set<Integer> known) {
    SortedSet<Integer> owned = new TreeSet<>();
    for (int index : parsed.keySet()) {
      if (index == 0
          || known.contains(index)
          || (owned.contains(index - 1) && record(index - 1).links())) {
        owned.add(index);
      }
    }
    return owned;
  }

  /**
   * On a takeover, also what the older tool left behind: records that its sums hold, and records in
   * the chain's form that follow on without a gap and link on or share addresses with the policy.
   *
   * @param included positions that another domain includes, which are therefore no leftovers
   */
  public SortedSet<Integer> adopted(List<String> sums, Policy policy, Set<Integer> included) {
    Set<Integer> known = new TreeSet<>();
    for (int index : parsed.keySet()) {
      boolean recorded = index < sums.size() && valuesAt(index).contains(sums.get(index));
      if (!included.contains(index)
          && (recorded || (owned(known).contains(index - 1) && isLeftover(index, policy)))) {
        known.add(index);
      }
    }
    return owned(known);
  }

  private boolean isLeftover(int index, Policy policy) {
    return hasChainForm(index)
        && (record(index).links() || !record(index).policy().intersect(policy).isEmpty());
  }

  /** Why each name that is neither ours nor free cannot be written. */
  public SortedMap<Integer, String> blocked(Set<Integer> owned) {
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
