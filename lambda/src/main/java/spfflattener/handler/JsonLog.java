package spfflattener.handler;

import java.io.PrintStream;
import java.time.Clock;
import java.util.List;
import java.util.stream.Stream;
import spfflattener.json.Json;
import spfflattener.json.JsonWriter;
import spfflattener.report.Action;
import spfflattener.report.DomainReport;
import spfflattener.report.Problem;
import spfflattener.report.RunJson;
import spfflattener.report.RunReport;

/** Log lines in JSON, and metrics in CloudWatch's embedded format. */
record JsonLog(PrintStream out, Clock clock, String function, String requestId) {
  void message(String level, String message) {
    write(level, Json.object().put("message", message));
  }

  void run(RunReport run) {
    run.warnings().forEach(warning -> message("WARN", warning));
    for (DomainReport domain : run.domains()) {
      // Quiet domains are left out: a fleet's would be most of the bill.
      if (domain.action() != Action.UNCHANGED
          || !domain.problems().isEmpty()
          || !domain.warnings().isEmpty()) {
        String level =
            domain.has(Problem.Kind.ERROR)
                ? "ERROR"
                : domain.problems().isEmpty() && domain.warnings().isEmpty() ? "INFO" : "WARN";
        write(
            level,
            RunJson.head(domain)
                .put("warnings", Json.texts(domain.warnings()))
                .put("holds", RunJson.problems(domain, Problem.Kind.HOLD))
                .put("errors", RunJson.problems(domain, Problem.Kind.ERROR)));
      }
    }
    run.errors().forEach(error -> message("ERROR", error));
    Json directive =
        Json.object()
            .put("Namespace", RunMetric.NAMESPACE)
            .put("Dimensions", Json.list(List.of(List.of(RunMetric.DIMENSION)), Json::texts))
            .put(
                "Metrics",
                Json.list(
                    List.of(RunMetric.values()),
                    metric ->
                        Json.object()
                            .put("Name", metric.metricName())
                            .put("Unit", "Count")
                            .build()))
            .build();
    Json.Builder line =
        Json.object()
            .put(
                "_aws",
                Json.object()
                    .put("Timestamp", clock.millis())
                    .put("CloudWatchMetrics", Json.list(List.of(directive), it -> it))
                    .build())
            .put(RunMetric.DIMENSION, function)
            .put("message", "run finished")
            .put("mode", run.mode().label())
            .put("domains", run.domains().size());
    Stream.of(RunMetric.values()).forEach(metric -> line.put(metric.metricName(), metric.of(run)));
    write("INFO", line);
  }

  private void write(String level, Json.Builder line) {
    out.writeBytes(
        JsonWriter.compact(
            line.put("level", level)
                .put("timestamp", clock.instant().toString())
                .put("requestId", requestId)
                .build()));
    out.flush();
  }
}
