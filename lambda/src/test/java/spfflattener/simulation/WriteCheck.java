package spfflattener.simulation;

import static spfflattener.simulation.Violation.require;

import java.time.Instant;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Follows every change of the chains' records, and collects what the run's writes add and lose. */
final class WriteCheck {
  private final Internet dns;
  private final CachedRecords caches;
  private final Dossiers domains;

  /** What this run has written, by domain, in the order of their first writes. */
  final Map<Dossier, BitSet> written = new LinkedHashMap<>();

  /** What this run's writes have cost. */
  final List<Loss> losses = new ArrayList<>();

  WriteCheck(Internet dns, CachedRecords caches, Dossiers domains) {
    this.dns = dns;
    this.caches = caches;
    this.domains = domains;
  }

  void found(String name, long ttl, boolean edit, Instant now) {
    Dossier owner = domains.owner(name);
    Internet.Spf record = dns.spf(name);
    caches.replace(name, Internet.MISSING.equals(record) ? null : record, ttl, now, now);
    if (edit && record.broken()) {
      caches.spoilt.add(name);
    }
    if (edit) {
      owner.wasEdited();
      record.terms().forEach(it -> owner.edits.or(it.bits()));
    } else {
      record.terms().forEach(it -> owner.carried.or(it.bits()));
      record.terms().forEach(it -> owner.askedLive.add(it.name()));
    }
  }

  void written(Map<String, Long> ttls, Instant now, Instant inSync) {
    Dossier owner = domains.owner(ttls.keySet().iterator().next());
    String first = ttls.keySet().iterator().next().replaceFirst("[0-9]+", "0");
    List<Comparison> comparisons = comparisons(owner, first, now);
    ttls.forEach(
        (name, ttl) -> {
          Internet.Spf record = dns.spf(name);
          caches.replace(name, Internet.MISSING.equals(record) ? null : record, ttl, now, inSync);
          for (Internet.Term term : record.terms()) {
            written.computeIfAbsent(owner, unused -> new BitSet()).or(term.bits());
            requireAsked(term, name);
          }
        });
    comparisons.forEach(it -> losses.addAll(it.losses(now)));
  }

  /** One for each domain that leads to the owner's records, each cache and each receiver. */
  private List<Comparison> comparisons(Dossier owner, String first, Instant now) {
    List<Comparison> comparisons = new ArrayList<>();
    for (Dossier domain : domains.all()) {
      Set<String> includes = dns.tree("include:" + domain.name).includes;
      if (domain.configured && includes.stream().anyMatch(owner::owns)) {
        Set<Dossier> reached = domains.ownersOf(includes);
        for (Instant horizon : caches.horizons(now)) {
          for (Receiver receiver : Receiver.ALL) {
            Comparison.View view = new Comparison.View(domain, reached, receiver, horizon);
            comparisons.add(new Comparison(dns, caches, domains, view, first));
          }
        }
      }
    }
    return comparisons;
  }

  private void requireAsked(Internet.Term term, String name) {
    require(
        term.name().isEmpty() || term.kind().equals("exists") || term.kind().equals("include"),
        "%s was made live unasked in %s",
        term.name(),
        name);
    require(
        !term.kind().equals("include")
            || domains.owner(name).askedLive.contains(term.name())
            || term.name().startsWith("v"),
        "%s was made live unasked in %s",
        term.name(),
        name);
  }

  void nextRun() {
    losses.clear();
    written.clear();
  }
}
