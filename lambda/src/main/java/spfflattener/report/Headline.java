package spfflattener.report;

import java.time.Instant;
import java.util.Comparator;
import java.util.List;

/** A report's one-line verdict, and what its reader should do. */
record Headline(Tone tone, String verdict, String advice) {
  /** In order of urgency. */
  enum Tone {
    GOOD,
    ATTENTION,
    BAD
  }

  private static final String NOTHING = "There is nothing to do.";

  static Headline of(DomainReport report) {
    String domain = report.domain().toString();
    String published = report.action().isNews() ? " Other changes were published." : "";
    if (report.occasion() == DomainReport.Occasion.ABANDONED) {
      return new Headline(
          Tone.ATTENTION,
          "The SPF records of " + domain + " are no longer kept current.",
          "Please read the warning below.");
    }
    if (report.has(Problem.Kind.ERROR)) {
      boolean senders = report.problems().stream().allMatch(it -> it.sender().isPresent());
      String state =
          report.plan().isEmpty()
              ? "The SPF records of " + domain + " could not be brought up to date."
              : senders
                  ? "A sender of " + domain + " is failing; the others are kept current."
                  : "The SPF set-up of " + domain + " needs attention.";
      return new Headline(
          Tone.BAD,
          state + published,
          "Fix the cause below. Every run tries again, and you will hear when it is over.");
    }
    if (report.has(Problem.Kind.HOLD) && !report.awaitsApproval()) {
      Instant end =
          report.problems().stream()
              .flatMap(it -> it.until().stream())
              .max(Comparator.naturalOrder())
              .orElseThrow();
      return new Headline(
          Tone.GOOD,
          "A sender of "
              + domain
              + " has given up many addresses, which are kept for now."
              + published,
          "Nothing needs doing. They go at "
              + HistoryReport.time(end)
              + ", unless the sender names them again.");
    }
    if (report.has(Problem.Kind.HOLD)) {
      return new Headline(
          Tone.ATTENTION,
          "A change to " + domain + " is held for your approval." + published,
          "Check with the vendor that the change below is theirs. Approve it only then.");
    }
    if (report.pinned().isPresent()) {
      return new Headline(
          Tone.ATTENTION,
          domain + " is pinned to an earlier policy.",
          "Vendors' changes are not followed until you run: spf-flattener rollback "
              + domain
              + " --resume");
    }
    String rest = report.warnings().isEmpty() ? NOTHING : "Please read the warnings below.";
    return switch (report.action()) {
      case CHANGED ->
          new Headline(
              Tone.ATTENTION,
              "The SPF records of " + domain + " are out of date.",
              "Run spf-flattener --update-records, or publish the records below yourself.");
      case UPDATED ->
          new Headline(Tone.GOOD, "The SPF records of " + domain + " were updated.", rest);
      case REPAIRED ->
          new Headline(
              Tone.ATTENTION,
              "The SPF records of "
                  + domain
                  + " were changed from outside, and have been repaired.",
              "Find out who edited them. To authorise an address, add it to the config.");
      case REWRITTEN ->
          new Headline(
              Tone.GOOD,
              "The SPF records of " + domain + " were rewritten; nothing had changed.",
              rest);
      case DEFERRED, SKIPPED ->
          new Headline(
              Tone.ATTENTION, domain + " was not reached in time.", "The next run starts with it.");
      case RECORDED ->
          new Headline(
              Tone.GOOD,
              "The policy of " + domain + " is recorded.",
              "If DNS does not hold the records below yet, publish them.");
      case UNCHANGED, TIDIED ->
          new Headline(Tone.GOOD, "The SPF records of " + domain + " are in order.", rest);
    };
  }

  static Headline of(List<DomainReport> reports) {
    if (reports.size() == 1) {
      return of(reports.get(0));
    }
    Tone tone =
        reports.stream()
            .map(report -> of(report).tone())
            .max(Comparator.naturalOrder())
            .orElse(Tone.GOOD);
    return new Headline(
        tone,
        "SPF report for " + PlanText.tally(reports) + ".",
        tone == Tone.GOOD ? NOTHING : "The domains that need you come first.");
  }
}
