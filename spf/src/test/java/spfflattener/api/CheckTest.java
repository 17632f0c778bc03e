package spfflattener.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static spfflattener.testing.Exported.inet;

import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a check makes of its arguments, and what its verdict tells. */
class CheckTest {
  private static final InetAddress CLIENT = inet("192.0.2.1");
  private static final InetAddress STRANGER = inet("203.0.113.9");
  private static final MemoryResolver DNS =
      MemoryResolver.builder()
          .txt("example.com", "v=spf1 include:vendor.example ip6:fe80::/64 -all exp=why.%{d}")
          .txt("example.com", "not an SPF record")
          .txt("why.example.com", "%{l} at %{h} may not send from %{i}, says %{r}")
          .txt("vendor.example", "v=spf1 ip4:192.0.2.0/24 ~all")
          .txt("Helo.Example.", "v=spf1 a -all")
          .address("helo.example", "192.0.2.1")
          .txt("b\u00fccher.example", "v=spf1 ip4:192.0.2.1 -all")
          .txt("moved.example", "v=spf1 redirect=vendor.example")
          .txt("open.example", "v=spf1 redirect=silent.example")
          .txt("silent.example", "v=spf1")
          .txt("refusing.example", "v=spf1 -include:vendor.example +all")
          .txt("macro.example", "v=spf1 include:%{l}.%{d}")
          .txt("hosts.example", "v=spf1 mx ptr -all")
          .mx("hosts.example", "mx.hosts.example")
          .address("mx.hosts.example", "2001:db8::25")
          .ptr("192.0.2.1", "out.hosts.example")
          .address("out.hosts.example", "192.0.2.1")
          .txt("typo.example", "v=spf1 ip4:1.2.3")
          .failure("down.example")
          .build();

  private final Spf spf = Spf.builder().resolver(DNS).receiver("mx.example.net").build();

  @AfterEach
  void close() {
    spf.close();
  }

  @Test
  void aPassNamesItsTermItsPathAndItsHeader() {
    Verdict verdict = spf.check(CLIENT, "alice@Example.COM", "helo.example");
    Term.Ip network = new Term.Ip(Qualifier.PASS, Network.parse("192.0.2.0/24"));
    assertThat(verdict.result()).isEqualTo(Result.PASS);
    assertThat(verdict.domain()).contains("example.com");
    assertThat(verdict.decidingTerm()).contains(network);
    assertThat(verdict.path())
        .containsExactly(
            new Verdict.Step("example.com", new Term.Include(Qualifier.PASS, "vendor.example")),
            new Verdict.Step("vendor.example", network));
    assertThat(verdict.explanation()).isEmpty();
    assertThat(verdict.problem()).isEmpty();
    assertThat(verdict.receivedSpfHeader())
        .isEqualTo("Received-SPF: " + verdict.receivedSpfValue());
    assertThat(verdict.receivedSpfValue())
        .isEqualTo(
            "pass (mx.example.net: domain of alice@Example.COM designates 192.0.2.1 as permitted"
                + " sender) client-ip=192.0.2.1; envelope-from=\"alice@Example.COM\";"
                + " helo=helo.example; receiver=mx.example.net; identity=mailfrom");
  }

  @Test
  void aFailCarriesTheDomainsExplanation() {
    Verdict verdict = spf.check(STRANGER, "alice@example.com", "helo.example");
    assertThat(verdict.explanation())
        .contains("alice at helo.example may not send from 203.0.113.9, says mx.example.net")
        .contains(verdict.smtpText());
    assertThat(spf.check(STRANGER, "a@helo.example", "").smtpText()).startsWith("SPF fail: ");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "192.0.2.1|<alice@example.com>|pass (ip4:192.0.2.0/24)",
        "192.0.2.1|example.com|pass (ip4:192.0.2.0/24)",
        "192.0.2.1|@example.com.|pass (ip4:192.0.2.0/24)",
        "192.0.2.1|\"a@down.example\"@example.com|pass (ip4:192.0.2.0/24)",
        "192.0.2.1|<@down.example:alice@example.com>|pass (ip4:192.0.2.0/24)",
        "::ffff:192.0.2.1|a@example.com|pass (ip4:192.0.2.0/24)",
        "::192.0.2.1|a@example.com|fail (-all)",
        "192.0.2.1|\u00e4@B\u00dcCHER.example|pass (ip4:192.0.2.1)",
        "192.0.2.1|a@xn--bcher-kva.example|pass (ip4:192.0.2.1)",
        "2001:db8::25|a@hosts.example|pass (mx)",
        "192.0.2.1|a@hosts.example|pass (ptr)",
        "203.0.113.9|a@moved.example|softfail (~all)",
        "203.0.113.9|a@open.example|neutral",
        "192.0.2.1|a@refusing.example|fail (ip4:192.0.2.0/24)",
        "192.0.2.1|a@gone.example|none (gone.example does not exist (NXDOMAIN))",
        "192.0.2.1|a@mx.hosts.example|none (mx.hosts.example has no SPF record)",
        "192.0.2.1|a@down.example|temperror (the lookup of down.example TXT failed: SERVFAIL)",
        "192.0.2.1|a@typo.example|permerror (typo.example has a syntax error in \"ip4:1.2.3\": not"
            + " an IPv4 network)"
      })
  void bothWaysGiveTheSameVerdict(String client, String sender, String expected) {
    assertThat(spf.checkAsync(inet(client), sender, "helo.example").join()).hasToString(expected);
    assertThat(spf.check(inet(client), sender, "helo.example")).hasToString(expected);
  }

  @ParameterizedTest
  @NullSource
  @ValueSource(strings = {"", "<>"})
  void theNullSenderIsCheckedByItsHeloName(String sender) {
    Verdict verdict = spf.check(CLIENT, sender, "HELO.example");
    assertThat(verdict).hasToString("pass (a)");
    assertThat(verdict.domain()).contains("helo.example");
    assertThat(verdict.receivedSpfHeader()).endsWith("identity=helo");
    for (String helo : new String[] {null, "", "[192.0.2.1]", "localhost"}) {
      assertThat(spf.check(CLIENT, sender, helo).result()).isEqualTo(Result.NONE);
    }
  }

  @Test
  void aScopeIsIgnored() throws IOException {
    InetAddress scoped = Inet6Address.getByAddress(null, inet("fe80::1").getAddress(), 7);
    Verdict verdict = spf.check(scoped, "a@example.com", null);
    assertThat(verdict.result()).isEqualTo(Result.PASS);
    assertThat(verdict.receivedSpfHeader()).contains("client-ip=\"fe80::1\";");
  }

  @Test
  void aMalformedDomainGivesNone() {
    for (String domain :
        List.of(
            "",
            ".",
            "com",
            "example..com",
            ".example.com",
            "[192.0.2.1]",
            "x".repeat(64) + ".example.com",
            "x.".repeat(130) + "com",
            "\ud800.example",
            "stra\u00dfe.example")) {
      Verdict verdict = spf.check(CLIENT, "a@" + domain, "helo.example");
      assertThat(verdict.result()).as(domain).isEqualTo(Result.NONE);
      assertThat(verdict.domain()).as(domain).isEmpty();
    }
  }

  @Test
  void noInputBreaksOutOfItsLine() {
    List<String> pieces =
        List.of(
            "\r\nX-Evil: 1",
            "\n",
            "\0",
            "\u0085",
            "\u2028",
            "\ud83d",
            "\"",
            "\\",
            ")",
            "(",
            "<",
            ">",
            ";",
            " ",
            "@",
            ".",
            "%{i}",
            "a",
            "\\".repeat(600),
            "y".repeat(2000));
    List<String> domains = List.of("", "@example.com", "@macro.example", ".example", "@a.example");
    Random random = new Random(1);
    for (int i = 0; i < 3000; i++) {
      String[] texts = {"", "", ""};
      for (int count = random.nextInt(9); count > 0; count--) {
        texts[random.nextInt(3)] += pieces.get(random.nextInt(pieces.size()));
      }
      try (Spf named = Spf.builder().resolver(DNS).receiver(texts[2]).build()) {
        Verdict verdict = named.check(STRANGER, texts[0] + domains.get(i % 5), texts[1]);
        assertThat(verdict.receivedSpfHeader()).matches("[ -~]{1,998}");
        Stream.of(verdict.explanation(), verdict.problem(), verdict.domain())
            .forEach(text -> assertThat(text.orElse("")).matches("[ -~]{0,400}"));
        assertThat(verdict.smtpText()).matches("[ -~]{1,400}");
        assertThat(verdict.toString()).matches("[ -~]{1,420}");
      }
    }
  }

  @Test
  void theCallersMistakesAreRefusedAtOnce() {
    Spf.Builder builder = Spf.builder().resolver(DNS);
    assertThatNullPointerException().isThrownBy(() -> spf.checkAsync(null, "", ""));
    assertThatIllegalArgumentException().isThrownBy(() -> builder.timeLimit(Duration.ZERO));
    assertThatIllegalArgumentException().isThrownBy(() -> builder.cacheBytes(-1));
    assertThatIllegalArgumentException().isThrownBy(builder::nameServers);
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> builder.nameServers(InetSocketAddress.createUnresolved("ns.example", 53)));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> MemoryResolver.builder().address("a.example", "host.example"))
        .withMessage("\"host.example\" is not an IP address");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> MemoryResolver.builder().mx("a.example", "10 mx.a.example"));
  }

  @Test
  void theLargestSettingsWork() {
    Spf.Builder builder = Spf.builder().resolver(DNS).cacheBytes(Long.MAX_VALUE);
    try (Spf patient = builder.timeLimit(ChronoUnit.FOREVER.getDuration()).build()) {
      assertThat(patient.check(CLIENT, "a@example.com", "").result()).isEqualTo(Result.PASS);
    }
  }
}
