package spfflattener.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import spfflattener.decision.Action;
import spfflattener.decision.Mode;
import spfflattener.decision.Plan;
import spfflattener.report.DomainReport;
import spfflattener.report.Problem;
import spfflattener.testing.Spf;
import spfflattener.testing.World;
import spfflattener.testing.Zone;

/** Every run looks at what the resolvers return, and knows its own chain wherever that stands. */
class WatchingTest {
  private static final String V = "'v.example': 'txt'";
  private final World world = new World().senders(V);

  @BeforeEach
  void vendor() {
    world.zone.spf("v.example", Spf.spacious(0, 60));
  }

  private DomainReport later(Mode mode) {
    world.clock.advance(Duration.ofMinutes(15));
    return world.run(mode).domains().get(0);
  }

  /** The resolvers answer from a copy of the records. */
  private void publishWeeksAgo(Mode mode) {
    DomainReport first = world.run(mode == Mode.DRY_RUN ? Mode.UPDATE : mode).domains().get(0);
    Spf.publish(
        world.zone,
        World.DOMAIN,
        first.plan().orElseThrow().records().chain().stream().map(Plan.Entry::text).toList());
    world.delegated = false;
    later(mode == Mode.DRY_RUN ? Mode.UPDATE : mode);
    world.clock.advance(Duration.ofDays(30));
    world.mails.clear();
  }

  @ParameterizedTest
  @CsvSource({
    "UPDATE, gone",
    "UPDATE, failing",
    "UPDATE, other",
    "FORCE_UPDATE, gone",
    "ADVISORY, gone",
    "ADVISORY, failing"
  })
  void aChainThatTheResolversStopReturningRaisesAnAlert(Mode mode, String how) {
    publishWeeksAgo(mode);

    for (int i = 0; i < 3; i++) {
      String name = World.name(i).toString();
      switch (how) {
        case "gone" -> world.zone.remove(name);
        case "failing" -> world.zone.fail(name, Zone.Fault.SERVFAIL);
        default -> world.zone.spf(name, "ip4:203.0.113.1 -all");
      }
    }
    assertThat(later(mode).problems()).as("one bad answer").isEmpty();
    assertThat(later(mode).problems())
        .singleElement()
        .extracting(Problem::message)
        .asString()
        .contains("do not return the chain");
    assertThat(world.subjects()).containsOnlyOnce("[ALERT]");
  }

  @Test
  void oneBadAnswerNowAndThenIsNoAlertEvenAfterAChange() {
    world.update();
    for (int round = 0; round < 6; round++) {
      later(Mode.UPDATE);
      world.zone.spf("v.example", Spf.spacious(0, 60 + round / 2));
      later(Mode.UPDATE);
      world.delegated = false;
      assertThat(later(Mode.UPDATE).problems()).isEmpty();
      world.delegated = true;
    }
  }

  @Test
  void aLostLaterRecordIsFoundWithinADay() {
    publishWeeksAgo(Mode.UPDATE);
    world.zone.remove("spf2.example.com");
    IntStream.range(0, 96).forEach(unused -> later(Mode.UPDATE));
    assertThat(world.update().problems())
        .singleElement()
        .extracting(Problem::message)
        .asString()
        .contains("but gets permerror", "spf2.example.com does not exist");
  }

  @Test
  void aDryRunAndADomainThatIsLeftAloneLookToo() {
    publishWeeksAgo(Mode.DRY_RUN);
    IntStream.range(0, 3).forEach(i -> world.zone.remove(World.name(i).toString()));
    assertThat(later(Mode.DRY_RUN).warnings())
        .singleElement()
        .asString()
        .contains("the resolvers do not give the chain");
    world.senders(V + ", 'gone.example': 'txt'");
    later(Mode.UPDATE);
    assertThat(later(Mode.UPDATE).problems())
        .anyMatch(it -> it.message().contains("do not return the chain"));
  }

  @ParameterizedTest
  @EnumSource(names = {"UPDATE", "ADVISORY", "DRY_RUN"})
  void aQuietRunAsksForOneRecordOfTheChain(Mode mode) {
    publishWeeksAgo(mode);
    for (int run = 0; run < 20; run++) {
      world.questions.clear();
      world.calls.clear();
      later(mode);
      assertThat(world.questions)
          .hasSize(3)
          .filteredOn(it -> it.name().toString().startsWith("spf"))
          .hasSize(1);
      assertThat(world.calls).allMatch(it -> it.startsWith("read"));
    }
  }

  @Test
  void theSameNamesSpeltOutAreTheSameChain() {
    world.update();
    for (String pattern : List.of("spf{n}.example.com", "spf{n}.{domain}")) {
      world.zone.spf("v.example", Spf.spacious(0, 44 + pattern.length()));
      DomainReport report =
          world.senders(V, "'chain_names': {'example.com': '" + pattern + "'}").update();
      assertThat(report.status()).isEqualTo("updated");
      assertThat(report.warnings()).isEmpty();
    }
  }

  @Test
  void aDomainThatMovesToASecondConfigLeavesTheOtherInPeace() {
    world.domains("'example.com': {" + V + "}, 'example.org': {" + V + "}").update();
    world.configLocation = "second.json";
    assertThat(world.domains("'example.org': {" + V + "}").run(Mode.UPDATE).warnings()).isEmpty();
    world.configLocation = "spfs.json";
    assertThat(world.senders(V).run(Mode.UPDATE).warnings()).isEmpty();
    assertThat(world.mails).noneMatch(it -> it.subject().contains("no longer"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aNewHostIsNoEditAndLosesNoFailingSendersMail(boolean hasRecords) {
    world.update();
    List<String> chain = world.chain();
    world.records.clear();
    if (hasRecords) {
      world.put(0, "v=spf1 ip4:203.0.113.0/24 -all");
    }
    world.zone.fail("v.example", Zone.Fault.SERVFAIL);
    DomainReport report = world.senders(V, "'provider': 'file:new.zone'").update();

    assertThat(report.action()).isEqualTo(Action.UPDATED);
    assertThat(report.warnings())
        .singleElement()
        .asString()
        .contains("has moved from route53 to file:");
    assertThat(report.has(Problem.Kind.HOLD)).isEqualTo(hasRecords);
    assertThat(world.chain().equals(chain)).isEqualTo(!hasRecords);
    assertThat(world.published().networks()).hasSize(hasRecords ? 61 : 60);
  }

  @Test
  void recordsThatAreDeletedAgainPointToTheToolThatOwnsTheZone() {
    world.update();
    for (int time = 0; time < 3; time++) {
      world.records.clear();
      assertThat(later(Mode.UPDATE).warnings())
          .filteredOn(it -> it.contains("another tool") && it.contains("DNS as code"))
          .hasSize(Math.min(1, time));
      later(Mode.UPDATE);
    }
  }
}
