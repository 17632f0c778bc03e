package spfflattener.flatten;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import spfflattener.config.Config;
import spfflattener.decision.Command;
import spfflattener.decision.Mode;
import spfflattener.decision.Plan;
import spfflattener.net.Address;
import spfflattener.net.AddressSet;
import spfflattener.report.DomainReport;
import spfflattener.report.Problem;
import spfflattener.run.Request;
import spfflattener.run.Wiring;
import spfflattener.spf.Result;
import spfflattener.testing.Checkout;
import spfflattener.testing.Configs;
import spfflattener.testing.DnsServer;
import spfflattener.testing.Spf;
import spfflattener.testing.Zone;
import spfflattener.text.Diagnostics;
import spfflattener.time.Timing;
import spfflattener.trust.Approval;

/** Whole runs over real DNS sockets, judged by verdicts that this program did not make. */
class KnownTreesTest {
  private static DomainReport advise(Zone zone, String domain, String senders, Path folder)
      throws Exception {
    try (DnsServer server = new DnsServer(zone)) {
      Config config =
          Configs.config(
              "{'sending domains': {'"
                  + domain
                  + "': "
                  + senders
                  + "}, 'resolvers': ['"
                  + server.address()
                  + "']}");
      Wiring.Host host =
          new Wiring.Host(
              () -> null,
              Map.of(),
              false,
              Optional.empty(),
              Timing.system(Instant.MAX),
              unused -> {},
              Diagnostics.NONE);
      Path sums = Files.createTempDirectory(folder, "run").resolve("sums.json");
      DomainReport report =
          Wiring.run(
                  config,
                  sums.toString(),
                  new Request(Mode.ADVISORY, new Command.Follow(Approval.NONE), false, Set.of()),
                  host)
              .domains()
              .get(0);
      assertThat(server.drainQuestions()).doesNotHaveDuplicates();
      assertThat(Files.exists(sums)).isEqualTo(report.problems().isEmpty());
      report
          .plan()
          .ifPresent(
              plan ->
                  Spf.publish(
                      zone,
                      domain,
                      plan.records().chain().stream().map(Plan.Entry::text).toList()));
      return report;
    }
  }

  @TestFactory
  Stream<DynamicTest> smallCases(@TempDir Path folder) throws IOException {
    return Checkout.json(Path.of("src/test/resources/flatten-cases.json"))
        .valueStream()
        .map(test -> dynamicTest(test.get("name").asText(), () -> check(test, folder)));
  }

  private static void check(JsonNode test, Path folder) throws Exception {
    Zone zone = Zone.of(test.get("dns"));
    String domain = test.get("domain").asText();
    DomainReport report = advise(zone, domain, test.get("senders").toString(), folder);
    if (test.has("refused")) {
      assertThat(report.problems())
          .singleElement()
          .extracting(Problem::message)
          .asString()
          .contains(test.get("refused").asText());
      return;
    }
    assertThat(Checkout.texts(test.get("pass")))
        .allMatch(ip -> Spf.receive(zone, domain, ip) == Result.PASS);
    assertThat(Checkout.texts(test.get("not pass")))
        .allMatch(ip -> Spf.receive(zone, domain, ip) == Result.FAIL);
  }

  @TestFactory
  Stream<DynamicTest> realVendors(@TempDir Path folder) throws IOException {
    Optional<DynamicTest> skipped = Checkout.skipWithout("vendors");
    if (skipped.isPresent()) {
      return skipped.stream();
    }
    JsonNode data = Checkout.json(Checkout.shared("vendors/dns.json"));
    // The edges of every network that any vendor names, found without the program's parser.
    List<String> edges =
        Pattern.compile("ip[46]:([0-9a-f:./]+)")
            .matcher(data.toString())
            .results()
            .flatMap(it -> AddressSet.parse(it.group(1)).ranges().get(0).edges().stream())
            .map(Address::toString)
            .distinct()
            .toList();
    return Checkout.texts(Checkout.json(Checkout.shared("vendors/roots.json"))).stream()
        .map(
            vendor ->
                dynamicTest(
                    vendor,
                    () -> {
                      Zone zone = Zone.of(data).spf("plain.example", "include:" + vendor + " -all");
                      zone.set("192.0.2.1._spf.mta.salesforce.com", "A", "127.0.0.2")
                          .set("192.0.2.1._spf.sparkpostmail.com", "A", "127.0.0.2");
                      zone.set("1.2.0.192.in-addr.arpa", "PTR", "a.yahoo.net", "a.mail.ovh.net")
                          .set("a.yahoo.net", "A", "192.0.2.1")
                          .set("a.mail.ovh.net", "A", "192.0.2.1");
                      assertThat(
                              advise(zone, "example.com", "{'" + vendor + "': 'txt'}", folder)
                                  .problems())
                          .isEmpty();
                      assertThat(Stream.concat(edges.stream(), Stream.of("192.0.2.1")))
                          .allMatch(
                              ip ->
                                  Spf.receive(zone, "example.com", ip)
                                      == Spf.receive(zone, "plain.example", ip));
                    }));
  }
}
