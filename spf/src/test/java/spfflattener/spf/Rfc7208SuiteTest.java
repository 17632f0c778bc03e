package spfflattener.spf;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.yaml.snakeyaml.Yaml;
import spfflattener.dns.Answer;
import spfflattener.dns.Dns;
import spfflattener.dns.DomainName;
import spfflattener.dns.RecordType;
import spfflattener.testing.Checkout;
import spfflattener.testing.Exported;
import spfflattener.testing.Spf;

/** The OpenSPF test suite by Stuart Gathman, Julian Mehnle and Scott Kitterman. */
class Rfc7208SuiteTest {
  @TestFactory
  List<DynamicTest> everyCase() throws IOException {
    Optional<DynamicTest> skipped = Checkout.skipWithout("rfc7208");
    if (skipped.isPresent()) {
      return List.of(skipped.get());
    }
    List<DynamicTest> tests = new ArrayList<>();
    for (Object document :
        new Yaml().loadAll(Files.readString(Checkout.shared("rfc7208/rfc7208-tests.yml")))) {
      JsonNode scenario = new ObjectMapper().valueToTree(document);
      Map<DomainName, JsonNode> names = new HashMap<>();
      scenario
          .get("zonedata")
          .properties()
          .forEach(
              it ->
                  DomainName.parse(it.getKey()).ifPresent(name -> names.put(name, it.getValue())));
      Dns dns =
          question ->
              CompletableFuture.completedFuture(answer(names, question.name(), question.type(), 0));
      scenario
          .get("tests")
          .properties()
          .forEach(
              test -> tests.add(dynamicTest(test.getKey(), () -> check(test.getValue(), dns))));
    }
    assertThat(tests).hasSize(203);
    return tests;
  }

  private static void check(JsonNode test, Dns dns) {
    Query query =
        Query.of(
            Spf.ip(test.get("host").asText()),
            test.get("mailfrom").asText(),
            test.get("helo").asText(),
            "unknown");
    Verdict verdict =
        new Checker(dns, RecordSource.of(dns), Limits.RFC, Clock.systemUTC()).check(query);
    Dns elsewhere = question -> CompletableFuture.supplyAsync(() -> dns.ask(question).join());
    CachingChecker cached =
        new CachingChecker(elsewhere, Clock.systemUTC(), 1 << 20, CachingChecker.TIME_LIMIT);
    assertThat(cached.checkAsync(query, Limits.RFC).join()).isEqualTo(verdict);
    assertThat(cached.check(query, Limits.RFC)).isEqualTo(verdict);
    JsonNode result = test.get("result");
    assertThat(verdict.result().label())
        .as("%s", test)
        .isIn(result.isArray() ? Checkout.texts(result) : List.of(result.asText()));
    if (test.has("explanation")) {
      assertThat(verdict.explanation().orElse("DEFAULT"))
          .isEqualTo(test.get("explanation").asText());
    }
    checkExported(test, dns, verdict);
  }

  private static void checkExported(JsonNode test, Dns dns, Verdict expected) {
    InetAddress client = Exported.inet(test.get("host").asText());
    String sender = test.get("mailfrom").asText();
    String helo = test.get("helo").asText();
    try (var spf = spfflattener.api.Spf.builder().resolver(Exported.resolver(dns)).build()) {
      for (var verdict :
          List.of(spf.check(client, sender, helo), spf.checkAsync(client, sender, helo).join())) {
        assertThat(verdict.result().label()).isEqualTo(expected.result().label());
        assertThat(verdict.explanation()).isEqualTo(expected.explanation());
        assertThat(verdict.path())
            .map(step -> step.term().toString())
            .isEqualTo(expected.path().stream().map(hop -> hop.term().toString()).toList());
      }
    }
  }

  private static List<JsonNode> of(JsonNode entries, String type) {
    return entries
        .valueStream()
        .filter(entry -> entry.has(type))
        .map(entry -> entry.get(type))
        .toList();
  }

  private static Answer answer(
      Map<DomainName, JsonNode> names, DomainName name, RecordType type, int aliases) {
    JsonNode entries = names.get(name);
    if (entries == null) {
      return new Answer.NoSuchName(0);
    }
    if (!of(entries, "CNAME").isEmpty()) {
      return aliases > 8
          ? new Answer.Failure("CNAME loop")
          : answer(names, DomainName.of(of(entries, "CNAME").get(0).asText()), type, aliases + 1);
    }
    String key = type == RecordType.TXT && of(entries, "TXT").isEmpty() ? "SPF" : type.name();
    List<JsonNode> values =
        of(entries, key).stream().filter(value -> !value.asText().equals("NONE")).toList();
    if (values.isEmpty()) {
      return entries.valueStream().anyMatch(entry -> entry.asText().equals("TIMEOUT"))
          ? new Answer.Failure("timeout")
          : new Answer.NoData(0);
    }
    return switch (type) {
      case TXT, SPF ->
          Answer.Data.ofTexts(
              values.stream()
                  .map(it -> it.isArray() ? String.join("", Checkout.texts(it)) : it.asText())
                  .toList(),
              0);
      case A, AAAA ->
          Answer.Data.ofAddresses(values.stream().map(it -> Spf.ip(it.asText())).toList(), 0);
      case MX, PTR, CNAME, NS ->
          Answer.Data.ofTargets(
              values.stream()
                  .flatMap(
                      it -> DomainName.parse((it.isArray() ? it.get(1) : it).asText()).stream())
                  .map(it -> new Answer.Target(it, 0))
                  .toList(),
              0);
    };
  }
}
