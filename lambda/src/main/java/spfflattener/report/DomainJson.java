package spfflattener.report;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import spfflattener.decision.Event;
import spfflattener.decision.Plan;
import spfflattener.dns.DomainName;
import spfflattener.json.Omissible;

/** One domain in a run's JSON. */
public record DomainJson(
    String domain,
    String status,
    String action,
    boolean changed,
    List<SenderJson> senders,
    List<RecordChangeJson> recordChanges,
    List<RecordJson> records,
    Plan.@Nullable Lookups lookups,
    List<LiveJson> live,
    boolean pending,
    @Omissible @Nullable Long unprotectedFor,
    List<String> laterDeletions,
    @Nullable String anchor,
    @Nullable String anchorAt,
    boolean anchorReady,
    @Nullable Integer pinned,
    List<String> warnings,
    List<ProblemJson> holds,
    List<ProblemJson> errors) {

  record SenderJson(String sender, List<String> added, List<String> removed) {}

  record RecordChangeJson(String name, String change) {}

  record RecordJson(String name, long ttl, String text) {}

  record LiveJson(String term, String sender, int lookups, String reason) {}

  /** A hold or an error. */
  public record ProblemJson(
      @Nullable String sender,
      String message,
      @Omissible @Nullable String id,
      @Omissible @Nullable String until) {
    public static List<ProblemJson> of(DomainReport report, Problem.Kind kind) {
      return report.problems().stream()
          .filter(problem -> problem.kind() == kind)
          .map(
              it ->
                  new ProblemJson(
                      it.sender().orElse(null),
                      it.message(),
                      it.id().orElse(null),
                      it.until().map(HistoryReport::time).orElse(null)))
          .toList();
    }
  }

  static DomainJson of(DomainReport report) {
    Optional<Plan> plan = report.plan();
    return new DomainJson(
        report.domain().toString(),
        report.status(),
        report.action().label(),
        report.changed(),
        each(
            plan.map(Plan::senders),
            it -> new SenderJson(it.sender(), it.added().words(), it.removed().words())),
        each(
            plan.map(it -> it.records().changes()),
            it ->
                new RecordChangeJson(
                    it.entry().name().toString(), it.edit().name().toLowerCase(Locale.ROOT))),
        each(
            plan.map(it -> it.records().chain()),
            it -> new RecordJson(it.name().toString(), it.ttl(), it.text())),
        plan.map(Plan::lookups).orElse(null),
        each(
            plan.map(Plan::live),
            it ->
                new LiveJson(
                    it.term().directive().toString(),
                    it.sender(),
                    it.term().cost().lookups(),
                    it.term().reason())),
        plan.map(it -> it.records().pending()).orElse(false),
        plan.map(it -> it.records().unprotected()).filter(it -> it > 0).orElse(null),
        each(plan.map(it -> it.records().laterDeletions()), DomainName::toString),
        report.anchor().map(Event.Advice::record).orElse(null),
        report.anchor().map(it -> it.place().toString()).orElse(null),
        report.anchor().filter(Event.Advice::ready).isPresent(),
        report.pinned().isPresent() ? report.pinned().getAsInt() : null,
        report.warnings(),
        ProblemJson.of(report, Problem.Kind.HOLD),
        ProblemJson.of(report, Problem.Kind.ERROR));
  }

  private static <S, T> List<T> each(Optional<List<S>> items, Function<S, T> json) {
    return items.orElse(List.of()).stream().map(json).toList();
  }
}
