package spfflattener.api;

import static org.assertj.core.api.Assertions.assertThat;
import static spfflattener.testing.Exported.inet;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import spfflattener.testing.DnsServer;
import spfflattener.testing.Zone;

/** The library's own DNS client, against servers on loopback. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class NameServersTest {
  private static final InetAddress CLIENT = inet("192.0.2.1");

  private final Zone zone =
      new Zone()
          .spf("example.com", "ip4:192.0.2.1 -all")
          .spf("example.org", "-all")
          .fail("silent.example", Zone.Fault.SILENCE);

  private static Spf.Builder asking(DnsServer... servers) {
    return Spf.builder()
        .nameServers(
            Stream.of(servers)
                .map(it -> new InetSocketAddress(InetAddress.getLoopbackAddress(), it.port()))
                .toArray(InetSocketAddress[]::new));
  }

  @Test
  void manyThreadsShareOneSmallCache() throws Exception {
    for (int i = 0; i < 100; i++) {
      zone.spf("d" + i + ".example", "a:h" + i + ".example -all")
          .set("h" + i + ".example", "A", "192.0.2." + i);
    }
    ExecutorService threads = Executors.newFixedThreadPool(16);
    try (DnsServer server = new DnsServer(zone);
        Spf spf = asking(server).cacheBytes(50_000).build()) {
      List<Callable<Result>> checks =
          IntStream.range(0, 2000)
              .<Callable<Result>>mapToObj(
                  i ->
                      () -> {
                        InetAddress client = inet("192.0.2." + (i % 100 + i % 3));
                        String sender = "a@d" + i % 100 + ".example";
                        return i % 2 == 0
                            ? spf.check(client, sender, "").result()
                            : spf.checkAsync(client, sender, "").get().result();
                      })
              .toList();
      List<Future<Result>> results = threads.invokeAll(checks);
      for (int i = 0; i < results.size(); i++) {
        assertThat(results.get(i).get()).isEqualTo(i % 3 == 0 ? Result.PASS : Result.FAIL);
      }
    } finally {
      threads.shutdown();
    }
  }

  @Test
  void aDependentActionMayBlockOnAnotherCheck() throws IOException {
    try (DnsServer server = new DnsServer(zone, Duration.ofMillis(100));
        Spf spf = asking(server).build()) {
      CompletableFuture<List<Result>> both =
          spf.checkAsync(CLIENT, "a@example.com", "")
              .thenApply(
                  first ->
                      List.of(
                          first.result(),
                          spf.checkAsync(CLIENT, "a@example.org", "").join().result()));
      assertThat(both.join()).containsExactly(Result.PASS, Result.FAIL);
    }
  }

  @Test
  void theNextServerIsAskedWhenOneFails() throws IOException {
    try (DnsServer broken = new DnsServer(new Zone().fail("example.com", Zone.Fault.SERVFAIL));
        DnsServer sound = new DnsServer(zone);
        Spf spf = asking(broken, sound).build()) {
      assertThat(spf.check(CLIENT, "a@example.com", "").result()).isEqualTo(Result.PASS);
    }
  }

  @Test
  void silenceEndsAtTheTimeLimit() throws IOException {
    try (DnsServer server = new DnsServer(zone);
        Spf spf = asking(server).timeLimit(Duration.ofMillis(200)).build()) {
      assertThat(spf.check(CLIENT, "a@silent.example", "").result()).isEqualTo(Result.TEMPERROR);
    }
  }

  @Test
  void neitherAnInterruptionNorClosingAnotherInstanceHarmsLaterChecks() throws IOException {
    try (DnsServer server = new DnsServer(zone);
        Spf spf = asking(server).build()) {
      Spf other = asking(server).build();
      CompletableFuture<Verdict> underWay = other.checkAsync(CLIENT, "a@silent.example", "");
      Thread.currentThread().interrupt();
      Verdict interrupted = spf.check(CLIENT, "a@silent.example", "");
      assertThat(Thread.interrupted()).isTrue();
      assertThat(interrupted.result()).isEqualTo(Result.TEMPERROR);
      other.close();
      assertThat(underWay.join()).hasToString("temperror (the checker is closed)");
      assertThat(spf.check(CLIENT, "a@example.com", "").result()).isEqualTo(Result.PASS);
    }
  }
}
