package spfflattener.report;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import spfflattener.json.Json;

/** A run's outcome in the shape that {@code --json} prints and the Lambda returns. */
public final class RunJson {
  private RunJson() {}

  public static Json full(RunReport run) {
    return run(run, false).put("domains", Json.list(run.domains(), RunJson::domain)).build();
  }

  /** Only each domain's name and status, for a fleet whose full report is too large to return. */
  public static Json brief(RunReport run) {
    return run(run, true)
        .put("domains", Json.list(run.domains(), domain -> head(domain).build()))
        .build();
  }

  private static Json.Builder run(RunReport run, boolean truncated) {
    return Json.object()
        .put("ok", run.ok())
        .put("mode", run.mode().label())
        .put("mailsSent", run.mailsSent())
        .put("warnings", Json.texts(run.warnings()))
        .put("errors", Json.texts(run.errors()))
        .put("truncated", truncated);
  }

  public static Json.Builder head(DomainReport report) {
    return Json.object()
        .put("domain", report.domain().toString())
        .put("status", report.status())
        .put("action", report.action().label())
        .put("changed", report.changed());
  }

  private static Json domain(DomainReport report) {
    Optional<Plan> plan = report.plan();
    return head(report)
        .put("senders", Json.list(plan.map(Plan::senders).orElse(List.of()), RunJson::sender))
        .put(
            "recordChanges",
            Json.list(plan.map(Plan::recordChanges).orElse(List.of()), RunJson::recordChange))
        .put("records", Json.list(plan.map(Plan::records).orElse(List.of()), RunJson::record))
        .put("lookups", plan.map(it -> lookups(it.lookups())).orElse(Json.nothing()))
        .put("live", Json.list(plan.map(Plan::live).orElse(List.of()), RunJson::live))
        .put("pending", plan.map(Plan::pending).orElse(false))
        .put(
            "pinned",
            report.pinned().isPresent() ? Json.of(report.pinned().getAsInt()) : Json.nothing())
        .put("warnings", Json.texts(report.warnings()))
        .put("holds", problems(report, Problem.Kind.HOLD))
        .put("errors", problems(report, Problem.Kind.ERROR))
        .build();
  }

  public static Json problems(DomainReport report, Problem.Kind kind) {
    return Json.list(
        report.problems().stream().filter(problem -> problem.kind() == kind).toList(),
        problem ->
            Json.object()
                .put("sender", problem.sender().map(Json::of).orElse(Json.nothing()))
                .put("message", problem.message())
                .build());
  }

  private static Json sender(Plan.SenderChange change) {
    return Json.object()
        .put("sender", change.sender())
        .put("added", Json.texts(Plan.words(change.added())))
        .put("removed", Json.texts(Plan.words(change.removed())))
        .build();
  }

  private static Json recordChange(Plan.RecordChange change) {
    return Json.object()
        .put("name", change.entry().name().toString())
        .put("change", change.kind().name().toLowerCase(Locale.ROOT))
        .build();
  }

  private static Json record(Plan.Entry entry) {
    return Json.object()
        .put("name", entry.name().toString())
        .put("ttl", entry.ttl())
        .put("text", entry.text())
        .build();
  }

  private static Json lookups(Plan.Lookups lookups) {
    return Json.object()
        .put("before", lookups.before())
        .put("after", lookups.after())
        .put("unflattened", lookups.unflattened())
        .build();
  }

  private static Json live(Plan.Live live) {
    return Json.object()
        .put("term", live.term().directive().toString())
        .put("sender", live.sender())
        .put("lookups", live.term().cost().lookups())
        .put("reason", live.term().reason())
        .build();
  }
}
