package spfflattener.provider;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spfflattener.chain.ChainNames;
import spfflattener.chain.RecordWrite;
import spfflattener.dns.DomainName;
import spfflattener.provider.cloudflare.CloudflareApi;
import spfflattener.provider.cloudflare.CloudflareCredentials;
import spfflattener.provider.cloudflare.CloudflareProvider;
import spfflattener.proxy.Proxies;
import spfflattener.testing.AwsProxy;
import spfflattener.testing.CloudflareServer;

class CloudflareProviderTest extends ProviderContract {
  @TempDir Path home;
  private CloudflareServer server;

  @BeforeEach
  void start() throws IOException {
    server = new CloudflareServer();
  }

  @AfterEach
  void stop() {
    server.close();
  }

  private Provider open(Map<String, String> environment) throws IOException {
    CloudflareCredentials credentials =
        CloudflareCredentials.discover(environment, home.resolve("work"), home);
    return new CloudflareProvider(
        new CloudflareApi(
            URI.create(server.url()), credentials, new Proxies(Map.of()), clock.timing()),
        Optional.empty(),
        clock);
  }

  @Override
  Provider open() throws IOException {
    return open(Map.of("CLOUDFLARE_API_TOKEN", CloudflareServer.TOKEN));
  }

  @Override
  void put(String name, String type, String... values) {
    server.put(name, type, 300, values);
  }

  @Override
  List<String> stored(String name) {
    return server.entries(name).stream().map(CloudflareServer.Entry::content).toList();
  }

  @Test
  void waitsAsLongAsRetryAfterSays() throws IOException {
    server.scripted.add(CloudflareServer.error(429, "slow down"));
    Instant before = clock.instant();
    assertThat(open().read(NAMES).records()).isEmpty();
    assertThat(Duration.between(before, clock.instant())).hasSeconds(42);
  }

  @Test
  void anErrorInsideA200IsAnError() {
    server.scripted.add(CloudflareServer.error(200, "zone is locked"));
    assertThatThrownBy(() -> open().read(NAMES)).hasMessageContaining("zone is locked (code 1004)");
  }

  @Test
  void aTokenNeverReachesAMessage() {
    assertThatThrownBy(() -> open(Map.of("CF_API_TOKEN", "wrong-token")).read(NAMES))
        .hasMessageContaining("DNS Write")
        .hasMessageNotContaining("wrong-token");
    assertThatThrownBy(() -> open(Map.of("CF_API_TOKEN", "wrong\ntoken")))
        .hasMessageNotContaining("wrong");
    assertThatThrownBy(() -> CloudflareCredentials.fromSecret("{\"token\": wrong}"))
        .hasMessageNotContaining("wrong");
  }

  @Test
  void filesOverrideVariablesAndATokenStaysATokenBesideAnAddress() throws IOException {
    Files.writeString(
        home.resolve(".cloudflare.cfg"),
        "[Other]\nkey = x\n[CloudFlare]\nemail = dns@example.com\ntoken = "
            + CloudflareServer.TOKEN
            + "\n");
    assertThat(open(Map.of("CLOUDFLARE_API_TOKEN", "wrong")).read(NAMES).records()).isEmpty();
    assertThatThrownBy(() -> open(Map.of("CLOUDFLARE_API_KEY", "also")))
        .hasMessageContaining("both");
  }

  @ParameterizedTest
  @CsvSource({
    ".cloudflare.cfg, [Cloudflare]|email = a@example.com|key = KEY",
    ".cloudflare.cfg, [CloudFlare]|email = a@example.com|token = KEY",
    ".cloudflare.cfg, [Cloudflare]|api_token = \"TOKEN\"",
    "work/.cloudflare.cf, [Cloudflare]|email = \"a@example.com\"|api_key = \"KEY\"",
    ".cloudflare.cf, [Cloudflare]|email = \"a@example.com\"|api_key = \"\"|api_token = \"TOKEN\" #"
        + " mine"
  })
  void readsTheFilesOfCfflattenAndCfspflat(String file, String lines) throws IOException {
    Files.createDirectories(home.resolve("work"));
    Files.writeString(
        home.resolve(file),
        lines
            .replace("|", "\n")
            .replace("KEY", CloudflareServer.KEY)
            .replace("TOKEN", CloudflareServer.TOKEN));
    assertThat(open(Map.of()).read(NAMES).records()).isEmpty();
    assertThat(CloudflareCredentials.areSetForCfspflat(home.resolve("work"), home))
        .isEqualTo(lines.contains("api_"));
  }

  @Test
  void theReasonInAnErrorChainIsShown() {
    server.scripted.add(
        new AwsProxy.Reply(
            400,
            """
            {"success": false, "errors": [{"code": 6003, "message": "Invalid request headers",
              "error_chain": [{"code": 6111, "message": "Invalid format for Authorization header"}]}]}
            """));
    assertThatThrownBy(() -> open().read(NAMES))
        .hasMessageContaining("Invalid format for Authorization header");
  }

  @Test
  void aPartialZoneIsRefused() {
    assertThatThrownBy(() -> open().read(new ChainNames(DomainName.of("partial.example"))))
        .hasMessageContaining("partial (CNAME) set-up");
  }

  @Test
  void anAutomaticTtlStaysAutomatic() throws IOException {
    server.put("spf0.example.com", "TXT", 1, "v=spf1 a");
    Provider.HostedChain chain = open().read(NAMES);
    write(chain, Set.of(0), new RecordWrite(0, Optional.of(SHORT), chain.records().get(0).ttl()));
    assertThat(server.entries("spf0.example.com"))
        .singleElement()
        .extracting(CloudflareServer.Entry::ttl)
        .isEqualTo(1L);
  }

  @Test
  void aDelegatedSubdomainIsRefused() {
    put("sub.example.com", "NS", "ns.example");
    assertThatThrownBy(() -> open().read(new ChainNames(DomainName.of("a.sub.example.com"))))
        .hasMessageContaining("delegated");
  }
}
