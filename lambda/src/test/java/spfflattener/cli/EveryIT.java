package spfflattener.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import spfflattener.testing.AwsProxy;
import spfflattener.testing.Checkout;
import spfflattener.testing.DnsServer;
import spfflattener.testing.Moto;
import spfflattener.testing.Program;
import spfflattener.testing.WebhookServer;
import spfflattener.testing.Zone;

/** The jar with {@code --every} and a heartbeat. */
class EveryIT {
  private static final String RESTING = "the next run is at";

  @TempDir Path folder;
  private final Zone vendors = new Zone().spf("v.example", "ip4:192.0.2.1");
  private DnsServer dns;
  private WebhookServer monitor;

  @BeforeEach
  void start() throws IOException {
    dns = new DnsServer(vendors);
    monitor = new WebhookServer();
  }

  @AfterEach
  void stop() throws IOException {
    dns.close();
    monitor.close();
  }

  private String config(String domains, String settings) {
    return "{'sending domains': {%s}, 'resolvers': '%s', 'heartbeat': 'env:MONITOR', %s}"
        .formatted(domains, dns.address(), settings);
  }

  private void save(String config) throws IOException {
    Files.move(
        Files.writeString(folder.resolve("draft"), config),
        folder.resolve("spfs.json"),
        StandardCopyOption.ATOMIC_MOVE);
  }

  private Program jar() {
    return Program.jar(folder).env("MONITOR", monitor.url());
  }

  private static long runs(Program.Running process) throws IOException {
    return Files.readString(process.err()).lines().filter(it -> it.contains(RESTING)).count();
  }

  private static void awaitRuns(Program.Running process, int more) throws Exception {
    long wanted = runs(process) + more;
    Checkout.await("runs", () -> runs(process) >= wanted || !process.process().isAlive());
    assertThat(process.process().isAlive()).as(Files.readString(process.err())).isTrue();
  }

  private void awaitChain(String text) throws Exception {
    Path chain = folder.resolve("chain.zone");
    Checkout.await(text, () -> Files.exists(chain) && Files.readString(chain).contains(text));
  }

  @Test
  void itFollowsConfigAndDnsAndOutlivesTheirFaults() throws Exception {
    String inFile = "'provider': 'file:chain.zone', 'ttl': 0";
    try (Program.Running process = jar().start("-u", "--every", "1s", "--debug")) {
      process.awaitLog("(no such file)");
      save(config("'example.com': {'v.example': 'txt'}", inFile));
      awaitChain("192.0.2.1");
      vendors.spf("v.example", "ip4:192.0.2.1 ip4:192.0.2.9");
      awaitChain("192.0.2.9");

      vendors.fail("v.example", Zone.Fault.SERVFAIL);
      process.awaitLog("(error: example.com: sender v.example)");
      int beats = monitor.posts.size();
      assertThat(beats).isGreaterThanOrEqualTo(2);
      save("{'sending domains': {");
      process.awaitLog("(the JSON is cut off)");
      assertThat(monitor.posts).hasSize(beats);

      vendors.heal("v.example");
      save(config("'example.com': {'v.example': 'txt', '192.0.2.77': 'ip'}", inFile));
      awaitChain("192.0.2.77");
      Checkout.await("the heartbeat", () -> monitor.posts.size() > beats);
      process.process().destroy();
      Program.Exit exit = process.finish().expect(0);
      assertThat(exit.out() + exit.err()).doesNotContain(WebhookServer.TOKEN);
    }
  }

  @Test
  void aSignalEndsTheRestAtOnceAndAMonitorsFaultIsOnlyAWarning() throws Exception {
    save(config("'example.com': {'v.example': 'txt'}", "'provider': 'file:chain.zone'"));
    try (Program.Running process = jar().env("MONITOR", null).start("--json", "--every", "1d")) {
      awaitRuns(process, 1);
      process.process().destroy();
      Program.Exit exit = process.finish().expect(0);
      assertThat(exit.json().get("ok").asBoolean()).isTrue();
      assertThat(exit.json().at("/warnings/0").asText()).contains("env:MONITOR", "not set");
    }
  }

  @Test
  void aSignalBreaksNoDnsQuestion() throws Exception {
    dns.close();
    dns = new DnsServer(vendors, Duration.ofMillis(400));
    vendors.spf("v.example", "include:w.example").spf("w.example", "ip4:192.0.2.1");
    save(config("'example.com': {'v.example': 'txt'}", "'provider': 'file:chain.zone'"));
    try (Program.Running process = jar().start("-u", "--json", "--every", "1d")) {
      Checkout.await("a question", () -> !dns.drainQuestions().isEmpty());
      process.process().destroy();
      assertThat(process.finish().expect(0).json().get("ok").asBoolean()).isTrue();
    }
  }

  @Test
  void aSignalLetsTheChainUnderWayBeFinishedAndBeginsNoOther() throws Exception {
    vendors.spf("v.example", networks(60));
    save(config("'a.example': {'v.example': 'txt'}, 'b.example': {'v.example': 'txt'}", ""));
    CompletableFuture<Void> writing = new CompletableFuture<>();
    CompletableFuture<Void> signalled = new CompletableFuture<>();
    try (Moto moto = new Moto();
        AwsProxy aws = new AwsProxy(moto.url)) {
      String first = moto.zone("a.example");
      String second = moto.zone("b.example");
      aws.intercept(
          call -> {
            if (call.action().endsWith("ChangeResourceRecordSets")) {
              writing.complete(null);
              signalled.join();
            }
            return null;
          });
      Program jar = jar().env("AWS_ENDPOINT_URL", aws.url());
      try (Program.Running process = jar.start("-u", "--json", "--every", "1h")) {
        Checkout.await("a write", writing::isDone);
        process.process().destroy();
        process.awaitLog("(stopping)");
        signalled.complete(null);
        assertThat(process.finish().expect(0).json().findValuesAsText("status"))
            .containsExactly("updated", "deferred");
      } finally {
        signalled.complete(null);
      }
      assertThat(moto.quotedTexts(first)).containsKeys("spf0.a.example", "spf2.a.example");
      assertThat(moto.quotedTexts(second)).isEmpty();
      assertThat(jar.run("-u", "--json").expect(0).json().findValuesAsText("status"))
          .containsExactly("unchanged", "updated");

      // With the same emulator, which is slow to start.
      moto.putObject("bucket", "spfs.json", Files.readString(folder.resolve("spfs.json")));
      assertNoGrowth(jar, "-u", "-c", "s3://bucket/spfs.json", "-o", "s3://bucket/sums.json");
    }
  }

  private static String networks(int count) {
    return String.join(
        " ", Stream.iterate(0, i -> i + 2).limit(count).map(i -> "ip4:198.51.100." + i).toList());
  }

  /** A client that is left open keeps its threads. */
  private static void assertNoGrowth(Program jar, String... args) throws Exception {
    assumeTrue(Files.exists(Path.of("/proc/self/task")), "threads are counted on Linux only");
    try (Program.Running process =
        jar.start(Stream.concat(Stream.of(args), Stream.of("--every=1s")).toArray(String[]::new))) {
      Path tasks = Path.of("/proc/" + process.process().pid() + "/task");
      awaitRuns(process, 2);
      int early = tasks.toFile().list().length;
      awaitRuns(process, 5);
      assertThat(tasks.toFile().list()).hasSizeLessThan(early + 15);
    }
  }

  @Test
  void whatCannotBeRepeatedIsBadUsage() throws IOException {
    for (List<String> usage :
        List.of(
            List.of("--every=0s", "above 0"),
            List.of("--every=15", "such as 15m"),
            List.of("--every=1m --approve", "nobody has seen"),
            List.of("--every=1m --force-update", "rewrite every record"),
            List.of("--every=1m --test-notify", "sample each time"),
            List.of("--every=1m --dry-run --exit-code", "tells of one run"),
            List.of("--every=1m -c /dev/null", "not a regular file"),
            List.of("--every=1m -D example.com -d v.example:txtt", "txtt"))) {
      assertThat(jar().run(usage.get(0).split(" ", -1)).expect(2).err()).contains(usage.get(1));
    }
  }
}
