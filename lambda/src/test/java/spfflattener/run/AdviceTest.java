package spfflattener.run;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import spfflattener.chain.Refusal;
import spfflattener.decision.Action;
import spfflattener.decision.Mode;
import spfflattener.dns.DomainName;
import spfflattener.dns.RecordType;
import spfflattener.init.Migration;
import spfflattener.init.Migrator;
import spfflattener.init.NewConfig;
import spfflattener.json.Documents;
import spfflattener.observe.Resolution;
import spfflattener.report.DomainReport;
import spfflattener.report.PlanText;
import spfflattener.report.Problem;
import spfflattener.report.Style;
import spfflattener.spf.Result;
import spfflattener.testing.Spf;
import spfflattener.testing.World;

/**
 * The anchor that a run advises, the names that it writes, and the neighbours that it leaves alone.
 */
class AdviceTest {
  private static final String V = "'v.example': 'txt'";
  private static final DomainName DOMAIN = DomainName.of(World.DOMAIN);

  private final World world = new World().senders(V);

  @BeforeEach
  void vendors() {
    world
        .zone
        .spf("v.example", "ip4:192.0.2.0/28 -all")
        .spf("u.example", "ip4:198.51.100.1 -all")
        .spf("six.example", "ip6:2001:db8::/48 -all");
  }

  private String advised() {
    return world.update().anchor().orElseThrow().record();
  }

  private String fromInit() throws Refusal {
    return new Migrator(DOMAIN, Resolution.of(world.dns())).plan(Set.of()).anchor().toString();
  }

  @Test
  void theDomainsOwnHostsDoNotMoveBeforeAVendor() throws Refusal {
    world
        .senders(V + ", 'six.example': 'txt'")
        .zone
        .spf(World.DOMAIN, "include:six.example include:v.example a mx ~all")
        .set(World.DOMAIN, "A", "192.0.2.100")
        .set(World.DOMAIN, "MX", "10 m1.example", "20 m2.example")
        .set("m1.example", "A", "192.0.2.101")
        .set("m2.example", "A", "192.0.2.102");
    assertThat(fromInit())
        .isEqualTo(advised())
        .isEqualTo("v=spf1 include:spf0.example.com a mx ~all");
  }

  @Test
  void theChainGoesBeforeTermsThatWouldEndTheCheck() {
    world
        .senders(V + ", 'six.example': 'txt'")
        .zone
        .spf(World.DOMAIN, "include:v.example a mx include:six.example ~all")
        .set(World.DOMAIN, "A", "192.0.2.100");
    assertThat(advised()).startsWith("v=spf1 include:spf0.example.com a");
  }

  @Test
  void aMacroIncludeHidesNoSenderThatCameBeforeIt() throws Refusal {
    world
        .senders(V + ", 'u.example': 'txt'")
        .zone
        .spf(
            World.DOMAIN,
            "include:v.example include:%{ir}.%{d}.hosted.example include:u.example -all");
    assertThat(fromInit())
        .isEqualTo(advised())
        .isEqualTo("v=spf1 include:spf0.example.com include:%{ir}.%{d}.hosted.example -all");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "include:e.example -ip4:203.0.113.0/24 include:v.example -all",
        "include:e.example -ip4:203.0.113.0/24 redirect=v.example",
        "include:v.example -ip4:203.0.113.0/24 include:e.example -all",
        "include:v.example -exists:%{i}.no.example include:u.example -all",
        "include:u.example -exists:%{i}.no.example include:v.example -all"
      })
  void noSenderCrossesAnExclusionWhereTheMessageDecides(String anchor) {
    world
        .senders(V + ", 'u.example': 'txt', 'e.example': 'txt'")
        .zone
        .spf(World.DOMAIN, anchor)
        .spf("e.example", "exists:%{i}.ok.example")
        .set("203.0.113.9.ok.example", "A", "127.0.0.2")
        .set("192.0.2.1.no.example", "A", "127.0.0.2");
    List<String> clients =
        anchor.contains("-ip4")
            ? List.of("203.0.113.9", "203.0.113.10")
            : List.of("192.0.2.1", "192.0.2.2");
    List<Result> before = clients.stream().map(world::receive).toList();

    world.zone.spf(World.DOMAIN, advised().replace("v=spf1 ", ""));
    assertThat(clients).map(world::receive).isEqualTo(before);
  }

  @Test
  void aChainCanMoveToNamesThatTheOldPatternHasToo() {
    world.update();
    world.senders(V, "'chain_names': 'spf1{n}.{domain}'").update();
    world.zone.spf(World.DOMAIN, advised().replace("v=spf1 ", ""));

    assertThat(world.settle().problems()).isEmpty();
    assertThat(world.records.keySet()).containsExactly(World.name(10));
    assertThat(world.receive("192.0.2.1")).isEqualTo(Result.PASS);
  }

  @Test
  void anEditOfAFormerChainThatIsStillInUseIsReported() {
    world.update();
    world.senders(V, "'chain_names': '_s{n}.{domain}'").update();
    world.put(0, "v=spf1 +all");

    assertThat(world.run(Mode.DRY_RUN).domains().get(0).action()).isEqualTo(Action.CHANGED);
    DomainReport report = world.update();
    assertThat(report.action()).isEqualTo(Action.REPAIRED);
    assertThat(report.changed()).isTrue();
    assertThat(report.warnings()).anyMatch(it -> it.contains("drift"));
    assertThat(world.receive("64.0.0.1")).isEqualTo(Result.FAIL);
  }

  @Test
  void noAnchorIsReadyWhileTheWriteOfAnIncludedDomainIsInDoubt() {
    world.zone.spf("example.org", "include:example.com include:u.example -all");
    world.domains("'example.com': {" + V + "}, 'example.org': {'u.example': 'txt'}").update();
    assertThat(world.run(Mode.UPDATE).domains().get(1).anchor().orElseThrow().ready()).isTrue();
    world.zone.spf("v.example", "ip4:192.0.2.0/27 -all");
    world.hook =
        (call, after) -> {
          if (call.equals("poll dns")) {
            throw new IOException("no answer");
          }
        };

    assertThat(world.run(Mode.UPDATE).domains().get(1).anchor().orElseThrow().ready()).isFalse();
  }

  @Test
  void anExclusionKeepsItsForce() {
    world
        .senders(V + ", 'u.example': 'txt'")
        .zone
        .spf(World.DOMAIN, "include:v.example -ip4:198.51.100.1 include:u.example -all");
    assertThat(advised()).isEqualTo("v=spf1 -ip4:198.51.100.1 include:spf0.example.com -all");
  }

  @Test
  void aFrozenCopyIsDroppedOrElseFlagged() {
    world
        .zone
        .spf(World.DOMAIN, "redirect=flat.example.com")
        .spf("flat.example.com", "ip4:192.0.2.0/29 ~all");
    assertThat(advised()).isEqualTo("v=spf1 include:spf0.example.com ~all");
    world.zone.spf("flat.example.com", "ip4:192.0.2.0/29 ip4:203.0.113.0/24 ~all");
    assertThat(world.update().warnings())
        .anyMatch(
            it ->
                it.startsWith("redirect=flat.example.com overlaps")
                    && it.contains("203.0.113.0/24"));
  }

  @Test
  void noAnchorIsAdvisedThatWouldLoseMail() {
    world.zone.spf(World.DOMAIN, "include:v.example -all");
    world.update();
    world.zone.spf("v.example", "ip4:192.0.2.0/28 ip4:11.0.0.0/16");
    DomainReport held = world.update();
    assertThat(held.anchor()).isEmpty();
    assertThat(held.warnings())
        .anyMatch(it -> it.contains("11.0.0.0 gets pass today, and would get fail"));
  }

  @Test
  void aDomainAsItsOwnSenderIsStoppedBeforeAnyWrite() {
    world.senders("'example.com': 'txt'").zone.spf(World.DOMAIN, "include:v.example -all");
    DomainReport advice = world.run(Mode.ADVISORY).domains().get(0);
    assertThat(advice.status()).isEqualTo("recorded");
    assertThat(advice.warnings())
        .singleElement()
        .asString()
        .contains("spf-flattener init example.com");
    assertThat(world.update().problems())
        .singleElement()
        .extracting(Problem::message)
        .asString()
        .contains("spf-flattener init example.com");
    assertThat(world.records).isEmpty();
  }

  @Test
  void aCnameSendsTheAnchorToItsTarget() {
    world
        .zone
        .remove(World.DOMAIN)
        .set(World.DOMAIN, "CNAME", "real.example.")
        .spf("real.example", "include:v.example -all");
    assertThat(world.update().warnings())
        .singleElement()
        .asString()
        .contains("record of real.example (example.com is a CNAME");
  }

  @Test
  void switchNowIsSaidOnlyOfAChainThatTheResolversReturn() {
    world.zone.spf(World.DOMAIN, "include:v.example -all");
    world.delegated = false;
    assertThat(world.update().anchor().orElseThrow().ready()).isFalse();
    world.clock.advance(Duration.ofSeconds(299));
    assertThat(world.update())
        .matches(it -> it.problems().isEmpty() && !it.anchor().orElseThrow().ready());
    world.clock.advance(Duration.ofSeconds(2));
    assertThat(world.update().problems())
        .singleElement()
        .extracting(Problem::message)
        .asString()
        .contains("do not return the chain");
    world.delegated = true;
    assertThat(world.update().warnings()).singleElement().asString().contains("switch now");
  }

  @Test
  void aChangeThatTheResolversNeverShowRaisesAnAlert() {
    world.update();
    Spf.publish(world.zone, World.DOMAIN, world.chain());
    world.delegated = false;
    world.update();
    world.zone.spf("v.example", "ip4:192.0.2.0/27");
    world.update();
    assertThat(world.update().problems()).isEmpty();
    world.clock.advance(Duration.ofMinutes(15));
    world.update();
    assertThat(world.subjects()).endsWith("[ALERT]");
  }

  @ParameterizedTest
  @CsvSource({"news.example.com, false", "a.b.example.com, false", "news.example.com, true"})
  void aDomainThatExistsOnlyThroughAWildcardIsRefused(String domain, boolean copied) {
    for (String owner : copied ? List.of("*.example.com", domain) : List.of("*.example.com")) {
      world.zone.spf(owner, "include:v.example -all").set(owner, "MX", "10 mail.example");
    }
    DomainReport report = world.domains("'" + domain + "': {" + V + "}").update();
    assertThat(report.problems())
        .hasSize(copied ? 0 : 1)
        .allMatch(it -> it.message().contains("wildcard *."));
    assertThat(world.records).hasSize(copied ? 1 : 0);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aHandMadeRecordIsNeverALeftover(boolean besideAnOldChain) {
    String handMade = "v=spf1 ip4:192.0.2.1 -all";
    world.put(1, handMade);
    if (besideAnOldChain) {
      world.put(0, "v=spf1 ip4:192.0.2.0/28 -all");
      world
          .domains("'example.com': {" + V + "}, 'example.org': {" + V + "}")
          .zone
          .spf("example.org", "include:spf1.example.com -all");
    }
    world.settle();
    world.settle();
    assertThat(world.records.get(World.name(1)).spf()).containsExactly(handMade);
  }

  @Test
  void theFirstPlanNamesEveryLaterDeletion() {
    world.put(0, "v=spf1 ip4:192.0.2.0/29 include:spf1.example.com -all");
    world.put(1, "v=spf1 ip4:192.0.2.8/29 -all");
    world.put(2, "v=spf1 ip4:192.0.2.1 -all");
    assertThat(new PlanText(Style.PLAIN).domain(world.run(Mode.DRY_RUN).domains().get(0)))
        .contains("later runs delete: spf1.example.com, spf2.example.com");
    world.settle();
    assertThat(world.records).hasSize(1);
    world.put(1, "v=spf1 ip4:192.0.2.1 -all");
    world.settle();
    assertThat(world.records).hasSize(2);
  }

  @Test
  void aRenamedChainStaysCurrentUntilTheAnchorHasLeftIt() {
    world
        .zone
        .spf(World.DOMAIN, "mx include:spf0.example.com ~all")
        .spf("v.example", Spf.spacious(0, 50));
    world.update();
    world.senders(V, "'chain_names': 's{n}.{domain}.spf.host.example'");
    String anchor = advised();
    assertThat(anchor).isEqualTo("v=spf1 mx include:s0.example.com.spf.host.example ~all");
    world.zone.spf("v.example", Spf.spacious(0, 51));
    world.clock.advance(Duration.ofDays(9));
    world.update();
    String newcomer = Spf.addresses(Spf.spacious(50, 1)).get(0);
    assertThat(world.receive(newcomer)).isEqualTo(Result.PASS);

    world.zone.set(World.DOMAIN, "TXT", anchor);
    assertThat(world.update().plan().orElseThrow().records().laterDeletions())
        .contains(World.name(0));
    world.clock.advance(Duration.ofSeconds(299));
    world.update();
    assertThat(world.chain()).isNotEmpty();
    assertThat(world.settle().warnings()).isEmpty();
    assertThat(world.records.keySet()).allMatch(name -> name.toString().endsWith("host.example"));
    assertThat(world.receive(newcomer)).isEqualTo(Result.PASS);
  }

  @Test
  void recordsGrowToStayWithinMaxLookups() {
    world.zone.spf("v.example", Spf.spacious(0, 150));
    assertThat(world.senders(V, "'max_lookups': 4").update().plan().orElseThrow().lookups().after())
        .isEqualTo(4);
    assertThat(world.senders(V, "'max_lookups': 2").update().problems().get(0).message())
        .contains("2 lookups (max_lookups)");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "ip4:203.0.113.1 a:half.example",
        "ip4:203.0.113.1 mx:many.example",
        "ip4:203.0.113.1 include:b.example",
        "ip4:203.0.113.1 include:example.com"
      })
  void initKeepsWhatAHalfBrokenVendorPassesToday(String record) throws Exception {
    world
        .zone
        .spf(World.DOMAIN, "include:v.example include:b.example include:u.example -all")
        .spf("b.example", record)
        .set("half.example", "A", "203.0.113.3")
        .fail("half.example", RecordType.AAAA)
        .set(
            "many.example",
            "MX",
            IntStream.range(0, 11).mapToObj(i -> "10 m" + i + ".example").toArray(String[]::new));
    Migration migration = new Migrator(DOMAIN, Resolution.of(world.zone)).plan(Set.of());
    assertThat(migration.notes()).anyMatch(it -> it.startsWith("b.example is broken"));
    world.config(
        new String(
            Documents.compact(NewConfig.of(List.of(migration), List.of(), null, null)), UTF_8));
    assertThat(advised()).isEqualTo(migration.anchor().toString());
    world.zone.set(World.DOMAIN, "TXT", migration.anchor().toString());
    assertThat(world.settle().problems()).isEmpty();
    assertThat(Stream.of("192.0.2.1", "203.0.113.1", "198.51.100.1").map(world::receive))
        .containsOnly(Result.PASS);
  }

  @Test
  void aMappedAddressIsIpv4() {
    world.senders("'::ffff:44.7.7.7': 'ip', '::ffff:44.8.0.0/112': 'ip'").update();
    assertThat(world.chain()).containsExactly("v=spf1 ip4:44.7.7.7 ip4:44.8.0.0/16 -all");
  }
}
