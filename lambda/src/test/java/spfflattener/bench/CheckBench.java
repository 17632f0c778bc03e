package spfflattener.bench;

import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spfflattener.net.Address;
import spfflattener.net.Family;
import spfflattener.testing.DnsServer;
import spfflattener.testing.LineClient;
import spfflattener.testing.Program;

/** Checks a second: {@code check} beside Debian's spfquery programs, and spfd under 200 clients. */
final class CheckBench {
  private static final int CHECKS = 20_000;
  private static final int CLIENTS = 200;
  private static final byte[] RESOLVER = {127, 53, 0, 1};

  private CheckBench() {}

  static void run() throws Exception {
    Fleet fleet = Fleet.of(3, false);
    List<String> vendors =
        fleet.senders().values().stream().flatMap(List::stream).distinct().toList();
    Random random = new Random(2);
    List<String> clients =
        random
            .ints(500, 11 << 24, 100 << 24)
            .mapToObj(bits -> new Address(Family.V4, 0, bits).toString())
            .toList();
    List<String> queries =
        IntStream.range(0, CHECKS)
            .mapToObj(
                i ->
                    clients.get(i % clients.size())
                        + " a@"
                        + vendors.get(random.nextInt(vendors.size()))
                        + " helo.example")
            .toList();
    Path folder = Bench.folder();
    Files.write(folder.resolve("queries"), queries);
    Bench.header("Program", "Checks", "Seconds", "Checks a second", "DNS queries", "Results");
    try (DnsServer dns = new DnsServer(fleet.zone())) {
      file(
          "spf-flattener check",
          Bench.launcher(folder),
          folder,
          dns,
          "check",
          "--resolver",
          dns.address(),
          "--file",
          "queries");
      daemon(folder, dns, queries);
    }
    Files.write(
        folder.resolve("queries4"), queries.stream().map(line -> line + " b@example.com").toList());
    Files.writeString(folder.resolve("resolv.conf"), "nameserver " + Address.of(RESOLVER) + "\n");
    // These two read only /etc/resolv.conf, so they get a mount namespace with one of ours.
    String isolate = "mount --bind resolv.conf /etc/resolv.conf && exec \"$@\"";
    try (DnsServer dns =
        new DnsServer(fleet.zone(), Duration.ZERO, InetAddress.getByAddress(RESOLVER), 53)) {
      for (List<String> peer :
          List.of(List.of("spfquery.pyspf", "queries4"), List.of("spfquery.libspf2", "queries"))) {
        if (Program.onPath(peer.get(0)).isEmpty()) {
          Bench.row(peer.get(0), "skipped: not installed");
        } else {
          file(
              peer.get(0),
              new Program(folder).command("unshare", "-m", "sh", "-c", isolate, "sh", peer.get(0)),
              folder,
              dns,
              "--file",
              peer.get(1));
        }
      }
    } catch (BindException e) {
      Bench.row("pyspf and libspf2", "skipped: port 53 and a mount namespace need root");
    }
  }

  private static void file(String name, Program program, Path folder, DnsServer dns, String... args)
      throws Exception {
    Bench.Measured measured = Bench.measure(program, folder, 1, dns::drainQuestions, args);
    row(
        name,
        measured.seconds(),
        dns,
        measured
            .exit()
            .out()
            .lines()
            .filter(line -> line.startsWith("Received-SPF: "))
            .map(line -> line.split(" ", 3)[1]));
  }

  private static void daemon(Path folder, DnsServer dns, List<String> queries) throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(CLIENTS);
    try (Program.Running spfd =
        Bench.launcher(folder).start("spfd", "--port=0", "--resolver", dns.address())) {
      SocketAddress address =
          new InetSocketAddress(
              InetAddress.getLoopbackAddress(),
              Integer.parseInt(spfd.awaitLog("127.0.0.1:([0-9]+)\n")));
      Queue<String> results = new ConcurrentLinkedQueue<>();
      CyclicBarrier connected = new CyclicBarrier(CLIENTS);
      List<Callable<Void>> clients = new ArrayList<>();
      for (int i = 0; i < CLIENTS; i++) {
        List<String> share = queries.subList(i * CHECKS / CLIENTS, (i + 1) * CHECKS / CLIENTS);
        clients.add(
            () -> {
              try (LineClient client = new LineClient(address)) {
                connected.await(1, TimeUnit.MINUTES);
                for (String query : share) {
                  results.add(
                      client
                          .ask(
                              "ip=%s\nsender=%s\nhelo=%s\n\n"
                                  .formatted((Object[]) query.split(" ", 3)))
                          .get(0)
                          .replace("result=", ""));
                }
              }
              return null;
            });
      }
      long start = System.nanoTime();
      for (Future<Void> client : threads.invokeAll(clients)) {
        client.get();
      }
      row(
          "spf-flattener spfd, " + CLIENTS + " clients",
          (System.nanoTime() - start) / 1e9,
          dns,
          results.stream());
    } finally {
      threads.shutdownNow();
    }
  }

  private static void row(String name, double seconds, DnsServer dns, Stream<String> results) {
    Map<String, Long> counts =
        results.collect(
            Collectors.groupingBy(
                it -> it.toLowerCase(Locale.ROOT), TreeMap::new, Collectors.counting()));
    long checks = counts.values().stream().mapToLong(it -> it).sum();
    Bench.row(
        name, checks, seconds, Math.round(checks / seconds), dns.drainQuestions().size(), counts);
  }
}
