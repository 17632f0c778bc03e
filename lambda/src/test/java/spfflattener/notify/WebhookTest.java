package spfflattener.notify;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Map;
import java.util.stream.IntStream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import spfflattener.config.Confidential;
import spfflattener.config.Config;
import spfflattener.config.ConfigException;
import spfflattener.decision.Mode;
import spfflattener.report.RunReport;
import spfflattener.testing.AwsProxy;
import spfflattener.testing.Checkout;
import spfflattener.testing.Configs;
import spfflattener.testing.Spf;
import spfflattener.testing.WebhookServer;
import spfflattener.testing.World;

class WebhookTest {
  private static final String HOSTILE =
      "<!channel>@here<https://evil.example|x>[a](http://b.example)www.evil.example<at>all</at>";

  private final World world = new World().senders("'v.example': 'txt'");
  private WebhookServer server;

  @BeforeEach
  void start() throws IOException {
    server = new WebhookServer();
    world.zone.spf("v.example", "ip4:192.0.2.1");
  }

  @AfterEach
  void stop() {
    server.close();
  }

  private void add(String format, String more) throws ConfigException {
    Config config =
        Configs.config(
            "{'sending domains': {'a.example': {'v.example': 'txt'}}, 'webhooks': [{'url': '"
                + server.url()
                + "', 'format': '"
                + format
                + "'"
                + more
                + "}]}");
    world.webhooks.add(
        new WebhookChannel(
            config.webhooks().get(0),
            world.webhooks.size() + 1,
            domain -> true,
            Confidential::text,
            Map.of(),
            world.clock.timing()));
  }

  @Test
  void jsonCarriesTheDomainsConcernedAndIsSigned() throws Exception {
    world
        .domains("'example.com': {'v.example': 'txt'}, 'example.org': {'192.0.2.1': 'ip'}")
        .update();
    add("json", ", 'secret': 'sesame'");
    world.zone.spf("v.example", "+all");
    assertThat(world.run(Mode.UPDATE).postsSent()).isEqualTo(1);
    WebhookServer.Post post = server.posts.get(0);
    assertThat(Checkout.json(post.body()).get("domains"))
        .singleElement()
        .matches(it -> it.at("/holds/0/id").isTextual());
    Mac mac = Mac.getInstance("HmacSHA256");
    mac.init(new SecretKeySpec("sesame".getBytes(UTF_8), "HmacSHA256"));
    assertThat(post.signature())
        .isEqualTo("sha256=" + HexFormat.of().formatHex(mac.doFinal(post.body().getBytes(UTF_8))));
  }

  @ParameterizedTest
  @CsvSource({
    "slack, /blocks/2/text, plain_text",
    "teams, /attachments/0/content/body/2/inlines/0, TextRun"
  })
  void textFromDnsMentionsNobodyAndLinksNowhere(String format, String path, String type)
      throws ConfigException {
    add(format, "");
    world.zone.spf("v.example", HOSTILE);
    world.update();
    JsonNode message = Checkout.json(server.posts.get(0).body());
    assertThat(message.at(path + "/type").asText()).isEqualTo(type);
    assertThat(message.at(path + "/text").asText())
        .contains("channel", "evil.example")
        .doesNotContain("<", "@", "://", "](", "www.");
  }

  @ParameterizedTest
  @CsvSource({"slack, 14000, 3000", "teams, 14000, 3000", "text, 4001, 4000"})
  void aFleetsNoticeStaysWithinTheServicesLimits(String format, int whole, int each)
      throws ConfigException {
    add(format, "");
    world.zone.spf("v.example", Spf.spacious(0, 300));
    world
        .domains(
            IntStream.range(0, 60)
                .mapToObj(i -> "'d" + i + ".example': {'v.example': 'txt'}")
                .collect(joining(",")))
        .update();
    String body = server.posts.get(0).body();
    assertThat(body).hasSizeLessThan(whole).contains("60 domains", "left out");
    assertThat(Checkout.json(body).findValuesAsText("text"))
        .allMatch(text -> text.length() <= each);
  }

  @ParameterizedTest
  @CsvSource({
    "500, oops, false",
    "302, moved, false",
    "200, returned HTTP error 503, false",
    "400, invalid_payload, true",
    "410, channel_is_archived, true"
  })
  void aFailedPostWaitsUnlessItIsRefusedForGood(int status, String reply, boolean dropped)
      throws ConfigException {
    add("teams", "");
    server.scripted.add(new AwsProxy.Reply(status, dropped ? reply : reply + server.url()));
    RunReport run = world.run(Mode.UPDATE);
    assertThat(run.errors())
        .singleElement()
        .asString()
        .contains("webhook 1 (teams)")
        .matches(it -> it.contains("dropped") == dropped);
    assertThat(run.errors() + new String(world.files.get("state"), UTF_8))
        .doesNotContain(WebhookServer.TOKEN);
    assertThat(server.posts).isEmpty();
    assertThat(world.run(Mode.UPDATE).postsSent()).isEqualTo(dropped ? 0 : 1);
    assertThat(world.mails).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "{'error': {'code': 'WorkflowTriggerIsNotEnabled', 'message': 'URL'}}|400,"
            + " WorkflowTriggerIsNotEnabled.|1",
        "{'error': {'code': 'TriggerInputSchemaMismatch'}}|400, TriggerInputSchemaMismatch|0",
        "{'error': {'code': 400, 'message': 'URL', 'status': 'INVALID_ARGUMENT'}}|400,"
            + " INVALID_ARGUMENT|0",
        "{'ok': false, 'error': 'invalid_workflow_input'}|400, invalid_workflow_input|0",
        "{'id': 'web.incoming_webhook.parse.app_error', 'message': 'URL'}|400,"
            + " web.incoming_webhook.parse.app_error|0",
        "no_text|400, no_text|0",
        "{'error': 'URL'}|HTTP 400|0"
      })
  void aServicesOwnCodeIsShownAndASuspendedWorkflowsNoticeKept(String reply, String shown, int kept)
      throws ConfigException {
    add("teams", "");
    server.scripted.add(
        new AwsProxy.Reply(400, reply.replace('\'', '"').replace("URL", server.url())));
    assertThat(world.run(Mode.UPDATE).errors())
        .singleElement()
        .asString()
        .contains(shown)
        .doesNotContain(WebhookServer.TOKEN);
    assertThat(world.run(Mode.UPDATE).postsSent()).isEqualTo(kept);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        HOSTILE,
        "```evil.example/example.com,spf0.example.com,example.com.evil.example,tel:123,<users/all>"
      })
  void theFormatTextPostsOneInertText(String record) throws ConfigException {
    add("text", "");
    world.zone.spf("v.example", record);
    world.update();
    JsonNode message = Checkout.json(server.posts.get(0).body());
    assertThat(message.fieldNames()).toIterable().containsExactly("text");
    String text = message.get("text").asText();
    assertThat(text)
        .startsWith("[ALERT] SPF Records for example.com")
        .contains("evil[.]example")
        .doesNotContain("<", "@", "://", "](", "www.", "evil.example", "com.evil", "tel:");
    assertThat(text).doesNotContain("spf0[.]");
    assertThat(text.split("```", -1)).as("the block is not ended early").hasSize(3);
  }

  @Test
  void itWaitsAsLongAsRetryAfterSays() throws ConfigException {
    add("slack", "");
    server.scripted.add(new AwsProxy.Reply(429, "rate_limited"));
    Instant before = world.clock.instant();
    assertThat(world.run(Mode.UPDATE).postsSent()).isEqualTo(1);
    assertThat(Duration.between(before, world.clock.instant())).hasSeconds(7);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "http://hooks.example/T0KEN",
        "https://a b/T0KEN",
        "https://user:T0KEN@hooks.example/",
        "env:T0KEN!"
      })
  void aUrlThatIsRefusedIsNotRepeated(String url) {
    assertThatThrownBy(
            () ->
                Configs.config(
                    "{'sending domains': {'a.example': {'v.example': 'txt'}}, 'webhooks': [{'url':"
                        + " '"
                        + url
                        + "', 'format': 'slack'}]}"))
        .hasMessageContaining("webhooks.url")
        .hasMessageNotContaining("T0KEN");
  }
}
