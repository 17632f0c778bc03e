package spfflattener.usage;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import spfflattener.config.Config;
import spfflattener.config.Sender;
import spfflattener.decision.DomainState;
import spfflattener.dmarc.Heading;
import spfflattener.dmarc.ReportSink;
import spfflattener.dmarc.Row;
import spfflattener.dns.Dns;
import spfflattener.dns.DomainName;
import spfflattener.net.Address;
import spfflattener.observe.Resolution;

/** Gathers what the reports show of the configured domains. */
public final class Evidence implements ReportSink {
  /** A report that has not ended yet. */
  private static final class OpenReport {
    final Map<DomainName, Traffic> traffic = new HashMap<>();

    /** The configured domains that its rows have in From:. */
    final Set<DomainName> authors = new HashSet<>();

    /** Of every domain's senders, because a record that was not read may include any domain. */
    final Suspicion suspicion = new Suspicion();

    long messages;
    long rows;
    long unusableRows;
  }

  private enum Admission {
    COUNTED,
    COPY,
    OTHER_DAYS,
    /** Only some days are wanted, and the report may be of any. */
    UNDATED
  }

  /** What follows from a heading. The dates are those of its period that are wanted. */
  private record Status(
      Heading heading, Optional<ReportDays> period, List<LocalDate> dates, Admission admission) {}

  private final Config config;
  private final DateRange range;
  private final Instant now;
  private final HostNames hostNames;
  private final Attribution attribution;
  private final Map<DomainName, Assessment> domains = new TreeMap<>();
  private final Suspicion suspicion = new Suspicion();
  private final Copies copies = new Copies();
  private final List<Usage.Skipped> skipped = new ArrayList<>();
  private OpenReport open = new OpenReport();
  private @Nullable Status lastStatus;
  private long messages;
  private long unusableRows;
  private int duplicates;
  private int outsideDates;
  private int tlsReports;

  public Evidence(
      Config config,
      Inquiry inquiry,
      Function<DomainName, DomainState> states,
      Dns dns,
      Instant now) {
    this.config = config;
    this.range = inquiry.range();
    this.hostNames = new HostNames(dns);
    this.now = now;
    Resolution common = Resolution.of(dns);
    Function<DomainName, Resolution> resolutions =
        it -> common.ignoring(config.settings(it).ignored());
    Set<DomainName> wanted =
        new TreeSet<>(inquiry.only().isEmpty() ? config.domains().keySet() : inquiry.only());
    for (DomainName domain : wanted) {
      resolutions.apply(domain).prefetchAnchor(domain);
      resolutions.apply(domain).prefetch(domain, senders(domain));
    }
    Map<DomainName, Ownership> ownerships = new HashMap<>();
    for (DomainName domain : wanted) {
      Ownership ownership =
          Ownership.of(domain, senders(domain), states.apply(domain), resolutions.apply(domain));
      ownerships.put(domain, ownership);
      domains.put(
          domain,
          new Assessment(ownership, new Traffic(ownership, inquiry.names()), new Coverage()));
    }
    this.attribution =
        new Attribution(new Reliance(config, resolutions, common.records()), ownerships);
  }

  private List<Sender> senders(DomainName domain) {
    return requireNonNull(config.domains().get(domain));
  }

  private Assessment total(DomainName domain) {
    return requireNonNull(domains.get(domain));
  }

  private Traffic openTraffic(DomainName domain) {
    return open.traffic.computeIfAbsent(domain, it -> total(it).traffic().ofNextReport());
  }

  private Status status(Heading heading) {
    if (lastStatus == null || !lastStatus.heading().equals(heading)) {
      Optional<ReportDays> period = heading.period().map(it -> ReportDays.of(it, now));
      List<LocalDate> dates =
          period.stream().flatMap(it -> it.dates().stream()).filter(range::contains).toList();
      Admission admission;
      if (dates.isEmpty() && !range.equals(DateRange.ALL)) {
        admission = period.isPresent() ? Admission.OTHER_DAYS : Admission.UNDATED;
      } else {
        admission = copies.isCopy(heading) ? Admission.COPY : Admission.COUNTED;
      }
      lastStatus = new Status(heading, period, dates, admission);
    }
    return lastStatus;
  }

  public int reports() {
    return copies.originals();
  }

  /**
   * A report that is broken, undated or a copy adds no messages, but what it showed is not
   * forgotten.
   */
  @Override
  public void begin() {
    suspicion.absorb(open.suspicion);
    open.traffic.forEach((domain, it) -> total(domain).traffic().suspicion.absorb(it.suspicion));
    open = new OpenReport();
    lastStatus = null;
  }

  @Override
  public void row(Heading heading, Row row) {
    open.messages += row.count();
    open.rows++;
    open.unusableRows += row.source().isEmpty() || row.count() == 0 ? 1 : 0;
    Status status = status(heading);
    if (row.source().isPresent() && status.admission() != Admission.OTHER_DAYS) {
      add(row, row.source().get(), status);
    }
  }

  private void add(Row row, Address source, Status status) {
    row.headerFrom().filter(domains::containsKey).ifPresent(open.authors::add);
    Attribution.Attributed attributed = attribution.of(row, source);
    if (!attributed.whole()) {
      attribution.suspect(row, source, open.suspicion);
    }
    Instant begin = status.period().map(ReportDays::begin).orElse(Instant.MIN);
    attributed
        .bearings()
        .forEach(
            (domain, bearing) -> {
              if (status.admission() == Admission.COPY || row.count() == 0) {
                openTraffic(domain).addUncounted(source, bearing, begin);
              } else {
                openTraffic(domain).add(row, source, bearing, begin);
              }
            });
  }

  @Override
  public void end(Heading heading) {
    Status status = status(heading);
    switch (status.admission()) {
      case COUNTED -> count(heading, status.period(), status.dates());
      case COPY -> duplicates++;
      case UNDATED -> outsideDates++;
      case OTHER_DAYS -> {
        outsideDates++;
        open = new OpenReport();
      }
    }
    begin();
  }

  private void count(Heading heading, Optional<ReportDays> period, List<LocalDate> dates) {
    copies.add(heading);
    messages += open.messages;
    unusableRows += open.unusableRows;
    heading.domain().filter(domains::containsKey).ifPresent(this::openTraffic);
    open.traffic.forEach(
        (domain, report) -> {
          Assessment total = total(domain);
          total.coverage().count(dates, report);
          if (covers(heading, domain)) {
            total.coverage().cover(heading.reporter(), period, dates);
          }
          total.traffic().absorb(report, period.map(ReportDays::end).orElse(null));
        });
  }

  /** A brand's or a subdomain's report can show that a sender is used, but not that it is idle. */
  private boolean covers(Heading heading, DomainName domain) {
    boolean isLegible = open.rows == 0 || open.unusableRows < open.rows;
    return isLegible
        && (open.authors.contains(domain) || heading.domain().filter(domain::isWithin).isPresent());
  }

  @Override
  public void tlsReport() {
    tlsReports++;
  }

  @Override
  public void skip(String file, String reason) {
    skipped.add(new Usage.Skipped(file, reason));
    begin();
  }

  public Usage usage() {
    return new Usage(
        reports(),
        messages,
        duplicates,
        outsideDates,
        tlsReports,
        unusableRows,
        skipped,
        domains.values().stream()
            .map(it -> it.usage(new Savings(config, it.ownership()), suspicion, hostNames))
            .toList());
  }
}
