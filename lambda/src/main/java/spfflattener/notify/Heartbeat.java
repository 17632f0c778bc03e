package spfflattener.notify;

import java.io.IOException;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import spfflattener.config.Confidential;
import spfflattener.decision.Action;
import spfflattener.decision.Mode;
import spfflattener.proxy.Proxies;
import spfflattener.report.Problem;
import spfflattener.report.RunReport;
import spfflattener.text.Printable;
import spfflattener.time.Timing;

/** Tells a monitor that a run went well. The monitor raises the alarm when it hears nothing. */
public record Heartbeat(
    Confidential url, Vault vault, Map<String, String> environment, Timing timing) {
  private static final String NAME = "the heartbeat";
  private static final int ATTEMPTS = 3;
  private static final Duration PAUSE = Duration.ofSeconds(1);

  /** Healthchecks answers these with HTTP 200, though it has not counted the call. */
  private static final Set<String> UNCOUNTED = Set.of("OK (not found)", "OK (rate limited)");

  /** Gives warnings: a monitor that is down is no failure of the run. */
  public List<String> after(RunReport run) {
    try {
      if (isDue(run)) {
        send();
      }
      return List.of();
    } catch (IOException e) {
      return List.of("the monitor has not heard of this run: " + Printable.cause(e));
    }
  }

  private static boolean isDue(RunReport run) {
    return run.mode() != Mode.DRY_RUN
        && run.errors().isEmpty()
        && run.domains().stream().anyMatch(it -> it.action() != Action.DEFERRED)
        && run.domains().stream()
            .noneMatch(it -> it.has(Problem.Kind.ERROR) || it.awaitsApproval());
  }

  private void send() throws IOException {
    SecretUrl monitor = new SecretUrl(NAME, vault.reveal(url), new Proxies(environment));
    SecretUrl.Reply reply = fetch(monitor);
    if (reply.status() / 100 != 2) {
      throw new IOException(NAME + " answered " + monitor.refusal(reply));
    }
    if (UNCOUNTED.contains(reply.body())) {
      throw new IOException(NAME + " answered " + Printable.quoted(reply.body()));
    }
  }

  /** A lost call would wake someone, so a fault that may pass earns further attempts. */
  private SecretUrl.Reply fetch(SecretUrl monitor) throws IOException {
    for (int attempt = 1; ; attempt++) {
      try {
        SecretUrl.Reply reply = monitor.call(HttpRequest.Builder::GET);
        if (reply.status() / 100 != 5 || isLast(attempt)) {
          return reply;
        }
      } catch (IOException e) {
        if (isLast(attempt)) {
          throw e;
        }
      }
      timing.pause(PAUSE);
    }
  }

  private boolean isLast(int attempt) {
    return attempt == ATTEMPTS || timing.windingDown();
  }
}
