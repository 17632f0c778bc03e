package spfflattener.bench;

import java.io.IOException;
import java.net.SocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spfflattener.testing.DnsServer;
import spfflattener.testing.LineClient;
import spfflattener.testing.Program;
import spfflattener.testing.Zone;

/** Checks a second: {@code check} beside Debian's spfquery programs, and spfd under 200 clients. */
final class CheckBench {
  private static final int RUNS = 5;
  private static final int CLIENTS = 200;
  private static final int SAMPLE = 5_000;
  private static final int FLOOD = 1_000_000;

  private record Contender(String name, List<String> command) {}

  private record Run(
      double seconds,
      double cpuSeconds,
      long peakMegabytes,
      int questions,
      Map<String, Long> results) {}

  private static final Contender OURS =
      new Contender(
          "spf-flattener check", List.of(Bench.LAUNCHER, "check", "--resolver", "127.0.0.1"));
  private static final Contender LIBSPF2 =
      new Contender("spfquery.libspf2", List.of("spfquery.libspf2"));
  private static final Contender PYSPF = new Contender("spfquery.pyspf", List.of("spfquery.pyspf"));

  private CheckBench() {}

  static void run() throws Exception {
    Program program = new Program(Bench.folder());
    Zone zone = Traffic.vendors().zone();
    Traffic regulars = Traffic.ofRegulars();
    Traffic strangers = Traffic.ofStrangers();
    header();
    try (DnsServer dns = Isolated.serve(zone, Duration.ZERO)) {
      compare(regulars.name(), regulars.mails(), program, dns, RUNS, OURS, LIBSPF2);
      compare(strangers.name(), strangers.mails(), program, dns, RUNS, OURS, LIBSPF2);
      // It wants a recipient too.
      List<String> sample =
          regulars.mails().stream().limit(SAMPLE).map(it -> it + " b@example.com").toList();
      compare(regulars.name(), sample, program, dns, 1, PYSPF);
      daemon(regulars, dns);
    }
  }

  static void onSlowDns() throws Exception {
    Program program = new Program(Bench.folder());
    Traffic strangers = Traffic.ofStrangers();
    header();
    try (DnsServer dns = Isolated.serve(Traffic.vendors().zone(), Bench.DNS_DELAY)) {
      compare(
          strangers.name() + ", slow DNS",
          strangers.mails().subList(0, SAMPLE),
          program,
          dns,
          1,
          OURS,
          LIBSPF2);
    }
  }

  /** Every sender is of another domain, with a record of its own, and the heap is small. */
  static void flood() throws Exception {
    Zone zone = new Zone();
    for (int i = 0; i < FLOOD; i++) {
      zone.spf(
          "d" + i + ".example",
          "ip4:192.0.2." + i % 250 + " ip6:2001:db8::/32 include:v.example -all");
    }
    zone.spf("v.example", "ip4:198.51.100.0/24 -all");
    List<String> lines =
        IntStream.range(0, FLOOD)
            .mapToObj(i -> "192.0.2.1 a@d" + i + ".example helo.example")
            .toList();
    Program program = new Program(Bench.folder()).env("SPF_FLATTENER_OPTS", "-Xmx64m");
    header();
    try (DnsServer dns = Isolated.serve(zone, Duration.ZERO)) {
      compare("new domains, 64 MB heap", lines, program, dns, 1, OURS);
    }
  }

  /** The programs take turns, so that a slow minute of the machine is slow for all. */
  private static void compare(
      String workload, List<?> lines, Program program, DnsServer dns, int runs, Contender... all)
      throws Exception {
    Path file =
        Files.write(
            Bench.folder().resolve("queries"), lines.stream().map(Object::toString).toList());
    List<Contender> present = new ArrayList<>();
    for (Contender contender : all) {
      if (contender.equals(OURS) || Program.onPath(contender.command().get(0)).isPresent()) {
        present.add(contender);
      } else {
        Bench.row(workload, contender.name(), "skipped: not installed");
      }
    }
    List<List<Run>> made = present.stream().<List<Run>>map(it -> new ArrayList<>()).toList();
    for (int run = 0; run < runs; run++) {
      for (int i = 0; i < present.size(); i++) {
        made.get(i).add(once(present.get(i), file, program, dns));
      }
    }
    for (int i = 0; i < present.size(); i++) {
      made.get(i).sort(Comparator.comparingDouble(Run::seconds));
      row(workload, present.get(i).name(), made.get(i).get(runs / 2));
    }
    Files.delete(file);
  }

  private static Run once(Contender contender, Path file, Program program, DnsServer dns)
      throws Exception {
    Path usage = file.resolveSibling("usage");
    program
        .command(contender.command().toArray(String[]::new))
        .under("/usr/bin/time", "-q", "-f", "%U %S %M", "-o", usage.toString());
    dns.drainQuestions();
    long start = System.nanoTime();
    try (Program.Running running = program.start("--file", file.toString())) {
      running.process().waitFor();
      double seconds = (System.nanoTime() - start) / 1e9;
      String[] used = Files.readString(usage).strip().split(" ", 3);
      return new Run(
          seconds,
          Double.parseDouble(used[0]) + Double.parseDouble(used[1]),
          Long.parseLong(used[2]) / 1024,
          dns.drainQuestions().size(),
          takeResults(running.out()));
    }
  }

  private static Map<String, Long> takeResults(Path output) throws IOException {
    try (Stream<String> lines = Files.lines(output)) {
      return Traffic.tally(
          lines
              .filter(line -> line.startsWith("Received-SPF: "))
              .map(line -> line.split(" ", 3)[1]));
    } finally {
      Files.delete(output);
    }
  }

  private static void daemon(Traffic traffic, DnsServer dns) throws Exception {
    try (Program.Running spfd =
        Bench.launcher(Bench.folder()).start("spfd", "--port=0", "--resolver", dns.address())) {
      SocketAddress address = Bench.listening(spfd);
      int each = traffic.mails().size() / CLIENTS;
      List<Callable<List<String>>> clients = new ArrayList<>();
      for (int i = 0; i < CLIENTS; i++) {
        List<Traffic.Mail> share = traffic.mails().subList(i * each, (i + 1) * each);
        clients.add(() -> ask(address, share));
      }
      dns.drainQuestions();
      long start = System.nanoTime();
      List<String> results = Bench.together(clients);
      double seconds = (System.nanoTime() - start) / 1e9;
      row(
          traffic.name(),
          "spf-flattener spfd, " + CLIENTS + " connections",
          new Run(
              seconds,
              spfd.process().info().totalCpuDuration().orElseThrow().toMillis() / 1e3,
              Bench.peakMegabytes(spfd.process()),
              dns.drainQuestions().size(),
              Traffic.tally(results.stream())));
    }
  }

  private static List<String> ask(SocketAddress spfd, List<Traffic.Mail> mails) throws IOException {
    List<String> results = new ArrayList<>();
    try (LineClient client = new LineClient(spfd)) {
      for (Traffic.Mail mail : mails) {
        String request =
            "ip=" + mail.ip() + "\nsender=" + mail.sender() + "\nhelo=" + mail.helo() + "\n\n";
        results.add(client.ask(request).get(0).replace("result=", ""));
      }
    }
    return results;
  }

  private static void header() {
    Bench.header(
        "Workload",
        "Program",
        "Checks",
        "Seconds",
        "Checks a second",
        "CPU seconds",
        "Peak MB",
        "DNS queries",
        "Results");
  }

  private static void row(String workload, String name, Run run) {
    long checks = run.results().values().stream().mapToLong(it -> it).sum();
    Bench.row(
        workload,
        name,
        checks,
        run.seconds(),
        Math.round(checks / run.seconds()),
        run.cpuSeconds(),
        run.peakMegabytes(),
        run.questions(),
        run.results());
  }
}
