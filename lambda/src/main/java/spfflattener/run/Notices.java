package spfflattener.run;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import spfflattener.report.Action;
import spfflattener.report.DomainReport;
import spfflattener.report.Problem;
import spfflattener.storage.DomainState;
import spfflattener.text.Sha256;

/**
 * Decides what the owner hears: news at once, standing trouble once and then daily, and its end.
 */
final class Notices {
  /** A little under a day, so that a daily schedule's jitter skips no reminder. */
  private static final Duration REMINDER = Duration.ofDays(1).minusMinutes(5);

  record Decision(boolean mail, Optional<DomainState.Notice> notice) {}

  private Notices() {}

  static Decision decide(DomainReport report, Optional<DomainState.Notice> last, Instant now) {
    if (report.action() == Action.DEFERRED) {
      return new Decision(false, last);
    }
    List<String> standing = standing(report);
    if (standing.isEmpty()) {
      return new Decision(report.action().isNews() || last.isPresent(), Optional.empty());
    }
    String fingerprint = Sha256.hex(String.join("\n", standing));
    boolean told =
        last.filter(
                it ->
                    it.fingerprint().equals(fingerprint)
                        && now.isBefore(it.mailed().plus(REMINDER)))
            .isPresent();
    return told && !report.action().isNews()
        ? new Decision(false, last)
        : new Decision(true, Optional.of(new DomainState.Notice(fingerprint, now)));
  }

  private static List<String> standing(DomainReport report) {
    List<String> keys =
        new ArrayList<>(report.problems().stream().map(Problem::key).sorted().toList());
    report.pinned().ifPresent(number -> keys.add("pinned " + number));
    if (report.action() == Action.CHANGED) {
      report.plan().ifPresent(plan -> plan.records().forEach(record -> keys.add(record.text())));
    }
    return keys;
  }
}
