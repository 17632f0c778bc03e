package spfflattener.notify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import spfflattener.config.Confidential;
import spfflattener.config.ConfigException;
import spfflattener.decision.Mode;
import spfflattener.report.Problem;
import spfflattener.report.RunReport;
import spfflattener.testing.AwsProxy;
import spfflattener.testing.Configs;
import spfflattener.testing.WebhookServer;
import spfflattener.testing.World;
import spfflattener.testing.Zone;

class HeartbeatTest {
  private static final String TOKEN = WebhookServer.TOKEN;
  private final World world = new World().senders("'v.example': 'txt'");
  private WebhookServer monitor;

  @BeforeEach
  void start() throws IOException {
    monitor = new WebhookServer();
    world.zone.spf("v.example", "ip4:192.0.2.0/24 ip4:198.51.100.1");
  }

  @AfterEach
  void stop() {
    monitor.close();
  }

  private List<String> warnings(String url, Map<String, String> environment, RunReport run) {
    Confidential given = new Confidential(Confidential.Origin.ENVIRONMENT, "URL");
    return new Heartbeat(given, unused -> url, environment, world.clock.timing()).after(run);
  }

  private boolean beats(RunReport run) {
    monitor.posts.clear();
    assertThat(warnings(monitor.url(), Map.of(), run)).isEmpty();
    return !monitor.posts.isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"ADVISORY, true", "UPDATE, true", "FORCE_UPDATE, true", "DRY_RUN, false"})
  void everyRunButADryOneHasIt(Mode mode, boolean expected) {
    assertThat(beats(world.run(mode))).isEqualTo(expected);
    assertThat(beats(world.run(mode))).as("with nothing to do").isEqualTo(expected);
  }

  @Test
  void aFailureSilencesItUntilItEnds() {
    world.settle();
    world.zone.fail("v.example", Zone.Fault.SERVFAIL);
    assertThat(beats(world.run(Mode.UPDATE))).isFalse();
    world.zone.heal("v.example");
    assertThat(beats(world.run(Mode.UPDATE))).isTrue();
  }

  @Test
  void soDoesANoticeThatCannotBeSent() {
    world.mailer =
        (letter, to) -> {
          throw new IOException("no connection");
        };
    assertThat(beats(world.run(Mode.UPDATE))).isFalse();
  }

  @Test
  void onlyAHoldThatWaitsForAPersonSilencesIt() {
    world.settle();
    world.zone.spf("v.example", "ip4:198.51.100.1");
    RunReport loss = world.run(Mode.UPDATE);
    assertThat(loss.domains()).allMatch(it -> it.has(Problem.Kind.HOLD));
    assertThat(beats(loss)).isTrue();
    world.zone.spf("v.example", "ip4:11.0.0.0/8");
    assertThat(beats(world.run(Mode.UPDATE))).isFalse();
  }

  @Test
  void aRunThatReachedNoDomainHasNone() {
    world.deadline = Instant.EPOCH;
    assertThat(beats(world.run(Mode.UPDATE))).isFalse();
  }

  @Test
  void aFaultThatPassesIsTriedAgain() {
    monitor.scripted.addAll(List.of(new AwsProxy.Reply(502, ""), new AwsProxy.Reply(503, "")));
    assertThat(beats(world.run(Mode.UPDATE))).isTrue();
    assertThat(monitor.posts)
        .containsExactly(new WebhookServer.Post("GET", "/hook/" + TOKEN, "", null));
  }

  @ParameterizedTest
  @CsvSource({
    "404, no check " + TOKEN + ", HTTP 404",
    "302, '', redirects are not followed",
    "200, OK (not found), OK (not found)"
  })
  void aRefusalIsAWarningWithoutTheUrl(int status, String body, String words) {
    monitor.scripted.add(new AwsProxy.Reply(status, body));
    assertThat(warnings(monitor.url(), Map.of(), world.run(Mode.UPDATE)))
        .singleElement()
        .asString()
        .contains(words)
        .doesNotContain(TOKEN);
    assertThat(monitor.posts).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "http://127.0.0.1:1/, '', cannot be reached",
    "https://127.0.0.1:99999/, '', the heartbeat",
    "https://me:pw@127.0.0.1:1/, '', without a user name",
    "https://127.0.0.1:1/a b, '', must be https",
    "https://127.0.0.1:1/, 127.0.0.1:1, through the proxy",
    "https://127.0.0.1:1/, socks5://127.0.0.1:1, HTTPS_PROXY must be"
  })
  void soIsAUrlThatCannotBeFetched(String start, String proxy, String words) {
    assertThat(warnings(start + TOKEN, Map.of("HTTPS_PROXY", proxy), world.run(Mode.UPDATE)))
        .singleElement()
        .asString()
        .contains(words)
        .doesNotContain(TOKEN);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'heartbeat': 'http://monitor.example/TOKEN'",
        "'heartbeat': 'https://monitor.example/TO\\nKEN/TOKEN'",
        "'heartbeat': 'TOKEN'",
        "'heartbeat': ['https://monitor.example/TOKEN']",
        "'heartbeat': 'env:https://monitor.example/TOKEN'",
        "'per_domain': {'a.example': {'heartbeat': 'https://monitor.example/TOKEN'}}"
      })
  void aBadSettingIsRefusedWithoutRepeatingIt(String setting) {
    String config = "{'sending domains': {'a.example': {'192.0.2.1': 'ip'}}, " + setting + "}";
    assertThatThrownBy(() -> Configs.config(config.replace("TOKEN", TOKEN)))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("heartbeat")
        .hasMessageNotContaining(TOKEN);
  }
}
