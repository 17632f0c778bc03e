package spfflattener.report;

import static java.util.stream.Collectors.joining;

import com.samskivert.mustache.Template;
import java.util.List;
import java.util.stream.IntStream;
import spfflattener.decision.Plan;
import spfflattener.spf.Limits;
import spfflattener.text.Printable;

/** The HTML of mails and of {@code --report}. The template escapes every value. */
public final class ReportHtml {
  record Page(
      String verdict,
      String advice,
      String colour,
      String tint,
      List<String> errors,
      List<Chapter> sections,
      List<Brief> briefs,
      boolean hasBriefs) {}

  record Chapter(
      String domain,
      String status,
      List<Note> problems,
      List<String> warnings,
      List<Details> details) {}

  record Note(String label, String text) {}

  record Details(
      String lookups,
      List<String> bar,
      List<Change> changes,
      boolean hasChanges,
      List<Note> live,
      boolean pending,
      List<String> laterDeletions,
      String records) {}

  record Change(String sender, List<String> added, List<String> removed) {}

  record Brief(String domain, String status) {}

  private static final String GREEN = "#1a7f37";
  private static final String AMBER = "#9a6700";
  private static final String RED = "#cf222e";

  private static final Template TEMPLATE = Templates.compile(ReportHtml.class, "report.html");

  private ReportHtml() {}

  public static String render(RunReport run) {
    return render(Letters.urgentFirst(run.domains()), run.domains().size(), run.errors());
  }

  static String render(List<DomainReport> reports, int inFull, List<String> errors) {
    Headline headline =
        errors.isEmpty()
            ? Headline.of(reports)
            : new Headline(
                Headline.Tone.BAD,
                "The run did not finish cleanly.",
                "Fix the cause below, then run again.");
    Page page =
        new Page(
            headline.verdict(),
            headline.advice(),
            switch (headline.tone()) {
              case GOOD -> GREEN;
              case ATTENTION -> AMBER;
              case BAD -> RED;
            },
            switch (headline.tone()) {
              case GOOD -> "#dafbe1";
              case ATTENTION -> "#fff8c5";
              case BAD -> "#ffebe9";
            },
            errors.stream().map(Printable::line).toList(),
            reports.subList(0, inFull).stream().map(ReportHtml::section).toList(),
            reports.subList(inFull, reports.size()).stream()
                .map(it -> new Brief(it.domain().toString(), it.status()))
                .toList(),
            inFull < reports.size());
    return TEMPLATE.execute(page);
  }

  private static Chapter section(DomainReport report) {
    return new Chapter(
        report.domain().toString(),
        report.phrase(),
        report.problems().stream()
            .map(
                it ->
                    new Note(
                        it.kind() == Problem.Kind.HOLD ? "Held" : "Error",
                        Printable.line(it.describe())))
            .toList(),
        report.warnings().stream().map(Printable::line).toList(),
        report.plan().stream().map(ReportHtml::details).toList());
  }

  private static Details details(Plan plan) {
    int used = plan.lookups().after();
    String colour =
        used > Limits.MAX_LOOKUPS ? RED : used >= Limits.MAX_LOOKUPS - 1 ? AMBER : GREEN;
    return new Details(
        PlanText.lookups(plan.lookups()).replace("->", "\u2192"),
        IntStream.range(0, Limits.MAX_LOOKUPS)
            .mapToObj(i -> i < used ? colour : "#d8dee4")
            .toList(),
        plan.senders().stream()
            .map(
                it ->
                    new Change(
                        Printable.line(it.sender()), it.added().words(), it.removed().words()))
            .toList(),
        !plan.senders().isEmpty(),
        plan.live().stream()
            .map(
                it ->
                    new Note(
                        it.term().directive().toString(),
                        Printable.line(it.sender() + ": " + it.term().reason())))
            .toList(),
        plan.records().pending(),
        plan.records().laterDeletions().isEmpty()
            ? List.of()
            : List.of(PlanText.laterDeletions(plan)),
        plan.records().chain().stream().map(Plan.Entry::zoneLine).collect(joining("\n")));
  }
}
