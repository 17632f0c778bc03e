package spfflattener.report;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import spfflattener.decision.Action;
import spfflattener.decision.Event;
import spfflattener.decision.Mode;
import spfflattener.decision.Outcome;
import spfflattener.decision.Plan;
import spfflattener.dns.DomainName;
import spfflattener.text.Printable;
import spfflattener.text.Sha256;

/** Puts one domain's events into words, and sorts them into warnings, problems and concerns. */
public final class Telling {
  private final Outcome outcome;
  private final Mode mode;
  private final List<String> warnings = new ArrayList<>();
  private final List<Problem> problems = new ArrayList<>();
  private final List<Concern> concerns = new ArrayList<>();
  private final List<String> settled = new ArrayList<>();

  private final List<String> approved = new ArrayList<>();
  private Optional<Event.Advice> advice = Optional.empty();
  private DomainReport.Occasion occasion = DomainReport.Occasion.USUAL;

  private Telling(Outcome outcome, Mode mode) {
    this.outcome = outcome;
    this.mode = mode;
  }

  public static DomainReport of(Outcome outcome, Mode mode) {
    Telling telling = new Telling(outcome, mode);
    Event.Listener listener =
        new Event.Listener(
            new SenderTelling(telling), new ChainTelling(telling), new AnchorTelling(telling));
    outcome.events().forEach(event -> event.tell(listener));
    telling.noteWhatStands();
    return new DomainReport(
        outcome.domain(),
        outcome.action(),
        outcome.plan(),
        List.copyOf(telling.warnings),
        List.copyOf(telling.problems),
        outcome.state().history().pinned(),
        telling.advice,
        List.copyOf(telling.concerns),
        List.copyOf(telling.settled),
        List.copyOf(telling.approved),
        telling.occasion);
  }

  private void noteWhatStands() {
    long unprotected = outcome.plan().map(it -> it.records().unprotected()).orElse(0L);
    if (unprotected > 0) {
      warn(
          "no record is large enough to carry this change past every cache, so some receivers may"
              + " fail good mail for up to "
              + Printable.count(unprotected, "second"));
    }
    settled.add("pinned ");
    outcome
        .state()
        .history()
        .pinned()
        .ifPresent(
            number -> concerns.add(new Concern("pinned " + number, Concern.Urgency.STANDING)));
    if (outcome.action() == Action.CHANGED) {
      String records =
          outcome.plan().stream()
              .flatMap(it -> it.records().chain().stream())
              .map(Plan.Entry::text)
              .collect(joining("\n"));
      // Advice that only follows a pool is the same advice, and gets the daily reminder.
      String which = occasion == DomainReport.Occasion.ROUTINE ? "of a pool" : Sha256.hex(records);
      concerns.add(new Concern("advice " + which, Concern.Urgency.STANDING));
    } else if (outcome.action() == Action.RECORDED || outcome.action().isNews()) {
      settled.add("advice ");
    }
  }

  DomainName domain() {
    return outcome.domain();
  }

  /** Advisory mode writes nothing, so what forbids a write is only a warning there. */
  void forbid(String reason) {
    if (mode == Mode.ADVISORY) {
      warn(reason);
    } else {
      fail("refusal", reason);
    }
  }

  /** A warning that holds only if the plan was carried out. */
  void warnOfPlan(String warning) {
    outcome.plan().ifPresent(unused -> warn(warning));
  }

  void advise(Event.Advice anchor) {
    advice = Optional.of(anchor);
  }

  void mark(DomainReport.Occasion other) {
    occasion = other;
  }

  void warn(String warning) {
    warnings.add(warning);
  }

  /** A warning that is worth a notice when it first appears. */
  void warnOnce(String key, String warning) {
    warnings.add(warning);
    concerns.add(new Concern(key, Concern.Urgency.ONCE));
  }

  void fail(String key, String message) {
    add(
        key,
        new Problem(
            Problem.Kind.ERROR, Optional.empty(), message, Optional.empty(), Optional.empty()));
  }

  void add(String key, Problem problem) {
    problems.add(problem);
    concerns.add(
        new Concern(key, problem.needsAttention() ? Concern.Urgency.ALERT : Concern.Urgency.ONCE));
  }

  void approve(String id, String keyPrefix) {
    approved.add(id);
    settled.add(keyPrefix);
  }
}
