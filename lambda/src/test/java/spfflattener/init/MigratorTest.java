package spfflattener.init;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import spfflattener.chain.Refusal;
import spfflattener.config.Sender;
import spfflattener.decision.Mode;
import spfflattener.dns.DomainName;
import spfflattener.json.Documents;
import spfflattener.observe.Resolution;
import spfflattener.report.DomainReport;
import spfflattener.report.Style;
import spfflattener.spf.Checker;
import spfflattener.spf.Limits;
import spfflattener.spf.Query;
import spfflattener.spf.RecordSource;
import spfflattener.spf.Result;
import spfflattener.testing.Checkout;
import spfflattener.testing.RandomTrees;
import spfflattener.testing.Spf;
import spfflattener.testing.World;
import spfflattener.testing.Zone;

class MigratorTest {
  private static final DomainName DOMAIN = DomainName.of("example.com");

  private static Migration migrate(Zone zone, String... keepLive) throws Refusal {
    return new Migrator(DOMAIN, Resolution.of(zone))
        .plan(Stream.of(keepLive).map(DomainName::of).collect(Collectors.toSet()));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "mx include:v.example ip4:192.0.2.9 ~all|mx include:spf0.example.com ~all|v.example,"
            + " 192.0.2.9 (ip)",
        "-ip4:192.0.2.1 include:v.example ?include:w.example ip4:192.0.2.9|-ip4:192.0.2.1"
            + " include:spf0.example.com ?include:w.example ip4:192.0.2.9|v.example",
        "a:v.example a:v.example/24 exists:%{i}.x.example -all"
            + " exp=why.example|include:spf0.example.com a:v.example/24 exists:%{i}.x.example -all"
            + " exp=why.example|v.example (a), v.example (aaaa)",
        "redirect=w.example|include:spf0.example.com ~all|w.example",
        "include:gone.example include:v.example -all|include:spf0.example.com -all|gone.example,"
            + " v.example"
      })
  void keepsWhatDependsOnOrder(String record, String anchor, String senders) throws Refusal {
    Migration migration =
        migrate(
            new Zone()
                .spf("example.com", record)
                .spf("v.example", "ip4:192.0.2.0/28 -all")
                .spf("w.example", "ip4:192.0.2.8/29 ~all"));
    assertThat(migration.anchor()).hasToString("v=spf1 " + anchor);
    assertThat(migration.senders().stream().map(Sender::label).collect(joining(", ")))
        .isEqualTo(senders);
    assertThat(migration.ignored()).hasSize(record.contains("gone") ? 1 : 0);
  }

  @Test
  void namesInUseAreAvoidedAndAChainIsPointedOut() throws Refusal {
    Zone zone =
        new Zone()
            .spf("example.com", "include:spf1.example.com -all")
            .spf("spf1.example.com", "ip4:192.0.2.1 ~all");
    assertThat(migrate(zone).anchor()).hasToString("v=spf1 include:_spf0.example.com -all");
    assertThat(migrate(zone).notes()).isEmpty();
    assertThat(
            migrate(Spf.publish(zone, "example.com", List.of("v=spf1 ip4:192.0.2.1 -all"))).notes())
        .singleElement()
        .asString()
        .contains("flattened already");
  }

  @Test
  void aVendorStaysLiveWhereThatIsCheaper() throws Refusal {
    Migration migration =
        migrate(
            new Zone()
                .spf("example.com", "include:big.example include:v.example -all")
                .spf("big.example", Spf.spacious(0, 70))
                .spf("v.example", "ip4:192.0.2.1"));
    assertThat(migration.anchor())
        .hasToString("v=spf1 include:big.example include:spf0.example.com -all");
    assertThat(migration.isBetterLeftAlone()).isTrue();
  }

  @Test
  void severalDomainsAreTakenAsFarAsTheyCanBe() throws Refusal {
    Zone zone =
        new Zone()
            .spf("example.com", "include:mail.zendesk.com -all")
            .spf("mail.zendesk.com", "ip4:192.0.2.1")
            .spf("example.org", "nonsense");
    Onboarding onboarding =
        Onboarding.of(Set.of(DOMAIN, DomainName.of("example.org")), Set.of(), Resolution.of(zone));
    assertThat(new OnboardingText(Style.PLAIN).render(onboarding, Path.of("spfs.json"), false))
        .contains(
            "example.com: 1 sender",
            "Left out: example.org",
            "Zendesk is known to look for include:mail.zendesk.com");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "include:v.example-all",
        "include:spf.v.example -all",
        "include:own.example.com -all"
      })
  void aTypoOfTheOwnerIsRefused(String record) {
    Zone zone =
        new Zone()
            .spf("example.com", record)
            .spf("own.example.com", "include:v.example-all")
            .spf("_spf.v.example", "ip4:192.0.2.1")
            .spf("v.example", "ip4:192.0.2.1");
    assertThatThrownBy(() -> migrate(zone)).hasMessageContaining("likely typo");
  }

  @ParameterizedTest
  @ValueSource(strings = {"v=spf1 include:v.example-all", " v=spf1 ip4:192.0.2.9 -all"})
  void aVendorsSlipIsNotIgnoredAsDead(String vendor) throws Refusal {
    Zone zone =
        new Zone()
            .spf("example.com", "include:v.example include:w.example -all")
            .spf("v.example", "ip4:192.0.2.1")
            .set("w.example", "TXT", vendor);
    assertThat(migrate(zone).ignored()).isEmpty();
  }

  @Test
  void forManyDomainsEachThingIsSaidOnce() throws Refusal {
    Zone zone =
        new Zone()
            .spf("small.example", "include:v.example -all")
            .spf("mail.zendesk.com", "ip4:192.0.2.1")
            .spf("v.example", "ip4:192.0.2.2 ip4:10.0.0.1");
    Set<DomainName> domains = new TreeSet<>(Set.of(DomainName.of("small.example")));
    for (String name : List.of("a.example", "b.example", "c.example")) {
      zone.spf(name, "include:mail.zendesk.com include:v.example include:old.v.example -all");
      domains.add(DomainName.of(name));
    }
    Onboarding onboarding = Onboarding.of(domains, Set.of(), Resolution.of(zone));
    OnboardingText text = new OnboardingText(Style.PLAIN);
    assertThat(text.findings(onboarding) + text.render(onboarding, Path.of("spfs.json"), false))
        .containsOnlyOnce("is known to look for")
        .containsOnlyOnce("under \"ignore\"")
        .containsOnlyOnce("ip4:10.0.0.1")
        .containsOnlyOnce("ask the vendor for the present name")
        .contains(
            "a.example, b.example, c.example would use 2 of 10",
            "small.example is better left alone",
            "include:spf0.c.example")
        .doesNotContain("include:spf0.small.example");
  }

  @Test
  void anchorPlusChainGivesEveryAddressItsOldResult() {
    int compared = 0;
    for (long seed = 0; seed < 700; seed++) {
      RandomTrees trees = new RandomTrees(seed);
      World world = new World(trees.zone);
      Zone zone =
          trees
              .zone
              .set("example.com", "TXT", trees.records().get(0))
              .set("example.com", "A", "192.0.2.7");
      Function<String, Result> result =
          ip ->
              new Checker(zone, RecordSource.of(zone), Limits.NONE, Clock.systemUTC())
                  .check(Query.of(Spf.ip(ip), "example.com", "h.example", "r"))
                  .result();
      List<Result> before = RandomTrees.PROBES.stream().map(result).toList();
      Migration migration;
      try {
        migration = migrate(zone);
      } catch (Refusal e) {
        assertThat(e).hasMessageFindingMatch("no term that can|even flattened");
        continue;
      }
      if (before.contains(Result.PERMERROR)) {
        continue;
      }
      JsonNode config =
          Checkout.json(
              new String(
                  Documents.compact(NewConfig.of(List.of(migration), List.of(), null, null)),
                  UTF_8));
      zone.set("example.com", "TXT", migration.anchor().toString());
      DomainReport report =
          world
              .domains("'example.com': " + config.at("/sending domains/example.com"))
              .approve(Mode.UPDATE);
      assertThat(report.plan().orElseThrow().lookups().after()).isEqualTo(migration.lookupsAfter());
      Spf.publish(zone, "example.com", world.chain())
          .set("example.com", "TXT", migration.anchor().toString());
      assertThat(RandomTrees.PROBES.stream().map(result))
          .as("seed %d: %s", seed, trees.records().get(0))
          .isEqualTo(before);
      compared++;
    }
    assertThat(compared).isGreaterThan(300);
  }
}
