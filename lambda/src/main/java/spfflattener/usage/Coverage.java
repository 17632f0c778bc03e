package spfflattener.usage;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import spfflattener.dmarc.Heading;
import spfflattener.text.Printable;

/** Which days and reporters one domain's evidence comes from. */
final class Coverage {
  private static final int ENOUGH_DAYS = 28;
  private static final int ENOUGH_REPORTERS = 2;

  /** A report that claims a longer period is believed for this many days. */
  private static final int LONGEST_REPORT = 31;

  private final Set<String> reporters = new TreeSet<>();
  private final NavigableMap<LocalDate, Usage.Day> days = new TreeMap<>();
  private final NavigableSet<Instant> bounds = new TreeSet<>();
  private int reports;

  /** The last day of a period that ends at this time, which may be the next midnight. */
  static LocalDate dayBefore(Instant end) {
    return LocalDate.ofInstant(end.minusSeconds(1), ZoneOffset.UTC);
  }

  void add(Heading heading, Traffic report) {
    reports++;
    reporters.add(heading.reporter().isEmpty() ? "(unnamed)" : heading.reporter());
    heading
        .period()
        .ifPresent(
            period -> {
              bounds.addAll(List.of(period.begin(), period.end()));
              LocalDate first = LocalDate.ofInstant(period.begin(), ZoneOffset.UTC);
              add(first, report.authorised(), Traffic.sum(report.unauthorised));
              long length =
                  Math.min(
                      LONGEST_REPORT,
                      Duration.between(period.begin(), period.end()).plusHours(12).toDays());
              for (int i = 1; i < length; i++) {
                add(first.plusDays(i), 0, 0);
              }
            });
  }

  private void add(LocalDate date, long authorised, long unauthorised) {
    Usage.Day known = days.getOrDefault(date, new Usage.Day("", 0, 0));
    days.put(
        date,
        new Usage.Day(
            date.toString(), known.authorised() + authorised, known.unauthorised() + unauthorised));
  }

  Usage.Covered covered() {
    return new Usage.Covered(
        reports,
        bounds.isEmpty() ? null : bounds.first().toString(),
        bounds.isEmpty() ? null : bounds.last().toString(),
        days.size(),
        List.copyOf(reporters),
        warning().isEmpty());
  }

  List<Usage.Day> days() {
    return List.copyOf(days.values());
  }

  Optional<String> warning() {
    if (reports == 0) {
      return Optional.of("no report concerns this domain, so nothing can be said of its senders");
    }
    return days.size() >= ENOUGH_DAYS && reporters.size() >= ENOUGH_REPORTERS
        ? Optional.empty()
        : Optional.of(
            "the reports cover "
                + Printable.count(days.size(), "day")
                + " and "
                + Printable.count(reporters.size(), "reporter")
                + ", which is too little to judge by. Collect "
                + ENOUGH_DAYS
                + " days from "
                + ENOUGH_REPORTERS
                + " reporters or more before you drop a sender");
  }
}
