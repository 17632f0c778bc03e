package spfflattener.init;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import spfflattener.chain.ChainPattern;
import spfflattener.chain.Refusal;
import spfflattener.decision.Event;
import spfflattener.decision.Plan;
import spfflattener.dns.DomainName;
import spfflattener.json.Documents;
import spfflattener.net.Network;
import spfflattener.net.Range;
import spfflattener.observe.Resolution;
import spfflattener.report.DomainReport;
import spfflattener.spf.Result;
import spfflattener.testing.Checkout;
import spfflattener.testing.World;
import spfflattener.testing.Zone;

/** Takes every real domain from {@code init} through publishing to the switched anchor. */
class RealDomainsTest {
  private static final Pattern NETWORK = Pattern.compile("(?i)ip[46]:(\\S+)");

  /** One domain's verdicts before and after, or why it was refused. */
  record Journey(
      String domain,
      String refusal,
      Migration migration,
      List<String> chain,
      Map<String, List<Result>> verdicts) {}

  /**
   * With {@code -Djourneys=FILE}, the records and addresses are written out for another checker.
   */
  @Test
  void noneIsRefusedAndNoVerdictChangesButACuredPermerror() throws IOException {
    JsonNode data = Checkout.json(Checkout.shared("real/domains.json"));
    List<Journey> journeys =
        data.get("domains").propertyStream().toList().parallelStream()
            .map(it -> travel(it.getKey(), data.get("dns")))
            .toList();
    assertThat(journeys.stream().filter(it -> it.refusal() != null).map(Journey::refusal))
        .allMatch(it -> it.matches("\\S+ has a syntax error.*"));
    List<Journey> done = journeys.stream().filter(it -> it.refusal() == null).toList();
    for (Journey journey : done) {
      assertThat(
              journey.verdicts().entrySet().stream()
                  .filter(it -> !it.getValue().get(0).equals(it.getValue().get(1))))
          .as(journey.domain())
          .allMatch(it -> it.getValue().get(0) == Result.PERMERROR);
    }
    System.out.printf(
        "%d domains, %d refused for their own syntax, %d over ten lookups before and %d after, %d"
            + " better left alone, %d with other names; %d verdicts, %d cured%n",
        journeys.size(),
        journeys.size() - done.size(),
        done.stream().filter(it -> it.migration().lookupsBefore() > 10).count(),
        done.stream().filter(it -> it.migration().lookupsAfter() > 10).count(),
        done.stream().filter(it -> it.migration().isBetterLeftAlone()).count(),
        done.stream()
            .filter(it -> !it.migration().names().pattern().equals(ChainPattern.DEFAULT))
            .count(),
        done.stream().mapToInt(it -> it.verdicts().size()).sum(),
        done.stream()
            .flatMap(it -> it.verdicts().values().stream())
            .filter(it -> it.get(0) != it.get(1))
            .count());
    assertThat(done).hasSizeGreaterThan(1100);
    assertThat(done).allMatch(it -> it.migration().lookupsAfter() <= 10);
    if (System.getProperty("journeys") != null) {
      Files.write(
          Path.of(System.getProperty("journeys")),
          done.stream().map(RealDomainsTest::export).toList());
    }
  }

  private static String export(Journey it) {
    Map<String, String> records =
        new TreeMap<>(Map.of(it.domain(), it.migration().anchor().toString()));
    IntStream.range(0, it.chain().size())
        .forEach(i -> records.put(it.migration().names().at(i).toString(), it.chain().get(i)));
    return Checkout.toJson(
        Map.of("domain", it.domain(), "records", records, "addresses", it.verdicts().keySet()));
  }

  private static Journey travel(String domain, JsonNode dns) {
    World world = new World();
    Set<String> probes = new TreeSet<>(Set.of("203.0.113.99", "2001:db8:99::1"));
    copyTree(domain, dns, world.zone, probes, new HashSet<>());
    Map<String, List<Result>> verdicts = new TreeMap<>();
    probes.forEach(ip -> verdicts.put(ip, new ArrayList<>(List.of(world.receive(domain, ip)))));
    try {
      Migration migration =
          new Migrator(DomainName.of(domain), Resolution.of(world.zone)).plan(Set.of());
      world.config(
          new String(
              Documents.compact(NewConfig.of(List.of(migration), List.of(), null, null)), UTF_8));
      DomainReport first = world.update();
      if (!first.problems().isEmpty()) {
        return new Journey(domain, domain + ": " + first.problems(), null, null, null);
      }
      Event.Advice advice =
          world
              .update()
              .anchor()
              .orElseThrow(() -> new AssertionError(domain + " " + first.warnings()));
      assertThat(advice.record()).as(domain).isEqualTo(migration.anchor().toString());
      assertThat(advice.ready()).as(domain).isTrue();
      world.zone.set(domain, "TXT", advice.record());
      DomainReport settled = world.settle();
      assertThat(settled.problems()).as(domain).isEmpty();
      verdicts.forEach((ip, results) -> results.add(world.receive(domain, ip)));
      return new Journey(
          domain,
          null,
          migration,
          settled.plan().orElseThrow().records().chain().stream().map(Plan.Entry::text).toList(),
          verdicts);
    } catch (Refusal e) {
      return new Journey(domain, e.getMessage(), null, null, null);
    }
  }

  /**
   * Copies the names that a domain's records mention, and notes the addresses at the edges of its
   * networks.
   */
  private static void copyTree(
      String name, JsonNode dns, Zone zone, Set<String> probes, Set<String> seen) {
    if (!dns.has(name) || !seen.add(name)) {
      return;
    }
    zone.load(
        com.fasterxml.jackson.databind.node.JsonNodeFactory.instance
            .objectNode()
            .set(name, dns.get(name)));
    dns.get(name).path("A").forEach(it -> probes.add(it.asText()));
    for (JsonNode value :
        Stream.of("TXT", "MX").flatMap(type -> dns.get(name).path(type).valueStream()).toList()) {
      String text = value.isArray() ? String.join("", Checkout.texts(value)) : value.asText();
      NETWORK
          .matcher(text)
          .results()
          .flatMap(it -> Network.parse(it.group(1)).stream())
          .forEach(
              it ->
                  new Range(it.first(), it.last())
                      .edges()
                      .forEach(edge -> probes.add(edge.toString())));
      for (String word : text.toLowerCase(Locale.ROOT).replace("%{d}", name).split("[ :=/]", -1)) {
        copyTree(word.replaceFirst("\\.$", ""), dns, zone, probes, seen);
      }
    }
  }
}
