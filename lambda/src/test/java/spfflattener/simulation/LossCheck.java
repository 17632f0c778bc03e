package spfflattener.simulation;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** After a run: each address that its writes lost, and that is still owed, needs a stated limit. */
final class LossCheck {
  private final Internet dns;
  private final CachedRecords caches;
  private final Dossiers domains;
  private final Tally tally;

  /** What each receiver said of each domain before the run. */
  private final Map<Dossier, Map<Receiver, Receiver.Path>> atStart = new HashMap<>();

  private final Map<Dossier, Set<String>> includedAtStart = new HashMap<>();

  LossCheck(Internet dns, CachedRecords caches, Dossiers domains, Tally tally) {
    this.dns = dns;
    this.caches = caches;
    this.domains = domains;
    this.tally = tally;
  }

  void starting() {
    for (Dossier domain : domains.all()) {
      Map<Receiver, Receiver.Path> paths = new HashMap<>();
      Receiver.ALL.forEach(it -> paths.put(it, it.check(dns.spf(domain.name), dns)));
      atStart.put(domain, paths);
      includedAtStart.put(domain, dns.tree("include:" + domain.name).includes);
    }
  }

  /** The writers are the domains whose records the run has written, in that order. */
  void check(Loss loss, List<Dossier> writers, Map<String, JsonNode> reports) {
    if (loss.bits().isEmpty()) {
      return;
    }
    BitSet lost = Bits.and(loss.bits(), new OwedAddresses(dns, domains, reports).by(loss.domain()));
    JsonNode writer = reports.get(loss.writer().name);
    if (loss.limit() != null) {
      excuse(lost, loss.bits(), loss.limit());
    }
    if (loss.cached() && writer != null && writer.has("unprotectedFor")) {
      excuse(lost, loss.bits(), Limit.UNPROTECTED);
    }
    excuse(lost, passingSinceAWriteFailed(loss, writers, reports), Limit.FAILED_WRITE);
    excuse(lost, withoutRoom(loss.domain(), reports), Limit.NO_ROOM);
    if (!lost.isEmpty()) {
      throw new Violation(
          "%s loses %s: %s%s"
              .formatted(
                  loss.domain().name,
                  Bits.terms(lost),
                  loss.story().get(),
                  caches.describe(lost.nextSetBit(0))));
    }
  }

  /** Takes what a limit covers out of what is lost. */
  private void excuse(BitSet lost, BitSet covered, Limit limit) {
    if (lost.intersects(covered)) {
      lost.andNot(covered);
      tally.count(limit);
    }
  }

  /** What its broken includes name, if the run warns and the chain cannot have another record. */
  private BitSet withoutRoom(Dossier domain, Map<String, JsonNode> reports) {
    JsonNode report = reports.get(domain.name);
    BitSet old = new BitSet();
    if (report != null && !report.get("warnings").isEmpty() && isFull(domain, report)) {
      domain.senders.values().stream()
          .filter(it -> it.live && it.tree.broken)
          .forEach(it -> old.or(it.tree.bits));
    }
    return old;
  }

  /** A domain that includes the chain pays for its records too. */
  private boolean isFull(Dossier domain, JsonNode report) {
    return report.at("/lookups/after").asInt() >= domains.maxLookups()
        || domains.all().stream()
            .filter(it -> it.configured && it != domain)
            .filter(it -> dns.tree("include:" + it.name).includes.contains(domain.first))
            .anyMatch(it -> caches.lookups(it.name, dns) - 1 >= domains.maxLookups());
  }

  /** What only passed because the failed write of a domain that it includes took effect. */
  private BitSet passingSinceAWriteFailed(
      Loss loss, List<Dossier> writers, Map<String, JsonNode> reports) {
    Dossier domain = loss.domain();
    Set<String> includes = includedAtStart.get(domain);
    boolean failed =
        writers.stream()
            .takeWhile(it -> it != loss.writer())
            .filter(
                it -> it != domain && includes.contains(it.first) && reports.containsKey(it.name))
            .anyMatch(it -> reports.get(it.name).get("records").isEmpty());
    Receiver.Path before = atStart.get(domain).get(loss.receiver());
    return failed ? Bits.minus(loss.bits(), before.passed()) : new BitSet();
  }
}
