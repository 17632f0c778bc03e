package spfflattener.storage;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import spfflattener.flatten.SenderPolicy;
import spfflattener.json.Documents;
import spfflattener.trust.Reading;

/** The stored answers, which everything else refers to by position. */
final class AnswerTable {
  private final List<Reading> readings = new ArrayList<>();
  private final Map<Reading, Integer> byReading = new HashMap<>();
  private final Map<SenderPolicy, Integer> byPolicy = new HashMap<>();
  // Hashing a set of addresses is slow, and a fleet holds the same few objects again and again.
  private final IdentityHashMap<Object, Integer> byIdentity = new IdentityHashMap<>();

  static AnswerTable of(List<StoredAnswer> stored) {
    AnswerTable table = new AnswerTable();
    table.readings.addAll(stored.parallelStream().map(StoredAnswer::toReading).toList());
    return table;
  }

  Reading reading(int position) {
    if (position < 0 || position >= readings.size()) {
      throw new IllegalArgumentException("there is no answer " + position);
    }
    return readings.get(position);
  }

  SenderPolicy policy(int position) {
    return reading(position).policy();
  }

  int add(Reading reading) {
    Integer known = byIdentity.get(reading);
    if (known == null) {
      known = byReading.computeIfAbsent(reading, unused -> readings.size());
      if (known == readings.size()) {
        readings.add(reading);
        byPolicy.putIfAbsent(reading.policy(), known);
      }
      byIdentity.put(reading, known);
      byIdentity.putIfAbsent(reading.policy(), known);
    }
    return known;
  }

  int add(SenderPolicy policy) {
    Integer known = byIdentity.get(policy);
    if (known == null) {
      known = byPolicy.get(policy);
      known = known != null ? known : add(Reading.of(policy));
      byIdentity.put(policy, known);
    }
    return known;
  }

  List<StoredAnswer> stored() {
    return Documents.lazily(readings, StoredAnswer::of);
  }
}
