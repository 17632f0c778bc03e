package spfflattener.notify;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toSet;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import spfflattener.decision.Action;
import spfflattener.report.Concern;
import spfflattener.report.DomainReport;
import spfflattener.storage.Told;
import spfflattener.text.Sha256;

/**
 * Decides what one channel hears of a domain: news at once, a standing trouble once and then daily,
 * and its end only once it has stayed away.
 */
final class Notices {
  /** A little under a day, so that a daily schedule's jitter skips no reminder. */
  private static final long REMINDER = Duration.ofDays(1).minusMinutes(5).toMillis();

  /** A trouble is over after this many runs without it; after a relapse, also not before a day. */
  private static final int CLEAN_RUNS = 3;

  private static final long DAY = Duration.ofDays(1).toMillis();

  record Due(boolean send, Told told) {}

  private Notices() {}

  static Due decide(DomainReport report, Told last, Instant time) {
    if (report.action() == Action.DEFERRED
        || report.occasion() == DomainReport.Occasion.COMMAND_REFUSED) {
      return new Due(false, last);
    }
    if (report.occasion() == DomainReport.Occasion.ABANDONED) {
      return new Due(true, Told.NOTHING);
    }
    long now = time.toEpochMilli();
    Long resolved =
        last.resolved() != null && isWithin(DAY, last.resolved(), now) ? last.resolved() : null;
    Map<String, Told.Trouble> absent = new TreeMap<>(known(report, last));
    boolean send = report.action().isNews() && report.occasion() != DomainReport.Occasion.ROUTINE;
    Map<String, Told.Trouble> next = new TreeMap<>();
    for (Concern concern : report.concerns()) {
      Told.Trouble known = next.getOrDefault(concern.key(), absent.remove(concern.key()));
      send |=
          known == null
              || (concern.urgency() != Concern.Urgency.ONCE
                  && !isWithin(REMINDER, known.told(), now));
      next.put(
          concern.key(),
          new Told.Trouble(
              concern.urgency().name(),
              known == null ? now : known.told(),
              0,
              null,
              known == null ? resolved != null : known.relapsed()));
    }
    Set<String> present = Set.copyOf(next.keySet());

    Set<String> ended = new HashSet<>();
    for (Map.Entry<String, Told.Trouble> entry : absent.entrySet()) {
      boolean settled =
          entry.getKey().startsWith(Told.DIGEST)
              || report.settled().stream().anyMatch(entry.getKey()::startsWith);
      // A domain that was left alone may not have been looked at.
      Told.Trouble away =
          report.plan().isEmpty() ? entry.getValue() : oneRunLater(entry.getValue(), now);
      if (settled || hasStayedAway(away, now)) {
        ended.add(away.urgency());
        resolved = settled ? resolved : Long.valueOf(now);
      } else {
        next.put(entry.getKey(), away);
      }
    }
    send |= isOver(ended, next.values());
    if (send) {
      next.replaceAll(
          (key, it) ->
              present.contains(key)
                  ? new Told.Trouble(it.urgency(), now, 0, null, it.relapsed())
                  : it);
    }
    return new Due(send, new Told(next, resolved));
  }

  /** A start that lies far ahead comes from a wrong clock, and must not silence a channel. */
  private static boolean isWithin(long span, long start, long now) {
    return Math.abs(now - start) < span;
  }

  private static Told.Trouble oneRunLater(Told.Trouble it, long now) {
    return new Told.Trouble(
        it.urgency(),
        it.told(),
        Math.min(CLEAN_RUNS, it.cleanRuns() + 1),
        requireNonNullElse(it.awaySince(), now),
        it.relapsed());
  }

  private static boolean hasStayedAway(Told.Trouble it, long now) {
    return it.cleanRuns() >= CLEAN_RUNS
        && (!it.relapsed() || !isWithin(DAY, requireNonNullElse(it.awaySince(), now), now));
  }

  /** The end of one trouble is no news while another as urgent stands. */
  private static boolean isOver(Set<String> ended, Collection<Told.Trouble> left) {
    Set<String> standing = left.stream().map(Told.Trouble::urgency).collect(toSet());
    String alert = Concern.Urgency.ALERT.name();
    String lesser = Concern.Urgency.STANDING.name();
    return !standing.contains(alert)
        && (ended.contains(alert) || (ended.contains(lesser) && !standing.contains(lesser)));
  }

  /** Format 1 kept one digest of all that stood. If that still stands, all of it has been told. */
  private static Map<String, Told.Trouble> known(DomainReport report, Told last) {
    if (last.troubles().keySet().stream().noneMatch(key -> key.startsWith(Told.DIGEST))) {
      return last.troubles();
    }
    List<String> keys = new ArrayList<>();
    report.concerns().stream()
        .filter(it -> it.urgency() == Concern.Urgency.ALERT)
        .map(Concern::key)
        .sorted()
        .forEach(keys::add);
    report.pinned().ifPresent(number -> keys.add("pinned " + number));
    if (report.action() == Action.CHANGED) {
      report
          .plan()
          .ifPresent(plan -> plan.records().chain().forEach(record -> keys.add(record.text())));
    }
    Told.Trouble all = last.troubles().get(Told.DIGEST + Sha256.hex(String.join("\n", keys)));
    if (all == null) {
      return last.troubles();
    }
    Map<String, Told.Trouble> known = new TreeMap<>();
    report.concerns().stream()
        .filter(it -> it.urgency() != Concern.Urgency.ONCE)
        .forEach(it -> known.put(it.key(), all));
    return known;
  }
}
