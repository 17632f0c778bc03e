package spfflattener.usage;

import java.time.Instant;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spfflattener.dmarc.Row;
import spfflattener.dns.DomainName;
import spfflattener.net.Address;

/** One domain's messages, in one report or in all. */
final class Traffic {
  private static final int BOUNCE_DOMAINS_KEPT = 5;

  /** A million strangers must fit into a small heap, so this holds no more than it must. */
  static final class Volume {
    long messages;
    long withDkim;
    long passed;
    @Nullable Instant lastSeen;

    private void add(Volume other) {
      messages += other.messages;
      withDkim += other.withDkim;
      passed += other.passed;
      seenAt(other.lastSeen);
    }

    private void seenAt(@Nullable Instant time) {
      if (messages > 0 && time != null && (lastSeen == null || time.isAfter(lastSeen))) {
        lastSeen = time;
      }
    }
  }

  /** Messages that relied on the domain's record, by the senders that have their address. */
  final Map<List<Integer>, Volume> relied = new HashMap<>();

  /** By sender: messages in the domain's name for which SPF checked another domain. */
  final Map<Integer, Volume> bouncedElsewhere = new HashMap<>();

  final Map<Integer, Set<DomainName>> bounceDomains = new HashMap<>();

  /** By sender: messages in the domain's name for which the report names no checked domain. */
  final Map<Integer, Volume> unclear = new HashMap<>();

  Map<Address, Volume> unauthorised = new HashMap<>();
  long ownRecord;
  long behindLive;

  /**
   * Unauthorised as far as addresses go, but the check broke off before any live term could say.
   */
  long undecided;

  /** Adds a row; {@code relies} is whether SPF read the domain's record for it. */
  void add(
      DomainName domain,
      Ownership ownership,
      Row row,
      Address source,
      boolean relies,
      Instant begin) {
    boolean passed = row.spf() == Row.SpfOutcome.PASSED;
    // A pass shows that the address was still published, whatever the dates say.
    List<Integer> owners = ownership.of(source, begin);
    if (owners.isEmpty() && relies && passed) {
      owners = ownership.of(source, Instant.MIN);
    }
    if (owners.isEmpty()) {
      addUnowned(domain, ownership, row, source, relies);
    } else if (relies) {
      count(relied, owners, row);
    } else {
      for (int owner : owners) {
        count(row.spfDomain().isPresent() ? bouncedElsewhere : unclear, owner, row);
        row.spfDomain().ifPresent(it -> noteBounceDomain(owner, it));
      }
    }
  }

  private void addUnowned(
      DomainName domain, Ownership ownership, Row row, Address source, boolean relies) {
    boolean passed = row.spf() == Row.SpfOutcome.PASSED;
    Optional<DomainName> own = Optional.of(domain);
    boolean checked = row.spfDomain().equals(own);
    boolean claimed =
        row.headerFrom().equals(own)
            || (row.spfDomain().isEmpty() && row.envelopeFrom().equals(own));
    boolean passedBySubdomain =
        passed && !checked && row.spfDomain().filter(it -> it.isWithin(domain)).isPresent();
    if (ownership.passed().contains(source)) {
      ownRecord += relies ? row.count() : 0;
    } else if (relies && passed && !ownership.dynamic().isEmpty()) {
      behindLive += row.count();
    } else if (checked || (claimed && !passedBySubdomain)) {
      Volume count = count(unauthorised, source, row);
      count.passed += checked && passed ? row.count() : 0;
      count.withDkim +=
          row.signers().stream()
                  .anyMatch(it -> it.isWithin(domain) || (domain.isWithin(it) && it.hasDot()))
              ? row.count()
              : 0;
      undecided += checked && row.spf() == Row.SpfOutcome.ERROR ? row.count() : 0;
    }
  }

  private static <K> Volume count(Map<K, Volume> counts, K key, Row row) {
    Volume count = counts.computeIfAbsent(key, unused -> new Volume());
    count.messages += row.count();
    return count;
  }

  private void noteBounceDomain(int owner, DomainName name) {
    Set<DomainName> names = bounceDomains.computeIfAbsent(owner, unused -> new TreeSet<>());
    if (names.size() < BOUNCE_DOMAINS_KEPT) {
      names.add(name);
    }
  }

  long authorised() {
    return sum(relied) + ownRecord + behindLive;
  }

  static long sum(Map<?, Volume> counts) {
    return counts.values().stream().mapToLong(it -> it.messages).sum();
  }

  /** Takes over the counts of a report that ended at the given time. */
  void absorb(Traffic report, @Nullable Instant end) {
    Stream.of(report.relied, report.bouncedElsewhere, report.unclear, report.unauthorised)
        .forEach(counts -> counts.values().forEach(it -> it.seenAt(end)));
    move(report.relied, relied);
    move(report.bouncedElsewhere, bouncedElsewhere);
    move(report.unclear, unclear);
    if (report.unauthorised.size() > unauthorised.size()) {
      move(unauthorised, report.unauthorised);
      unauthorised = report.unauthorised;
    } else {
      move(report.unauthorised, unauthorised);
    }
    report.bounceDomains.forEach(
        (owner, names) -> names.forEach(it -> noteBounceDomain(owner, it)));
    ownRecord += report.ownRecord;
    behindLive += report.behindLive;
    undecided += report.undecided;
  }

  private static <K> void move(Map<K, Volume> from, Map<K, Volume> to) {
    for (Iterator<Map.Entry<K, Volume>> entries = from.entrySet().iterator();
        entries.hasNext();
        entries.remove()) {
      Map.Entry<K, Volume> entry = entries.next();
      Volume known = to.putIfAbsent(entry.getKey(), entry.getValue());
      if (known != null) {
        known.add(entry.getValue());
      }
    }
  }
}
