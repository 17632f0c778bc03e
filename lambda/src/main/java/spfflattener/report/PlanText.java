package spfflattener.report;

import static java.util.stream.Collectors.joining;

import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import spfflattener.decision.Plan;
import spfflattener.dns.DomainName;
import spfflattener.flatten.Policy;
import spfflattener.net.AddressSet;
import spfflattener.spf.Limits;
import spfflattener.text.Printable;

/** A run's outcome as a diff for the terminal. */
public final class PlanText {
  private static final int WIDTH = 100;

  private final Style style;
  // On a first run, a fleet prints the same senders' whole lists again and again.
  private final IdentityHashMap<AddressSet, String> additions = new IdentityHashMap<>();

  public PlanText(Style style) {
    this.style = style;
  }

  public String domain(DomainReport report) {
    return render(report, true);
  }

  /** For a mail, whose records follow in a block that can be pasted whole. */
  String withoutRecords(DomainReport report) {
    return render(report, false);
  }

  /** For a chat, which cuts a long text short. */
  String problemsFirst(DomainReport report) {
    StringBuilder out = heading(report);
    problems(report, out);
    warnings(report, out);
    report.plan().ifPresent(plan -> plan(plan, false, out));
    return out.toString();
  }

  private String render(DomainReport report, boolean recordTexts) {
    StringBuilder out = heading(report);
    report.plan().ifPresent(plan -> plan(plan, recordTexts, out));
    warnings(report, out);
    problems(report, out);
    return out.toString();
  }

  private StringBuilder heading(DomainReport report) {
    return new StringBuilder(report.changed() ? 8192 : 128)
        .append(style.bold(report.domain().toString()))
        .append(": ")
        .append(report.problems().isEmpty() ? "" : style.red(report.status()) + "; ")
        .append(report.phrase())
        .append('\n');
  }

  private void warnings(DomainReport report, StringBuilder out) {
    report.warnings().forEach(it -> line(out, style.yellow("warning: ") + Printable.line(it)));
  }

  private void problems(DomainReport report, StringBuilder out) {
    report
        .problems()
        .forEach(it -> line(out, style.red(it.label() + ": ") + Printable.line(it.describe())));
  }

  private void plan(Plan plan, boolean recordTexts, StringBuilder out) {
    for (Plan.SenderChange change : plan.senders()) {
      line(out, Printable.line(change.sender()));
      Policy added = change.added();
      out.append(
          added.live().isEmpty()
              ? additions.computeIfAbsent(added.addresses(), unused -> wrapped(added, true))
              : wrapped(added, true));
      out.append(wrapped(change.removed(), false));
    }
    if (!plan.records().changes().isEmpty()) {
      line(out, "records");
    }
    for (Plan.RecordChange change : plan.records().changes()) {
      String name = change.entry().name() + ".";
      String shown = recordTexts ? change.entry().zoneLine() : name;
      line(
          out,
          switch (change.edit()) {
            case CREATE -> "  " + style.green("+ ") + style.dim(shown);
            case UPDATE -> "  " + style.yellow("~ ") + style.dim(shown);
            case DELETE -> "  " + style.red("- ") + style.dim(name);
          });
    }
    for (Plan.Live live : plan.live()) {
      line(
          out,
          Printable.line(
              "stays live: "
                  + live.term().directive()
                  + ", for "
                  + live.sender()
                  + ": "
                  + live.term().reason()));
    }
    if (!plan.records().laterDeletions().isEmpty()) {
      line(out, "later runs delete: " + laterDeletions(plan));
    }
    line(out, "lookups: " + lookups(plan.lookups()));
    if (plan.records().pending()) {
      line(out, style.dim("later runs finish the rollout, once cached records have expired"));
    }
  }

  static String laterDeletions(Plan plan) {
    return plan.records().laterDeletions().stream()
        .map(DomainName::toString)
        .collect(joining(", "));
  }

  static String lookups(Plan.Lookups lookups) {
    String before = lookups.before() == lookups.after() ? "" : lookups.before() + " -> ";
    String unflattened =
        lookups.unflattened() == lookups.before()
            ? ""
            : " (" + lookups.unflattened() + " unflattened)";
    return before + lookups.after() + " of " + Limits.MAX_LOOKUPS + unflattened;
  }

  private String wrapped(Policy policy, boolean added) {
    StringBuilder out = new StringBuilder();
    List<String> words = policy.words();
    int next = 0;
    while (next < words.size()) {
      StringBuilder row = new StringBuilder(added ? "+ " : "- ").append(words.get(next++));
      while (next < words.size() && row.length() + words.get(next).length() + 6 <= WIDTH) {
        row.append("  ").append(words.get(next++));
      }
      line(out, "  " + (added ? style.green(row.toString()) : style.red(row.toString())));
    }
    return out.toString();
  }

  private static void line(StringBuilder out, String text) {
    out.append("  ").append(text).append('\n');
  }

  /** The closing line. */
  public String summary(RunReport run) {
    String tally = tally(run.domains());
    String mails =
        run.mailsSent() == 0 ? "" : " " + Printable.count(run.mailsSent(), "mail") + " sent.";
    String note =
        switch (run.mode()) {
          case DRY_RUN -> " Dry run: nothing was written.";
          case ADVISORY -> " Advisory run: DNS was not touched; --update-records publishes.";
          case UPDATE, FORCE_UPDATE -> "";
        };
    String posts =
        run.postsSent() == 0 ? "" : " " + Printable.count(run.postsSent(), "post") + " sent.";
    return style.bold(tally + ".") + mails + posts + note;
  }

  static String tally(List<DomainReport> domains) {
    Map<String, Integer> counts = new TreeMap<>();
    domains.forEach(domain -> counts.merge(domain.status(), 1, Integer::sum));
    return Printable.count(domains.size(), "domain")
        + ": "
        + counts.entrySet().stream()
            .map(it -> it.getValue() + " " + it.getKey())
            .collect(joining(", "));
  }
}
