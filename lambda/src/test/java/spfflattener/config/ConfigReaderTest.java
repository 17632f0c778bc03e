package spfflattener.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.networknt.schema.JsonSchema;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spfflattener.net.HostPort;
import spfflattener.provider.cloudflare.CloudflareSettings;
import spfflattener.provider.file.FileSettings;
import spfflattener.provider.rfc2136.Rfc2136Settings;
import spfflattener.testing.Checkout;
import spfflattener.testing.Configs;

class ConfigReaderTest {
  private static final String CLEAN =
      """
      {"sending domains": {"xn--bcher-kva.example": {"v.example": "txt", "h.example": ["a", "aaaa"], "192.0.2.0/24": "ip"}},
       "resolvers": ["192.0.2.53", "[2001:db8::53]:5353"], "ttl": 60,
       "email": {"to": ["a@example.com", "b@example.com"], "from": "spf@example.com", "subject": "\u00c4nderung \u20ac {zone}"}}
      """;

  private static Config read(byte[] bytes) throws ConfigException {
    return ConfigReader.read(ConfigReader.parse(bytes, "spfs.json"), "spfs.json", Path.of("conf"));
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8, true",
    "UTF-16LE, true",
    "UTF-16BE, true",
    "UTF-16LE, false",
    "UTF-16BE, false",
    "UTF-32LE, true",
    "windows-1252, false"
  })
  void everyEncodingGivesTheSameConfig(String charset, boolean mark) throws ConfigException {
    assertThat(
            read(
                ((mark ? "\ufeff" : "") + CLEAN.replace("\n", "\r\n"))
                    .getBytes(Charset.forName(charset))))
        .isEqualTo(Configs.config(CLEAN));
  }

  @Test
  void soDoesLooseTyping() throws ConfigException {
    String loose =
        """
        // Comments of all three kinds,
        { /* trailing commas, */ # capitals and stray spaces.
          "Sending_Domains": {" B\u00fccher.Example. ": {"include:V.Example.": " TXT", "h.example": ["A", "AAAA",], "ip4:192.0.2.9/24": "IP",},},
          "RESOLVERS": "192.0.2.53, [2001:DB8::53]:5353", "TTL": "60", "profile": "",
          "Email": {"To": "a@Example.com, b@example.com", "from": " spf@example.com", "server": "SES", "subject": "\u00c4nderung \u20ac {zone}"},
        }
        """;
    assertThat(Configs.config(loose)).isEqualTo(Configs.config(CLEAN));
  }

  @Test
  void tellsEveryProblemWithItsPlace() {
    String broken =
        """
        {"sending domains": {
          "a.example": {"v.example": "spf", "192.0.2.1": "txt"},
          "A.example.": {"v.example": "a", "V.example": "mx"},
          "stra\u00dfe.example": {}},
         "email": {"to": "x@a.example\\nBcc: y@a.example", "from": "nobody", "subject": "a\\rb"},
         "ttl": -1, "resolvers": ["dns.example"], "provider": "bind"}
        """;
    assertThatThrownBy(() -> Configs.config(broken))
        .isInstanceOfSatisfying(
            ConfigException.class,
            e ->
                assertThat(e.problems())
                    .zipSatisfy(
                        List.of(
                            "2:30: a.example: unknown sender type \"spf\"",
                            "2:37: a.example: \"192.0.2.1\" is an address",
                            "3:3: the domain a.example is given twice",
                            "3:36: A.example.: the sender v.example is given twice",
                            "4:3: sending domains:",
                            "4:21: stra\u00dfe.example has no senders",
                            "5:18: email.to: \"x@a.example\\x0aBcc",
                            "5:59: email.from:",
                            "5:80: email.subject:",
                            "6:9: ttl:",
                            "6:27: resolvers:",
                            "6:55: provider:"),
                        (problem, start) -> assertThat(problem).startsWith("spfs.json:" + start)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "``|there is no JSON",
        "{'sending domains': {'a.example': {|cut off",
        "{} {}|more follows",
        "{'sending domains': {'spf1.a.example': {'v.example': 'txt'}, 'a.example': {'v.example':"
            + " 'txt'}}}|anchor would be overwritten",
        "[]|expected an object",
        "{'sending domain': {}}|nearest known one is \"sending domains\"",
        "{'sending domains': {}, 'sending_domains': {}}|given twice",
        "{\u201csending domains\u201d: {}}|curly quote",
        "{'x': [[[[[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]]]]]}|limit of 20 levels",
        "{'ttl': 1e999999999999}|out of range",
        "{'cf_zone': 'a.example', 'ttl': 5}|between 60 and 86400",
        "{'cf_zone': 'a.example', 'cf_endpoint': 'http://cf.example'}|must be https",
        "{'email': {'to': 'a@a.example'}}|email.from is missing"
      })
  void rejects(String json, String message) {
    assertThatThrownBy(() -> Configs.config(json))
        .isInstanceOf(ConfigException.class)
        .hasMessageStartingWith("spfs.json:1:")
        .hasMessageContaining(message);
  }

  @Test
  void aFileInTwoEncodingsIsNotGuessedAt() {
    byte[] bytes =
        "{'sending domains': {'b\u00fccher.example': {'v.example': 'txt'}}}\n// caf?"
            .getBytes(UTF_8);
    bytes[bytes.length - 1] = (byte) 0xe9;
    assertThatThrownBy(() -> read(bytes))
        .hasMessageStartingWith("spfs.json:2:7: this byte is not UTF-8");
  }

  @Test
  void aSubjectMayHoldEmoji() throws ConfigException {
    String emoji = "\ud83d\udc69\u200d\ud83d\udd2c";
    assertThat(Configs.config(CLEAN.replace("{zone}", emoji)).email().orElseThrow().subject())
        .endsWith(emoji);
  }

  @Test
  void rejectsAHugeFile() {
    assertThatThrownBy(() -> read(new byte[ConfigReader.MAX_BYTES + 1]))
        .hasMessageContaining("limit of 32 MiB");
  }

  @Test
  void anUnknownKeyOnlyWarns() throws ConfigException {
    assertThat(Configs.config(CLEAN.replace("resolvers", "resolver")).warnings())
        .containsExactly(
            "spfs.json:2:2: unknown key \"resolver\" is ignored; the nearest known one is"
                + " \"resolvers\"");
  }

  @Test
  void filesAreRelativeToTheConfigAndCfZoneMeansCloudflare() throws ConfigException {
    assertThat(
            Configs.config(CLEAN.replace("\"ttl\": 60", "'provider': 'file:out.zone'"))
                .providers()
                .get(0))
        .isEqualTo(new FileSettings(Path.of("conf/out.zone")));
    assertThat(
            Configs.config(CLEAN.replace("\"ttl\": 60", "'cf_zone': 'a.example'"))
                .providers()
                .get(0))
        .isInstanceOf(CloudflareSettings.class);
    assertThat(
            Configs.config(
                    CLEAN.replace(
                        "\"ttl\": 60", "'provider': 'rfc2136:[::1]:5353', 'tsig_key_file': 'k'"))
                .providers()
                .get(0))
        .isEqualTo(new Rfc2136Settings(new HostPort("::1", 5353), Optional.of(Path.of("conf/k"))));
  }

  @Test
  void theSchemaKnowsTheReadersKeysAndAcceptsTheShippedConfigs() throws IOException {
    JsonNode json = Checkout.json(Checkout.ROOT.resolve("config/spfs.schema.json"));
    assertThat(json.at("/properties").fieldNames())
        .toIterable()
        .containsExactlyInAnyOrderElementsOf(ConfigReader.KEYS);
    assertThat(json.at("/properties/email/properties").fieldNames())
        .toIterable()
        .containsExactlyInAnyOrderElementsOf(EmailReader.KEYS);
    assertThat(json.at("/properties/guards/properties").fieldNames())
        .toIterable()
        .containsExactlyInAnyOrderElementsOf(DomainSettingsReader.GUARD_KEYS);
    assertThat(json.at("/properties/per_domain/additionalProperties/properties").fieldNames())
        .toIterable()
        .containsExactlyInAnyOrderElementsOf(DomainSettingsReader.KEYS);
    JsonSchema schema = JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V7).getSchema(json);
    for (String config : List.of("config/spfs.json", "config/demo/spfs.json")) {
      assertThat(schema.validate(Checkout.json(Checkout.ROOT.resolve(config)))).isEmpty();
    }
    assertThat(schema.validate(Checkout.json(CLEAN))).isEmpty();
    assertThat(schema.validate(Checkout.json(CLEAN.replace("\"txt\"", "\"spf\"")))).isNotEmpty();
  }
}
