package spfflattener.cli;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import spfflattener.config.ConfigException;
import spfflattener.dns.client.DnsClient;
import spfflattener.time.Timing;

/** {@code --every}: repeats a run until the process is told to stop. */
final class Repetition {
  /** One run, from reading the config to printing the outcome. */
  @FunctionalInterface
  interface Run {
    void make(Timing timing) throws ConfigException, IOException;
  }

  /** Lets a person's command take the lock, even if runs last longer than the interval. */
  private static final Duration SHORTEST_REST = Duration.ofMillis(500);

  private final Duration interval;
  private final Terminal terminal;
  private final CountDownLatch stop = new CountDownLatch(1);
  private final CompletableFuture<Integer> status = new CompletableFuture<>();

  Repetition(Duration interval, Terminal terminal) {
    this.interval = interval;
    this.terminal = terminal;
  }

  int repeat(Run run) throws InterruptedException {
    DnsClient.outlastShutdown();
    Runtime.getRuntime().addShutdownHook(new Thread(this::windDown, "stop"));
    try {
      Duration rest;
      do {
        long start = System.nanoTime();
        attempt(run);
        // Returns the run's memory, and ends its HTTP clients, which Java 17 cannot close.
        System.gc();
        rest = interval.minusNanos(System.nanoTime() - start);
      } while (!isStoppedWithin(Collections.max(List.of(rest, SHORTEST_REST))));
      status.complete(Commands.OK);
      return Commands.OK;
    } finally {
      // Only an Error, such as lack of memory, gets here first. A supervisor must see that one.
      status.complete(Commands.FAILED);
    }
  }

  private void attempt(Run run) {
    try {
      run.make(Timing.system(Instant.MAX).stoppedWhen(this::isStopped));
    } catch (ConfigException | IOException | RuntimeException e) {
      terminal.logFailure(e);
    }
  }

  private boolean isStopped() {
    return stop.getCount() == 0;
  }

  private boolean isStoppedWithin(Duration rest) throws InterruptedException {
    if (!isStopped()) {
      terminal.log(
          "info", "the next run is at " + Instant.now().plus(rest).truncatedTo(ChronoUnit.SECONDS));
    }
    return stop.await(rest.toMillis(), TimeUnit.MILLISECONDS);
  }

  /** Being told to stop is no failure, but the JVM would report the signal as one. */
  private void windDown() {
    boolean running = !status.isDone();
    stop.countDown();
    if (running) {
      terminal.log("info", "stopping, once any write under way is finished");
    }
    Runtime.getRuntime().halt(status.join());
  }
}
