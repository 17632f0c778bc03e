package spfflattener.simulation;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** The versions of the chains' records that caches can hold. */
final class CachedRecords {
  private static final class Version {
    Internet.Spf record;
    long ttl;
    Instant superseded = Instant.MAX;
    Instant expires = Instant.MAX;
  }

  /** The longest TTL in use, and the time that name servers take. */
  static final Duration TTL = Duration.ofSeconds(1200 + 90);

  private static final Pattern POSITION = Pattern.compile("[0-9]+");

  private final Map<String, List<Version>> versions = new TreeMap<>();

  /** The names that an edit has made invalid, and that nobody has written since. */
  final Set<String> spoilt = new TreeSet<>();

  /** A null record is a deletion. */
  void replace(String name, Internet.Spf record, long ttl, Instant now, Instant inSync) {
    spoilt.remove(name);
    List<Version> known = versions.computeIfAbsent(name, unused -> new ArrayList<>());
    for (Version old : known) {
      old.superseded = Collections.min(List.of(old.superseded, now));
    }
    // Name servers take a chain's changes in order, so earlier ones are in sync no later than this.
    versions.entrySet().stream()
        .filter(it -> firstOf(it.getKey()).equals(firstOf(name)))
        .flatMap(it -> it.getValue().stream())
        .filter(old -> !old.superseded.equals(Instant.MAX))
        .forEach(
            old ->
                old.expires = Collections.min(List.of(old.expires, inSync.plusSeconds(old.ttl))));
    if (record != null) {
      Version version = new Version();
      version.record = record;
      version.ttl = ttl;
      known.add(version);
    }
  }

  static String firstOf(String name) {
    return POSITION.matcher(name).replaceFirst("0");
  }

  /** When each version that a cache may hold was superseded, and now. */
  Set<Instant> horizons(Instant now) {
    Set<Instant> horizons = new TreeSet<>(Set.of(now));
    for (List<Version> known : versions.values()) {
      known.removeIf(it -> !now.isBefore(it.expires));
      known.stream().map(it -> it.superseded).filter(now::isAfter).forEach(horizons::add);
    }
    return horizons;
  }

  /** What a receiver may get whose cache holds nothing that was superseded before the horizon. */
  List<Internet.Spf> since(Instant horizon, String name, Internet dns) {
    List<Version> known = versions.get(name);
    if (known == null) {
      return List.of(
          name.startsWith("spf") || name.startsWith("_s") ? Internet.MISSING : dns.spf(name));
    }
    List<Internet.Spf> records = new ArrayList<>();
    known.stream()
        .filter(it -> !it.superseded.isBefore(horizon))
        .forEach(it -> records.add(it.record));
    if (known.stream().noneMatch(it -> it.superseded.equals(Instant.MAX))) {
      records.add(Internet.MISSING);
    }
    return records;
  }

  /** The same, less the versions that an edit made invalid and that are replaced or unlinked. */
  List<Internet.Spf> unspoiltSince(Instant horizon, String name, Internet dns) {
    if (spoilt.contains(name) && !dns.tree("include:" + firstOf(name)).includes.contains(name)) {
      return List.of(dns.parse("v=spf1 -all"));
    }
    List<Internet.Spf> current = since(Instant.MAX, name, dns);
    return since(horizon, name, dns).stream()
        .filter(it -> !it.broken() || current.contains(it))
        .toList();
  }

  String describe(int bit) {
    StringBuilder text = new StringBuilder();
    versions.forEach(
        (name, known) ->
            known.forEach(
                it ->
                    text.append(
                        "\n    %s %s:%s %s"
                            .formatted(
                                name,
                                it.record.terms().stream().anyMatch(term -> term.bits().get(bit))
                                    ? "has it"
                                    : "lacks it",
                                it.record.text().replaceAll("v=spf1| ip[46]:\\S+", ""),
                                it.superseded.equals(Instant.MAX)
                                    ? ""
                                    : "until " + it.superseded))));
    return text.toString();
  }

  /** What any cached version of a chain's records names. */
  BitSet everIn(String first, Internet dns) {
    BitSet bits = new BitSet();
    versions.forEach(
        (name, known) ->
            known.stream()
                .filter(unused -> firstOf(name).equals(first))
                .flatMap(it -> it.record.terms().stream())
                .forEach(
                    it ->
                        bits.or(
                            it.name().isEmpty()
                                ? it.bits()
                                : dns.tree(it.kind() + ":" + it.name()).bits)));
    return bits;
  }

  /** Whether some version of a chain has a live term in a record that is not its last. */
  boolean hasEarlyTerms(String first) {
    return versions.entrySet().stream()
        .filter(it -> firstOf(it.getKey()).equals(first))
        .flatMap(it -> it.getValue().stream())
        .anyMatch(
            it ->
                it.record.link() != null
                    && it.record.terms().stream().anyMatch(term -> !term.kind().equals("ip")));
  }

  /** What a chain costs as it is published, without any limit. A loop is past ten. */
  int lookups(String name, Internet dns) {
    return lookups(name, dns, 0);
  }

  private int lookups(String name, Internet dns, int depth) {
    Internet.Spf record = since(Instant.MAX, name, dns).get(0);
    int lookups = record.link() == null ? 1 : 1 + lookups(record.link(), dns, depth);
    for (Internet.Term term : record.terms()) {
      lookups +=
          term.kind().equals("include")
              ? (depth < 8 ? lookups(term.name(), dns, depth + 1) : 10)
              : term.kind().equals("ip") ? 0 : 1;
    }
    return lookups;
  }
}
