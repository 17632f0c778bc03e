package spfflattener.report;

import java.io.ByteArrayOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.function.Function;
import spfflattener.json.Documents;

/** A run's outcome in the shape that {@code --json} prints and the Lambda returns. */
public record RunJson<D>(
    boolean ok,
    String mode,
    int mailsSent,
    int postsSent,
    List<String> warnings,
    List<String> errors,
    boolean truncated,
    List<D> domains) {

  /** What is told of each domain when a fleet's full report is too large. */
  public record BriefJson(String domain, String status, String action, boolean changed) {
    static BriefJson of(DomainReport report) {
      return new BriefJson(
          report.domain().toString(), report.status(), report.action().label(), report.changed());
    }
  }

  public static RunJson<DomainJson> full(RunReport run) {
    return of(run, false, DomainJson::of);
  }

  public static RunJson<BriefJson> brief(RunReport run) {
    return of(run, true, BriefJson::of);
  }

  /** The full form, or the brief one where that would take more than the given bytes. */
  public static byte[] within(RunReport run, int maxBytes) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    OutputStream bounded =
        new FilterOutputStream(bytes) {
          @Override
          public void write(byte[] more, int from, int count) throws IOException {
            if (bytes.size() + count >= maxBytes) {
              throw new IOException("too large");
            }
            bytes.write(more, from, count);
          }
        };
    try {
      Documents.streamCompact(full(run), bounded);
      return bytes.toByteArray();
    } catch (IOException tooLarge) {
      return Documents.compact(brief(run));
    }
  }

  private static <D> RunJson<D> of(
      RunReport run, boolean truncated, Function<DomainReport, D> each) {
    return new RunJson<>(
        run.ok(),
        run.mode().label(),
        run.mailsSent(),
        run.postsSent(),
        run.warnings(),
        run.errors(),
        truncated,
        Documents.lazily(run.domains(), each));
  }
}
