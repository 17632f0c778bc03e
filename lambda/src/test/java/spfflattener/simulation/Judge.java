package spfflattener.simulation;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Instant;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Checks every write and every report. It sees only DNS, the config, the commands and the JSON, and
 * excuses only a stated {@link Limit}. This class hands each event to the checks, which share what
 * they learn through the {@link Dossiers}.
 */
final class Judge {
  final Internet dns;
  private final Supplier<Instant> clock;
  private final Tally tally;
  private final Dossiers domains;
  private final AllowedAddresses allowedAddresses;
  private final WriteCheck writeCheck;
  private final LossCheck lossCheck;
  private final HoldCheck holdCheck;
  private final ReportCheck reportCheck;
  private final InOrderCheck inOrderCheck;

  Judge(Internet dns, List<String> names, Supplier<Instant> clock, Tally tally) {
    this.dns = dns;
    this.clock = clock;
    this.tally = tally;
    CachedRecords caches = new CachedRecords();
    domains = new Dossiers(names);
    allowedAddresses = new AllowedAddresses(dns, domains);
    writeCheck = new WriteCheck(dns, caches, domains);
    lossCheck = new LossCheck(dns, caches, domains, tally);
    holdCheck = new HoldCheck(dns, domains);
    reportCheck = new ReportCheck(dns, domains, clock, tally);
    inOrderCheck = new InOrderCheck(dns, domains, clock, tally);
  }

  /** A record that someone else wrote: before the first run, or as an edit. */
  void found(String name, long ttl, boolean edit) {
    writeCheck.found(name, ttl, edit, clock.get());
  }

  /** For the next run alone. */
  void clockIsWrong() {
    domains.wrongClock = true;
  }

  void stateWasPutBack() {
    domains.all().forEach(Dossier::stateWasPutBack);
  }

  /** Whether the resolvers return the chains in the next run. */
  void served(boolean chains) {
    domains.served = chains;
  }

  /** Before a run that may store something. */
  void starting(JsonNode config, Set<String> run, boolean approvesAll, Set<String> approves) {
    dns.refresh();
    domains.configure(config);
    if (domains.wrongClock) {
      run.forEach(name -> domains.get(name).runsWithAWrongClock(clock.get()));
    }

    lossCheck.starting();
    allowedAddresses.starting(run, approvesAll, approves);
  }

  /** Told of each batch of writes to a chain, once DNS has it. */
  void written(Map<String, Long> ttls, Instant inSync) {
    writeCheck.written(ttls, clock.get(), inSync);
    tally.count("writes");
  }

  /**
   * After a run that may have stored something.
   *
   * @param reports by domain; none for a run that was killed or aborted
   * @param pins each domain's pinned policy by the listing, or null
   */
  void finished(
      Map<String, JsonNode> reports,
      Set<String> run,
      boolean publishing,
      Function<String, String> pins) {
    domains.all().forEach(it -> it.pinned = pins.apply(it.name));
    Map<Dossier, BitSet> allowed = allowedAddresses.check(writeCheck.written);
    writeCheck.losses.forEach(
        it -> lossCheck.check(it, List.copyOf(writeCheck.written.keySet()), reports));
    writeCheck.nextRun();
    for (String name : run) {
      Dossier domain = domains.get(name);
      JsonNode report = reports.get(name);
      if (report != null) {
        reportCheck.check(domain, report);
        if (!report.get("action").asText().equals("deferred") && domain.leadsToItsChain(dns)) {
          domain.workingAnchor = dns.spf(name);
        }
      }
      boolean whole = report != null && publishing && !report.get("records").isEmpty();
      holdCheck.learn(domain, report, whole, allowed.get(domain));
      if (publishing) {
        domain.unfinished = !whole;
        domain.disturbed |= !whole;
      }
      if (whole) {
        reportCheck.checkRecords(domain, report);
        allowedAddresses.published(domain, report);
        domain.published(report.at("/records/0/name").asText(), dns, clock.get());
        inOrderCheck.check(domain, report);
      }
      if (domains.wrongClock) {
        domain.unsaidSince.clear();
      }
    }

    for (Dossier it : domains.all()) {
      ResolverCheck.check(
          it, publishing ? reports.get(it.name) : null, domains.served, clock.get());
    }
  }

  /** After every run, since a dry one shows ids too. */
  void shown(Map<String, JsonNode> reports) {
    dns.refresh();
    domains.wrongClock = false;
    reports.forEach((name, report) -> holdCheck.shown(domains.get(name), report));
  }
}
