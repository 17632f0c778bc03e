package spfflattener.bench;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import spfflattener.testing.Checkout;
import spfflattener.testing.Program;

/** The benchmarks; {@code bench/run} starts them. They print Markdown tables. */
public final class Bench {
  static final Duration DNS_DELAY = Duration.ofMillis(20);
  static final String LAUNCHER = Checkout.ROOT.resolve("spf-flattener").toString();

  /** The median wall time of some runs, with the last one's other figures. */
  record Measured(double seconds, long peakMegabytes, Program.Exit exit) {}

  private Bench() {}

  public static void main(String[] args) throws Exception {
    List<String> parts =
        args.length == 0
            ? List.of(
                "fleet",
                "update",
                "quiet",
                "lambda",
                "checks",
                "checks-slow",
                "library",
                "policyd",
                "flood",
                "usage",
                "lint",
                "peers")
            : List.of(args);
    for (String part : parts) {
      System.out.printf("%n## %s%n%n", part);
      switch (part) {
        case "fleet" -> FleetBench.ours();
        case "peers" -> FleetBench.peers(List.of(1, 100));
        case "peers-small" -> FleetBench.peers(List.of(1));
        case "update" -> UpdateBench.run();
        case "usage" -> UsageBench.run();
        case "lint" -> LintBench.run();
        case "quiet" -> AwsBench.quietRun();
        case "lambda" -> AwsBench.coldStart();
        case "checks", "checks-slow", "library", "policyd", "flood" -> Isolated.run(part);
        default ->
            throw new IllegalArgumentException(
                "the parts are fleet, peers, peers-small, update, quiet, lambda, checks,"
                    + " checks-slow, library, policyd, flood, usage and lint");
      }
    }
  }

  static Path folder() throws IOException {
    return Files.createTempDirectory(
        Files.createDirectories(Checkout.ROOT.resolve("target/bench")), "run");
  }

  static Program launcher(Path folder) {
    return new Program(folder).command(LAUNCHER);
  }

  /** Waits for a service that was started with {@code --port=0}. */
  static SocketAddress listening(Program.Running service) throws Exception {
    return new InetSocketAddress(
        InetAddress.getLoopbackAddress(),
        Integer.parseInt(service.awaitLog("127.0.0.1:([0-9]+)\n")));
  }

  static long peakMegabytes(Process process) throws IOException {
    String status = Files.readString(Path.of("/proc/" + process.pid() + "/status"));
    return Long.parseLong(status.replaceFirst("(?s).*VmHWM:\\s*([0-9]+).*", "$1")) / 1024;
  }

  /** Runs each task on a thread of its own, and joins their lists. */
  static <T> List<T> together(List<Callable<List<T>>> tasks) throws Exception {
    ExecutorService threads = Executors.newCachedThreadPool();
    try {
      List<T> all = new ArrayList<>();
      for (Future<List<T>> task : threads.invokeAll(tasks)) {
        all.addAll(task.get());
      }
      return all;
    } finally {
      threads.shutdownNow();
    }
  }

  /** Times whole processes; the step before each is not counted. */
  static Measured measure(
      Program program, Path folder, int runs, Callable<?> before, String... args) throws Exception {
    Path memory = folder.resolve("memory");
    program.under("/usr/bin/time", "-q", "-f", "%M", "-o", memory.toString());
    List<Double> seconds = new ArrayList<>();
    Program.Exit exit = null;
    for (int run = 0; run < runs; run++) {
      before.call();
      long start = System.nanoTime();
      try (Program.Running running = program.start(args)) {
        running.process().waitFor();
        seconds.add((System.nanoTime() - start) / 1e9);
        exit = running.finish();
        Files.delete(running.out());
      }
    }
    return new Measured(
        median(seconds), Long.parseLong(Files.readString(memory).strip()) / 1024, exit);
  }

  static double median(List<Double> values) {
    return values.stream().sorted().toList().get(values.size() / 2);
  }

  static void header(String... titles) {
    row((Object[]) titles);
    System.out.println("|---".repeat(titles.length) + "|");
  }

  static void row(Object... cells) {
    System.out.println(
        Stream.of(cells)
            .map(
                cell ->
                    cell instanceof Double real
                        ? String.format(Locale.ROOT, "%.2f", real)
                        : cell instanceof Number whole
                            ? String.format(Locale.ROOT, "%,d", whole.longValue())
                            : cell.toString())
            .collect(joining(" | ", "| ", " |")));
  }
}
