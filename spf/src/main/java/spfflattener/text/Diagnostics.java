package spfflattener.text;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Where the details go that a bug report needs.
 *
 * @param steps takes each DNS question and provider call, if anyone wants them
 * @param traces takes the lines of each internal error's stack trace
 */
public record Diagnostics(Optional<Consumer<String>> steps, Consumer<List<String>> traces) {
  public static final Diagnostics NONE = new Diagnostics(Optional.empty(), unused -> {});
  private static final int MOST_CAUSES = 8;

  /** Messages are left out of the trace, since a library's may quote a token or a webhook's URL. */
  public void crashed(Throwable error) {
    List<String> lines = new ArrayList<>();
    Stream.iterate(error, Objects::nonNull, Throwable::getCause)
        .limit(MOST_CAUSES)
        .forEach(
            it -> {
              lines.add((lines.isEmpty() ? "" : "caused by ") + it.getClass().getName());
              Stream.of(it.getStackTrace()).forEach(frame -> lines.add("  at " + frame));
            });
    traces.accept(lines);
  }
}
