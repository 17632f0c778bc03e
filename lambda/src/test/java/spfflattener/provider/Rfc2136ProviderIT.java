package spfflattener.provider;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spfflattener.chain.ChainNames;
import spfflattener.chain.PublishedRecord;
import spfflattener.chain.RecordWrite;
import spfflattener.dns.DomainName;
import spfflattener.net.HostPort;
import spfflattener.provider.rfc2136.Rfc2136Settings;
import spfflattener.testing.DnsServer;
import spfflattener.testing.Named;
import spfflattener.testing.Program;
import spfflattener.testing.Spf;
import spfflattener.testing.Zone;
import spfflattener.time.Timing;

/** Against BIND itself. */
class Rfc2136ProviderIT extends ProviderContract {
  @TempDir Path folder;
  private Named named;

  @BeforeEach
  void start() throws Exception {
    named = new Named(folder);
  }

  @AfterEach
  void stop() {
    if (named != null) {
      named.close();
    }
  }

  private Provider open(String server, String key, Duration skew) throws IOException {
    return new Rfc2136Settings(HostPort.parse(server, 53).orElseThrow(), Optional.empty())
        .open(
            surroundings(
                Map.of("TSIG_KEY", key),
                new Zone(),
                new Timing(Clock.offset(Clock.systemUTC(), skew), clock::advance, Instant.MAX)));
  }

  @Override
  Provider open() throws IOException {
    return open(named.address(), Named.KEY, Duration.ZERO);
  }

  @Override
  void put(String name, String type, String... values) throws IOException {
    named.put(name, type, values);
  }

  @Override
  List<String> stored(String name) throws IOException {
    return named.texts(name);
  }

  @ParameterizedTest
  @CsvSource({
    "hmac-sha256:stranger:SECRET, 0, does not know the TSIG key stranger",
    "hmac-sha512:flattener:SECRET, 0, BADKEY",
    "hmac-sha256:flattener:d3Jvbmc=, 0, does not accept the secret",
    "hmac-sha256:flattener:SECRET, 20, clock",
    "hmac-sha256:flattener:SECRET, -20, clock",
    "hmac-sha256:idle:SECRET, 0, refused the update of example.com",
    "SECRET, 0, must be algorithm:name:secret",
    "flattener:SECRET:hmac-sha256, 0, the algorithm in TSIG_KEY",
    "'', 0, no TSIG key"
  })
  void eachTroubleIsNamedAndTheSecretIsNot(String key, int minutesOff, String message)
      throws IOException {
    assertThatThrownBy(
            () ->
                write(
                    open(
                            named.address(),
                            key.replace("SECRET", Named.SECRET),
                            Duration.ofMinutes(minutesOff))
                        .read(NAMES),
                    Set.of(),
                    set(0, SHORT)))
        .hasMessageContaining(message)
        .hasMessageNotContaining(Named.SECRET);
    assertThat(stored("spf0.example.com")).isEmpty();
  }

  @Test
  void aReplyWithoutASignatureIsNotBelieved() throws IOException {
    try (DnsServer impostor = new DnsServer(new Zone())) {
      assertThatThrownBy(() -> open(impostor.address(), Named.KEY, Duration.ZERO).read(NAMES))
          .hasMessageContaining("without a valid signature");
    }
  }

  @Test
  void aNameOutsideItsZonesIsRefused() throws IOException {
    put("sub.example.com", "NS", "ns.elsewhere.example.");
    assertThatThrownBy(() -> open().read(new ChainNames(DomainName.of("a.sub.example.com"))))
        .hasMessageContaining("delegated");
    assertThatThrownBy(() -> open().read(new ChainNames(DomainName.of("example.org"))))
        .hasMessageContaining("serves that zone");
  }

  @Test
  void aWildcardIsNotTakenForTheChain() throws IOException {
    named.put(Map.of("*.example.com", List.of('"' + SHORT + '"')), "TXT", 120);
    assertThat(open().read(NAMES).records()).isEmpty();
    write(open().read(NAMES), Set.of(), set(0, LONG), set(1, SHORT));
    assertThat(open().read(NAMES).records()).containsOnlyKeys(0, 1);
  }

  @Test
  void aStepTooLargeForOneMessageIsSplit() throws IOException {
    for (int from : List.of(0, 1)) {
      String text = "v=spf1 " + Spf.scattered(from, 200);
      write(
          open().read(NAMES),
          Set.of(),
          IntStream.range(0, 20).mapToObj(i -> set(i, text)).toArray(RecordWrite[]::new));
      assertThat(open().read(NAMES).records().values())
          .hasSize(20)
          .containsOnly(PublishedRecord.of(text, 120));
    }
  }

  @Test
  void aChangeIsInSyncOnceEveryNameServerHasItsSerial() throws Exception {
    named.put("second.example.com", "A", "127.0.0.2");
    named.put("example.com", "NS", "ns.example.com.", "second.example.com.");
    Zone copy = new Zone().set("example.com", "SOA", "ns. dns. 1 60 60 3600 3");
    try (DnsServer secondary =
        new DnsServer(copy, Duration.ZERO, InetAddress.getByName("127.0.0.2"), named.port)) {
      Provider.Propagation change = open().read(NAMES).write(List.of(set(0, SHORT)), Set.of());
      assertThat(change.inSyncAt()).isEmpty();
      assertThat(secondary.drainQuestions()).contains("udp example.com SOA");
      copy.set("example.com", "SOA", "ns. dns. 100 60 60 3600 3");
      assertThat(change.inSyncAt()).isPresent();
    }
  }

  @Test
  void theJarTakesTheKeyFromABindFile() throws IOException {
    put("v.example.com", "TXT", "\"v=spf1 ip4:192.0.2.1 -all\"");
    Files.writeString(
        folder.resolve("tsig.key"),
        "# not this: key \"old\" { };\r\n"
            + "key \"flattener\" {\r\n"
            + "\talgorithm hmac-sha256;\r\n"
            + "\tsecret \""
            + Named.SECRET
            + "\";\r\n};\r\n");
    Files.writeString(
        folder.resolve("spfs.json"),
        "{'sending domains': {'example.com': {'v.example.com': 'txt'}}, 'resolvers': ['%1$s'], 'provider': 'rfc2136:%1$s', 'tsig_key_file': 'tsig.key'}"
            .formatted(named.address()));
    assertThat(Program.jar(folder).run("-u", "--json").expect(0).out())
        .doesNotContain(Named.SECRET);
    assertThat(stored("spf0.example.com")).containsExactly('"' + SHORT + '"');
  }
}
