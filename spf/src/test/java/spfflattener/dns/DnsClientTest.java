package spfflattener.dns;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spfflattener.dns.client.DnsClient;
import spfflattener.testing.Checkout;
import spfflattener.testing.DnsServer;
import spfflattener.testing.Spf;
import spfflattener.testing.Zone;

class DnsClientTest {
  private static final DomainName NAME = DomainName.of("v.example");
  private final Zone zone = new Zone().spf("v.example", "-all");

  private static Answer ask(String name, RecordType type, DnsServer... servers) throws IOException {
    try (DnsClient dns =
        DnsClient.open(Stream.of(servers).map(DnsServer::spec).toList(), Duration.ofMillis(2500))) {
      return dns.lookup(DomainName.of(name), type);
    }
  }

  private static List<String> texts(Answer answer) {
    return ((Answer.Data) answer).texts();
  }

  @Test
  void tellsDataFromNoDataFromNoName() throws IOException {
    zone.add("bytes.example", "TXT", List.of("a\"b\\", "\u00e9c"));
    try (DnsServer server = new DnsServer(zone)) {
      assertThat(texts(ask("bytes.example", RecordType.TXT, server)))
          .containsExactly("a\"b\\\u00e9c");
      assertThat(ask("v.example", RecordType.A, server)).isEqualTo(new Answer.NoData(300));
      assertThat(ask("gone.example", RecordType.A, server)).isEqualTo(new Answer.NoSuchName(300));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "SERVFAIL, SERVFAIL from 127.0.0.1",
    "SILENCE, no answer from 127.0.0.1",
    "REFERRAL, a referral"
  })
  void failsOverAndNeverTakesAFailureForAbsence(Zone.Fault fault, String reason)
      throws IOException {
    try (DnsServer bad = new DnsServer(new Zone().fail("v.example", fault));
        DnsServer good = new DnsServer(zone)) {
      assertThat(texts(ask("v.example", RecordType.TXT, bad, good))).containsExactly("v=spf1 -all");
      assertThat(((Answer.Failure) ask("v.example", RecordType.TXT, bad)).reason())
          .contains(reason);
    }
  }

  @Test
  void aSilentServerIsNotAskedFirstAgain() throws IOException {
    try (DnsServer silent = new DnsServer(new Zone().fail("v.example", Zone.Fault.SILENCE));
        DnsServer good = new DnsServer(zone);
        DnsClient dns =
            DnsClient.open(List.of(silent.spec(), good.spec()), Duration.ofMillis(2500))) {
      dns.lookup(NAME, RecordType.TXT);
      dns.lookup(NAME, RecordType.A);
      assertThat(silent.drainQuestions()).containsExactly("udp v.example TXT");
    }
  }

  @Test
  void aSlowServerGetsLongerEachTime() throws IOException {
    try (DnsServer slow = new DnsServer(zone, Duration.ofMillis(700))) {
      assertThat(texts(ask("v.example", RecordType.TXT, slow))).containsExactly("v=spf1 -all");
    }
  }

  @Test
  void usesEdnsThenTcp() throws IOException {
    zone.spf("medium.example", Spf.scattered(0, 50)).spf("long.example", Spf.scattered(0, 200));
    try (DnsServer server = new DnsServer(zone)) {
      assertThat(texts(ask("medium.example", RecordType.TXT, server))).hasSize(1);
      assertThat(texts(ask("long.example", RecordType.TXT, server)))
          .containsExactly("v=spf1 " + Spf.scattered(0, 200));
      assertThat(server.drainQuestions())
          .containsExactly(
              "udp medium.example TXT", "udp long.example TXT", "tcp long.example TXT");
    }
  }

  @Test
  void aConnectionThatDiedSilentlyIsNotUsedAgain() throws IOException {
    zone.spf("long.example", Spf.scattered(0, 200));
    try (DnsServer server = new DnsServer(zone)) {
      server.forgetsConnections = true;
      for (int run = 0; run < 3; run++) {
        assertThat(ask("long.example", RecordType.TXT, server)).isInstanceOf(Answer.Data.class);
      }
    }
  }

  @Test
  void followsAliasesButNotForEver() throws IOException {
    zone.set("alias.example", "CNAME", "v.example.").set("loop.example", "CNAME", "loop.example.");
    try (DnsServer server = new DnsServer(zone)) {
      assertThat(texts(ask("alias.example", RecordType.TXT, server)))
          .containsExactly("v=spf1 -all");
      assertThat(ask("loop.example", RecordType.TXT, server)).isInstanceOf(Answer.Failure.class);
    }
  }

  @Test
  void answersThousandsOfQuestionsAtOnceEachAskedOnce() throws IOException {
    try (DnsServer server = new DnsServer(zone);
        DnsClient client = DnsClient.open(List.of(server.spec()))) {
      MemoDns dns = new MemoDns(client);
      List<CompletableFuture<Answer>> answers =
          IntStream.range(0, 3000)
              .mapToObj(
                  i ->
                      dns.ask(
                          new Question(DomainName.of("n" + i % 1500 + ".example"), RecordType.TXT)))
              .toList();
      assertThat(answers).allMatch(answer -> answer.join() instanceof Answer.NoSuchName);
      assertThat(Set.copyOf(server.drainQuestions())).hasSize(1500);
    }
  }

  @Test
  void readsZoneFilesWithWildcards(@TempDir Path folder) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("z"),
            "$ORIGIN example.\nv TXT ( \"v=spf1\"\n \" -all\" )\n*.w A 192.0.2.1\nalias CNAME v\n");
    try (DnsClient dns = DnsClient.open(List.of(new ResolverSpec.ZoneFile(file)))) {
      assertThat(texts(dns.lookup(DomainName.of("alias.example"), RecordType.TXT)))
          .containsExactly("v=spf1 -all");
      assertThat(dns.pointsTo(DomainName.of("a.b.w.example"), Spf.ip("192.0.2.1"))).isTrue();
      assertThat(dns.lookup(DomainName.of("x.example"), RecordType.A))
          .isInstanceOf(Answer.NoSuchName.class);
    }
    Files.writeString(file, "v.example. TXT \"ok\"\nv.example. A nonsense\n");
    assertThatThrownBy(() -> DnsClient.open(List.of(new ResolverSpec.ZoneFile(file))))
        .hasMessageContaining(file + ": line 2");
  }

  @Test
  void aDomainThatHangsLeavesSocketsForTheOthers() throws Exception {
    List<DomainName> dead =
        IntStream.range(0, 1000).mapToObj(i -> DomainName.of("n" + i + ".hangs.example")).toList();
    dead.forEach(name -> zone.fail(name.toString(), Zone.Fault.SILENCE));
    zone.spf("alive.example", "-all");
    try (DnsServer server = new DnsServer(zone);
        DnsClient dns = DnsClient.open(List.of(server.spec()), Duration.ofMinutes(5))) {
      List<CompletableFuture<Answer>> hanging =
          dead.stream().map(name -> dns.ask(new Question(name, RecordType.A))).toList();
      // Lest the burst fill the server's socket, and the next question be lost.
      AtomicInteger seen = new AtomicInteger();
      Checkout.await("the questions", () -> seen.addAndGet(server.drainQuestions().size()) >= 200);
      assertThat(dns.ask(new Question(DomainName.of("alive.example"), RecordType.TXT)))
          .succeedsWithin(Duration.ofSeconds(30))
          .isInstanceOf(Answer.Data.class);
      assertThat(hanging).noneMatch(CompletableFuture::isDone);
    }
  }

  @Test
  void quotesBytesInEachProvidersRadix() {
    assertThat(TxtStrings.ROUTE53.quote("\"\u00e9")).isEqualTo("\"\\\"\\351\"");
    assertThat(TxtStrings.BIND.quote("\u00e9")).isEqualTo("\"\\233\"");
    assertThat(TxtStrings.ROUTE53.unquote("\"a\\052\" \" b\"")).isEqualTo("a* b");
    assertThat(TxtStrings.BIND.quote("x".repeat(256)))
        .isEqualTo('"' + "x".repeat(255) + "\" \"x\"");
  }
}
