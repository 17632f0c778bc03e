package spfflattener.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import spfflattener.decision.Action;

/** Turns reports into mails: one for each domain, or one digest for many. */
public record Letters(String subject, String updateSubject) {
  public static final int MOST_SEPARATE = 10;

  /** A digest tells this many domains in full, and the rest in a line each, to stay deliverable. */
  private static final int MOST_IN_FULL = 50;

  public List<Letter> compose(List<DomainReport> reports) {
    return reports.size() > MOST_SEPARATE
        ? List.of(letter(reports))
        : reports.stream().map(report -> letter(List.of(report))).toList();
  }

  private Letter letter(List<DomainReport> reports) {
    List<DomainReport> ordered = urgentFirst(reports);
    int inFull = Math.min(MOST_IN_FULL, ordered.size());
    return new Letter(
        subjectFor(reports), text(ordered, inFull), ReportHtml.render(ordered, inFull, List.of()));
  }

  static List<DomainReport> urgentFirst(List<DomainReport> reports) {
    return reports.stream()
        .sorted(Comparator.comparing((DomainReport it) -> Headline.of(it).tone()).reversed())
        .toList();
  }

  public String subjectFor(List<DomainReport> reports) {
    String template = "[RESOLVED] SPF Records for {zone} are in order again.";
    if (reports.stream()
        .anyMatch(report -> report.problems().stream().anyMatch(Problem::needsAttention))) {
      template = "[ALERT] SPF Records for {zone} need attention.";
    } else if (reports.stream().anyMatch(report -> report.action() == Action.CHANGED)) {
      template = subject;
    } else if (reports.stream().anyMatch(report -> report.action().isNews())) {
      template = updateSubject;
    } else if (reports.stream().anyMatch(report -> report.pinned().isPresent())) {
      template = "[NOTICE] SPF Records for {zone} are still pinned.";
    } else if (reports.stream().anyMatch(report -> !report.problems().isEmpty())) {
      template = "[NOTICE] SPF Records for {zone} keep some addresses for now.";
    } else if (reports.stream().anyMatch(it -> it.occasion() == DomainReport.Occasion.ABANDONED)) {
      template = "[NOTICE] SPF Records for {zone} are no longer kept current.";
    } else if (reports.stream().anyMatch(report -> !report.concerns().isEmpty())) {
      template = "[NOTICE] SPF Records for {zone} have a new warning.";
    }
    return template.replace(
        "{zone}",
        reports.size() == 1 ? reports.get(0).domain().toString() : reports.size() + " domains");
  }

  /** For a chat: the verdict, and then each domain with what needs reading first. */
  public static List<String> paragraphs(List<DomainReport> reports) {
    Headline headline = Headline.of(reports);
    List<String> paragraphs =
        new ArrayList<>(List.of(headline.verdict() + " " + headline.advice()));
    PlanText plans = new PlanText(Style.PLAIN);
    urgentFirst(reports).stream()
        .limit(MOST_IN_FULL)
        .forEach(it -> paragraphs.add(plans.problemsFirst(it)));
    return paragraphs;
  }

  private static String text(List<DomainReport> reports, int inFull) {
    Headline headline = Headline.of(reports);
    PlanText plans = new PlanText(Style.PLAIN);
    StringBuilder text =
        new StringBuilder(headline.verdict()).append('\n').append(headline.advice()).append('\n');
    for (DomainReport report : reports.subList(0, inFull)) {
      text.append('\n').append(plans.withoutRecords(report));
      report
          .plan()
          .ifPresent(
              plan -> {
                text.append("\n; The records, in BIND form\n");
                plan.records()
                    .chain()
                    .forEach(record -> text.append(record.zoneLine()).append('\n'));
              });
    }
    text.append(inFull < reports.size() ? "\nIn short:\n" : "");
    reports
        .subList(inFull, reports.size())
        .forEach(
            report ->
                text.append(report.domain()).append(": ").append(report.status()).append('\n'));
    return text.toString();
  }
}
