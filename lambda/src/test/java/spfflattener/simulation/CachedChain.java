package spfflattener.simulation;

import java.time.Instant;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;

/** The versions of one chain's records that caches can hold. Edits by hand are owed nothing. */
final class CachedChain {
  private static final class Version {
    final String text;
    final long ttl;
    Instant superseded = Instant.MAX;
    Instant lastServed = Instant.MAX;

    Version(String text, long ttl) {
      this.text = text;
      this.ttl = ttl;
    }
  }

  /** What every mixture passes, and whether one runs into a missing record or out of lookups. */
  record Guarantee(BitSet passed, boolean fails) {}

  private final Customer customer;
  private final String prefix;

  /** Whether a valid edit stands in where no version of ours is left. */
  private boolean withEdits;

  private Instant firstEdit;

  private final Map<Integer, List<String>> byHand = new HashMap<>();
  private final Map<Integer, List<Version>> records = new HashMap<>();
  private final Map<Integer, String> latest = new HashMap<>();

  CachedChain(Customer customer, String prefix) {
    this.customer = customer;
    this.prefix = prefix;
  }

  /** The versions that caches can hold, for the message about a lost address. */
  String describe(int address, Instant now) {
    StringBuilder text = new StringBuilder();
    new TreeMap<>(records)
        .forEach(
            (index, versions) ->
                versions.stream()
                    .filter(
                        it -> it.text != null && it.lastServed.isAfter(now.minusSeconds(it.ttl)))
                    .forEach(
                        it ->
                            text.append(
                                "\n    %d %s: %d bytes,%s until %s"
                                    .formatted(
                                        index,
                                        Receivers.bits(Receivers.words(it.text)).get(address)
                                            ? "has it"
                                            : "lacks it",
                                        it.text.length(),
                                        it.text.replaceAll("v=spf1| ip4:\\S+", ""),
                                        it.superseded))));
    return text.toString();
  }

  /** Once every TTL has passed, only what is published can be cached. */
  void expire() {
    records
        .values()
        .forEach(versions -> versions.removeIf(it -> !it.superseded.equals(Instant.MAX)));
  }

  /** The program keeps no copy of a spare record, so once that is edited, it is owed nothing. */
  void disown(int index) {
    records.remove(index);
  }

  /** How many records the latest versions reach, the edits aside. */
  private int length() {
    int length = 0;
    while (latest.containsKey(length)
        && (length == 0
            || latest.get(length - 1).contains("include:" + customer.recordName(prefix, length)))) {
      length++;
    }
    return length;
  }

  /** Whether the latest versions lead receivers to a vendor. */
  boolean includes(Vendor vendor) {
    return IntStream.range(0, length())
        .anyMatch(index -> latest.get(index).contains("include:" + vendor.name));
  }

  boolean isEditedByHand() {
    return !byHand.isEmpty();
  }

  void editByHand(int index, List<String> values, Instant now) {
    if (index >= length()) {
      disown(index);
    }
    // No run can tell in which order the edits since the last one were made.
    firstEdit = firstEdit == null ? now : firstEdit;
    replace(index, null, 0, firstEdit, now);
    byHand.put(index, values);
  }

  /** A null text is a deletion. */
  void replace(int index, String text, long ttl, Instant now, Instant inSync) {
    byHand.remove(index);
    List<Version> versions = records.computeIfAbsent(index, unused -> new ArrayList<>());
    for (Version old : versions) {
      old.superseded = old.superseded.isAfter(now) ? now : old.superseded;
      // Name servers take changes in order, so an earlier one is in sync no later than this one.
      old.lastServed = old.lastServed.isAfter(inSync) ? inSync : old.lastServed;
    }
    if (text != null) {
      firstEdit = null;
      latest.put(index, text);
      versions.add(new Version(text, ttl));
    }
  }

  /** When each version that a cache may hold was superseded. */
  Set<Instant> horizons(Instant now) {
    Set<Instant> horizons = new TreeSet<>(Set.of(now));
    for (List<Version> versions : records.values()) {
      versions.removeIf(
          it ->
              !it.lastServed.equals(Instant.MAX)
                  && !now.isBefore(it.lastServed.plusSeconds(it.ttl)));
      versions.stream().map(it -> it.superseded).filter(now::isAfter).forEach(horizons::add);
    }
    return horizons;
  }

  /** Of the mixtures with no version that was superseded before the horizon. */
  Guarantee guarantee(Instant horizon, int budget, boolean withEdits, Outside outside) {
    this.withEdits = withEdits;
    return guarantee(0, budget - 1, horizon, outside, new HashMap<>());
  }

  private Guarantee guarantee(
      int index, int left, Instant horizon, Outside outside, Map<Integer, Guarantee> known) {
    if (known.containsKey(index * 100 + left)) {
      return known.get(index * 100 + left);
    }
    List<Version> versions =
        records.getOrDefault(index, List.of()).stream()
            .filter(it -> !it.superseded.isBefore(horizon))
            .toList();
    List<String> edit = byHand.getOrDefault(index, List.of());
    if (withEdits && versions.isEmpty() && edit.size() == 1) {
      versions = List.of(new Version(edit.get(0), 0));
    }
    BitSet all = null;
    boolean[] fails = {
      left < 0
          || (!byHand.containsKey(index)
              && versions.stream().noneMatch(it -> it.superseded.equals(Instant.MAX)))
    };
    for (Version version : left < 0 ? List.<Version>of() : versions) {
      Receivers.Walk walk =
          Receivers.walk(
              version.text,
              left,
              (name, rest) -> {
                if (!name.equals(customer.recordName(prefix, index + 1))) {
                  return outside.vendor(name, rest);
                }
                Guarantee next = guarantee(index + 1, rest, horizon, outside, known);
                fails[0] |= next.fails();
                return new Receivers.Walk(next.passed(), 0, false);
              },
              outside::host);
      fails[0] |= walk.left() < 0;
      if (all == null) {
        all = walk.passed();
      } else {
        all.and(walk.passed());
      }
    }
    Guarantee guarantee = new Guarantee(all == null ? new BitSet() : all, fails[0]);
    known.put(index * 100 + left, guarantee);
    return guarantee;
  }
}
