package spfflattener.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.net.SocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Pattern;
import spfflattener.testing.DnsServer;
import spfflattener.testing.LineClient;
import spfflattener.testing.Program;
import spfflattener.testing.Zone;

/**
 * {@code policyd} beside Debian's policyd-spf, each as Postfix runs it: ours as one daemon, theirs
 * as a process for each connection.
 */
final class PolicydBench {
  private static final int CONNECTIONS = 20;
  private static final Duration WARM_UP = Duration.ofSeconds(5);
  private static final Duration FLAT_OUT = Duration.ofSeconds(5);
  private static final Duration STEADY = Duration.ofSeconds(20);

  /** With twenty connections, 100 requests a second: a pace that both can keep. */
  private static final Duration PACE = Duration.ofMillis(200);

  private static final String HANGS = "hangs.example";
  private static final Pattern ANSWERED = Pattern.compile("(?i)action=(prepend Received-SPF|550 )");

  @FunctionalInterface
  private interface Connection {
    List<String> ask(String request) throws IOException;
  }

  private final List<Traffic.Mail> mails = Traffic.ofStrangers().mails();
  private final AtomicInteger sent = new AtomicInteger();

  private PolicydBench() throws IOException {}

  static void run() throws Exception {
    Path folder = Bench.folder();
    Path settings = Files.writeString(folder.resolve("policyd-spf.conf"), "debugLevel = 0\n");
    Bench.header(
        "Program",
        "Replies a second",
        "Median ms, one domain hanging",
        "99th percentile ms",
        "Seconds for the hanging domain",
        "Peak MB");
    Zone zone = Traffic.vendors().zone().fail(HANGS, Zone.Fault.SILENCE);
    try (DnsServer dns = Isolated.serve(zone, Duration.ZERO)) {
      ours(folder, settings, dns);
      theirs(settings);
    }
  }

  private static void ours(Path folder, Path settings, DnsServer dns) throws Exception {
    try (Program.Running policyd =
        Bench.launcher(folder)
            .start("policyd", settings.toString(), "--port=0", "--resolver", dns.address())) {
      SocketAddress address = Bench.listening(policyd);
      List<Connection> connections = new ArrayList<>();
      while (connections.size() < 2 * CONNECTIONS) {
        connections.add(new LineClient(address)::ask);
      }
      new PolicydBench().measure("spf-flattener policyd", connections, List.of(policyd.process()));
    }
  }

  private static void theirs(Path settings) throws Exception {
    if (Files.notExists(Path.of("/usr/lib/python3/dist-packages/spf_engine"))) {
      Bench.row("policyd-spf", "skipped: python3-spf-engine is not installed");
      return;
    }
    List<Process> processes = new ArrayList<>();
    try {
      while (processes.size() < 2 * CONNECTIONS) {
        processes.add(
            new ProcessBuilder(
                    "/usr/bin/python3",
                    "-W",
                    "ignore",
                    "-c",
                    "from spf_engine.policyd_spf import main; main()",
                    settings.toString())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start());
      }
      new PolicydBench()
          .measure("policyd-spf", processes.stream().map(PolicydBench::pipes).toList(), processes);
    } finally {
      processes.forEach(Process::destroyForcibly);
    }
  }

  private static Connection pipes(Process process) {
    BufferedReader replies = process.inputReader(UTF_8);
    return request -> {
      process.getOutputStream().write(request.getBytes(UTF_8));
      process.getOutputStream().flush();
      return replies.lines().takeWhile(line -> !line.isEmpty()).toList();
    };
  }

  /**
   * Half of the connections ask about the vendors, and in the end the others about the dead domain.
   */
  private void measure(String name, List<Connection> all, List<Process> processes)
      throws Exception {
    List<Connection> healthy = all.subList(0, CONNECTIONS);
    load(all, WARM_UP, Duration.ZERO, false);
    long start = System.nanoTime();
    long rate =
        Math.round(
            load(healthy, FLAT_OUT, Duration.ZERO, false).size()
                * 1e9
                / (System.nanoTime() - start));
    FutureTask<List<Double>> hanging =
        new FutureTask<>(
            () -> load(all.subList(CONNECTIONS, all.size()), STEADY, Duration.ZERO, true));
    new Thread(hanging).start();
    List<Double> times = load(healthy, STEADY, PACE, false).stream().sorted().toList();
    double hung = Bench.median(hanging.get()) / 1000;
    long megabytes = 0;
    for (Process process : processes) {
      megabytes += Bench.peakMegabytes(process);
    }
    Bench.row(name, rate, Bench.median(times), times.get(times.size() * 99 / 100), hung, megabytes);
  }

  /** Gives each reply's milliseconds. At a pace, they count from when the request was due. */
  private List<Double> load(
      List<Connection> connections, Duration length, Duration pace, boolean hanging)
      throws Exception {
    long start = System.nanoTime();
    List<Callable<List<Double>>> clients = new ArrayList<>();
    for (Connection connection : connections) {
      long first = start + pace.toNanos() * (clients.size() + 1) / connections.size();
      clients.add(
          () -> {
            List<Double> times = new ArrayList<>();
            for (long due = first;
                due - start < length.toNanos();
                due = pace.isZero() ? System.nanoTime() : due + pace.toNanos()) {
              while (due - System.nanoTime() > 0) {
                LockSupport.parkNanos(due - System.nanoTime());
              }
              ask(connection, hanging);
              times.add((System.nanoTime() - due) / 1e6);
            }
            return times;
          });
    }
    return Bench.together(clients);
  }

  private void ask(Connection connection, boolean hanging) throws IOException {
    int number = sent.getAndIncrement();
    Traffic.Mail mail = mails.get(number % mails.size());
    List<String> reply =
        connection.ask(
            String.join(
                "\n",
                "request=smtpd_access_policy",
                "protocol_state=RCPT",
                "protocol_name=ESMTP",
                "client_address=" + mail.ip(),
                "client_name=unknown",
                "helo_name=" + mail.helo(),
                "sender=" + (hanging ? "a@" + HANGS : mail.sender()),
                "recipient=b@example.com",
                "instance=" + number,
                "\n"));
    if (reply.size() != 1 || !ANSWERED.matcher(reply.get(0)).lookingAt()) {
      throw new IOException("no check was made: " + reply);
    }
  }
}
