package spfflattener.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import spfflattener.decision.Action;
import spfflattener.decision.Mode;
import spfflattener.decision.Plan;
import spfflattener.report.DomainReport;
import spfflattener.report.Letter;
import spfflattener.report.Problem;
import spfflattener.report.RunReport;
import spfflattener.spf.Result;
import spfflattener.testing.Spf;
import spfflattener.testing.World;
import spfflattener.testing.Zone;

/** From every state there is a way back, and a command that is refused changes nothing. */
class RecoveryTest {
  private static final String V = "'v.example': 'txt'";
  private static final String STRANGER = "203.0.113.7";

  private final World world = new World().senders(V);

  private void vendor(int from, int count) {
    world.zone.spf("v.example", Spf.spacious(from, count));
  }

  private void anchorCosts(int lookups) {
    world
        .zone
        .set("own.example", "A", "192.0.2.1")
        .spf(World.DOMAIN, "a:own.example ".repeat(lookups) + "include:spf0.example.com -all");
  }

  private void assertPasses(int from, int count) {
    assertThat(Spf.addresses(Spf.spacious(from, count)))
        .allMatch(ip -> world.receive(ip) == Result.PASS);
  }

  private static List<String> errors(DomainReport report) {
    return report.problems().stream().map(Problem::describe).toList();
  }

  @ParameterizedTest
  @CsvSource({"205, 0", "205, 4", "205, -1", "540, 0", "540, 9", "540, -1"})
  void theNextRunRepairsADeletionAtAnySize(int size, int deleted) {
    vendor(3, size);
    world.update();
    vendor(0, size + 3);
    world.update();
    world.update();
    world.records.keySet().removeIf(name -> deleted < 0 || name.equals(World.name(deleted)));
    assertThat(world.update().status()).isEqualTo("repaired");
    assertPasses(0, size + 3);
    assertThat(world.settle().warnings()).noneMatch(it -> it.contains("past every cache"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "new sender fails",
        "anchor too costly",
        "anchor unreadable",
        "beneath the anchor"
      })
  void damageIsRepairedWhateverElseIsWrong(String trouble) {
    vendor(0, 400);
    world
        .zone
        .spf("own.example", "ip4:192.0.2.1")
        .spf(World.DOMAIN, "include:spf0.example.com include:own.example -all");
    world.update();
    List<String> chain = world.chain();
    switch (trouble) {
      case "new sender fails" -> world.senders(V + ", 'gone.example': 'txt'");
      case "anchor too costly" ->
          world.zone.spf(World.DOMAIN, "include:spf0.example.com" + " mx".repeat(8));
      case "anchor unreadable" -> world.zone.fail(World.DOMAIN, Zone.Fault.SERVFAIL);
      default -> world.zone.fail("own.example", Zone.Fault.SERVFAIL);
    }
    world.records.remove(World.name(0));
    assertThat(world.update().action()).isEqualTo(Action.REPAIRED);
    assertThat(world.chain()).isEqualTo(chain);
  }

  @Test
  void aFailedLookupBeneathTheAnchorBlocksNoRollback() {
    world
        .zone
        .spf("own.example", "ip4:192.0.2.1")
        .spf(World.DOMAIN, "include:spf0.example.com include:own.example -all");
    vendor(0, 5);
    world.update();
    vendor(0, 6);
    world.update();
    world.zone.fail("own.example", Zone.Fault.SERVFAIL);
    assertThat(world.rollBack(1).status()).isEqualTo("updated");
    assertThat(world.published().networks()).hasSize(5);
  }

  @ParameterizedTest
  @ValueSource(strings = {"mended", "failing", "mended during the pin"})
  void whatWasRolledBackReturnsOnlyIfTheVendorStillSaysIt(String later) {
    world.zone.spf("v.example", "ip4:192.0.2.0/28");
    world.update();
    world.zone.spf("v.example", "ip4:192.0.2.0/28 ip4:203.0.113.0/24");
    world.update();
    world.rollBack(1);
    world.update();
    world.zone.spf("v.example", "ip4:192.0.2.0/28");
    if (later.equals("failing")) {
      world.zone.fail("v.example", Zone.Fault.SERVFAIL);
    } else if (!later.equals("mended")) {
      world.update();
    }
    assertThat(world.resume().has(Problem.Kind.HOLD)).isFalse();
    assertThat(world.published()).hasToString("192.0.2.0/28");
    world.zone.spf("v.example", "ip4:192.0.2.0/28 ip4:203.0.113.0/24");
    world.update();
    assertThat(world.receive(STRANGER)).isEqualTo(Result.PASS);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void whatWasNeverPublishedIsNotKeptAsALoss(boolean advisory) {
    world.zone.spf("v.example", "ip4:192.0.2.0/28");
    world.update();
    world.zone.spf("v.example", "ip4:192.0.2.0/28 ip4:203.0.113.0/24");
    world.hook =
        (call, after) -> {
          if (call.equals("write dns")) {
            throw new IOException("injected");
          }
        };
    world.run(advisory ? Mode.ADVISORY : Mode.UPDATE);
    world.hook = (call, after) -> {};
    world.zone.spf("v.example", "ip4:192.0.2.0/28");
    assertThat(world.update().problems()).isEmpty();
    assertThat(world.receive(STRANGER)).isEqualTo(Result.FAIL);
  }

  @Test
  void aRefusedRollbackOrResumeChangesNothing() {
    vendor(0, 400);
    world.update();
    vendor(0, 210);
    world.settle();
    anchorCosts(5);
    world.settle();
    Map<String, byte[]> files = Map.copyOf(world.files);
    world.mails.clear();
    assertThat(errors(world.rollBack(1))).singleElement().asString().contains("does not fit");
    assertThat(world.files).isEqualTo(files);
    assertThat(world.mails).isEmpty();
    assertThat(world.update().status()).isEqualTo("unchanged");

    world.rollBack(2);
    world.senders(V + ", 'gone.example': 'txt'");
    assertThat(world.resume().pinned()).hasValue(2);
    assertThat(world.update().pinned()).hasValue(2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "ip4:192.0.2.1 include:b.example|loop",
        "ip4:192.0.2.1 include:gone.example|does not exist",
        "ip4:192.0.2.1 a a a a a a a a a a a a|does not fit"
      })
  void aBrokenLiveSenderGoesLastAndIsBlamedWhileTheOthersGoOn(String record, String blame) {
    world.senders(V + ", 'b.example': 'include', 'c.example': 'include'");
    world
        .zone
        .spf("b.example", "ip4:192.0.2.1")
        .set("b.example", "A", "192.0.2.1")
        .spf("c.example", "ip4:192.0.2.9");
    vendor(0, 30);
    world.update();
    world.zone.spf("b.example", record);
    for (int count = 31; count < 34; count++) {
      vendor(0, count);
      DomainReport report = world.update();
      assertThat(errors(report))
          .allMatch(it -> it.startsWith("sender b.example"))
          .first()
          .asString()
          .contains(blame)
          .doesNotContain("are kept");
      assertPasses(0, count);
      assertThat(Stream.of("192.0.2.1", "192.0.2.9").map(world::receive)).containsOnly(Result.PASS);
      assertThat(report.plan().orElseThrow().records().chain())
          .last()
          .extracting(Plan.Entry::text)
          .asString()
          .endsWith("include:c.example include:b.example -all");
    }
    world.zone.spf("b.example", "ip4:192.0.2.1");
    assertThat(world.settle().problems()).isEmpty();
  }

  @Test
  void aLiveSenderThatOverrunsStaysAheadOfABrokenOne() {
    anchorCosts(6);
    world.senders("'b.example': 'include', 'c.example': 'include'");
    world.zone.spf("b.example", "ip4:192.0.2.8").spf("c.example", "ip4:192.0.2.9");
    world.update();
    world.zone.fail("b.example", Zone.Fault.SERVFAIL);
    world.settle();
    world.zone.spf("c.example", "ip4:192.0.2.9" + " a:own.example".repeat(3));
    assertThat(errors(world.update())).anyMatch(it -> it.contains("more than is left"));
    assertThat(world.receive("192.0.2.9")).isEqualTo(Result.PASS);
  }

  @Test
  void aSpareWhoseBrokenTermHidesAnotherIsNotLinkedWhileCachesMayHoldIt() {
    world.senders(V + ", 'b.example': 'include', 'c.example': 'include'");
    world.zone.spf("b.example", "ip4:192.0.2.1").spf("c.example", "ip4:192.0.2.9");
    vendor(0, 22);
    world.update();
    String spare = world.chain().get(1);
    world.zone.fail("b.example", Zone.Fault.SERVFAIL);
    vendor(0, 12);
    assertThat(world.update().plan().orElseThrow().records().chain()).hasSize(1);

    vendor(0, 22);
    world.clock.advance(Duration.ofHours(1));
    assertThat(world.update().warnings()).noneMatch(it -> it.contains("past every cache"));
    assertPasses(0, 22);
    var current = new HashMap<>(world.records);
    world.put(1, spare);
    assertThat(world.receive("192.0.2.9")).isEqualTo(Result.PASS);

    world.records.clear();
    world.records.putAll(current);
    assertThat(world.settle().plan().orElseThrow().records().chain()).hasSize(2);
  }

  @Test
  void aSenderThatOutgrowsTheBudgetKeepsItsOldAnswerWhileTheOthersGoOn() {
    world.senders(V + ", 'w.example': 'txt'").zone.spf("w.example", "ip4:192.0.2.1");
    vendor(0, 30);
    world.update();
    vendor(0, 900);
    world.zone.spf("w.example", "ip4:192.0.2.1 ip4:192.0.2.9");
    assertThat(errors(world.update()))
        .singleElement()
        .asString()
        .startsWith("sender v.example")
        .contains("does not fit");
    assertThat(world.published().networks()).hasSize(32);
  }

  @Test
  void recordsThatReceiversCannotReachNeedNoProtection() {
    anchorCosts(3);
    vendor(0, 320);
    IntStream.range(0, 16)
        .forEach(
            i ->
                world.put(
                    i,
                    "v=spf1 "
                        + Spf.spacious(20 * i, 20)
                        + (i < 15 ? " include:" + World.name(i + 1) : "")
                        + " -all"));
    assertThat(world.update().problems()).isEmpty();
    assertPasses(0, 320);
    world.settle();
    assertThat(world.records).hasSize(7);
  }

  @Test
  void aChangeThatNoSingleStepCanCarryIsStaged() {
    world.senders(V, "'guards': {'max_loss_percent': 100}");

    world.put(0, "v=spf1 ip4:198.118.0.0/16 include:spf1.example.com -all");
    world.put(1, "v=spf1 ip4:192.0.2.1 -all");
    vendor(0, 400);
    DomainReport first = world.update();
    assertThat(first.warnings()).anyMatch(it -> it.startsWith("part of the change waits"));
    assertThat(first.plan().orElseThrow().records().pending()).isTrue();
    assertPasses(0, 400);
    world.settle();
    assertThat(world.published().networks()).hasSize(400);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"doubled", "missing", "bypassing", "negated", "dead include first", "unreadable"})
  void anAnchorThatBreaksKeepsItsRoomAndRaisesAnAlert(String fault) {
    anchorCosts(4);
    vendor(0, 230);
    world.settle();
    List<String> chain = world.chain();
    switch (fault) {
      case "doubled" -> world.zone.add(World.DOMAIN, "TXT", List.of("v=spf1 -all"));
      case "missing" -> world.zone.remove(World.DOMAIN);
      case "bypassing" -> world.zone.spf(World.DOMAIN, "include:v.example -all");
      case "negated" -> world.zone.spf(World.DOMAIN, "-include:spf0.example.com");
      case "unreadable" -> world.zone.fail(World.DOMAIN, Zone.Fault.SERVFAIL);
      default -> world.zone.spf(World.DOMAIN, "include:gone.example include:spf0.example.com");
    }
    world.mails.clear();
    assertThat(errors(world.settle())).singleElement().asString().contains("the anchor");
    assertThat(world.chain()).isEqualTo(chain);
    assertThat(world.subjects()).containsExactly("[ALERT]");
    anchorCosts(4);
    assertPasses(0, 230);
    assertThat(world.update().problems()).isEmpty();
  }

  @Test
  void advisoryRunsBeforeATakeoverLeaveTheWayBack() {
    vendor(0, 10);
    world.put(0, "v=spf1 " + Spf.spacious(0, 10) + " ip4:" + STRANGER + " -all");
    world.run(Mode.ADVISORY);
    world.update();
    assertThat(world.receive(STRANGER)).isEqualTo(Result.FAIL);
    world.rollBack(2);
    assertThat(world.receive(STRANGER)).isEqualTo(Result.PASS);
  }

  @Test
  void aPinFreezesTheRecordsButNotTheWatching() {
    world.senders(V + ", 'w.example': 'txt'").zone.spf("w.example", "ip4:" + STRANGER);
    vendor(0, 3);
    world.update();
    world.rollBack(1);
    world.mails.clear();
    assertThat(world.senders(V).update().warnings())
        .anyMatch(it -> it.startsWith("sender w.example: it is no longer in the config"));
    world.update();
    assertThat(world.mails).hasSize(1);
    world.zone.spf("v.example", "+all");
    assertThat(world.update().warnings()).anyMatch(it -> it.contains("every address"));
    world.zone.remove("v.example");
    assertThat(world.update().warnings()).anyMatch(it -> it.contains("NXDOMAIN"));
    assertThat(world.mails).hasSize(3);
    assertThat(world.published().networks()).hasSize(4);
  }

  @Test
  void aDomainThatLeavesTheConfigIsToldOfOnceAndAnotherConfigsNever() {
    vendor(0, 3);
    world.domains("'example.com': {" + V + "}, 'example.org': {" + V + "}").update();
    world.mails.clear();
    world.configLocation = "other.json";
    assertThat(world.domains("'example.net': {" + V + "}").run(Mode.UPDATE).warnings()).isEmpty();
    world.configLocation = "spfs.json";
    world.mails.clear();
    RunReport run = world.senders(V).run(Mode.UPDATE);
    assertThat(run.ok()).isTrue();
    assertThat(run.warnings())
        .singleElement()
        .asString()
        .contains("example.org is no longer in the config", "spf0.example.org");
    assertThat(world.run(Mode.UPDATE).warnings()).isEmpty();
    assertThat(world.mails)
        .singleElement()
        .extracting(Letter::subject)
        .asString()
        .contains("example.org are no longer kept current");
  }

  @ParameterizedTest
  @ValueSource(strings = {"read dns", "write dns", "poll dns"})
  void aProviderThatThrowsCostsOneDomainOnly(String call) {
    vendor(0, 3);
    world.domains("'example.com': {" + V + "}, 'example.org': {" + V + "}");
    AtomicBoolean thrown = new AtomicBoolean();
    world.hook =
        (name, after) -> {
          if (name.equals(call) && !thrown.getAndSet(true)) {
            throw new IllegalStateException("a bug");
          }
        };
    assertThat(world.run(Mode.UPDATE).domains())
        .extracting(DomainReport::status)
        .containsExactly("failed", "updated");
    assertThat(world.run(Mode.UPDATE).ok()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"read dns", "mail", "decide"})
  void anInternalErrorLeavesAStackTraceWithoutItsMessage(String call) {
    vendor(0, 3);
    world.hook =
        (name, after) -> {
          if (name.equals(call)) {
            throw new IllegalStateException("a secret");
          }
        };
    if (call.equals("decide")) {
      world.decider =
          (state, seen, command, now) -> {
            throw new IllegalStateException("a secret");
          };
    }
    assertThat(world.run(Mode.UPDATE).ok()).isFalse();
    assertThat(world.traces)
        .startsWith("java.lang.IllegalStateException")
        .anyMatch(it -> it.contains("RecoveryTest.java:"))
        .noneMatch(it -> it.contains("secret"));
  }

  @Test
  void twoRunsThatAreKilledInARowLeaveNoEdit() {
    world.senders(V, "'guards': {'max_loss_percent': 100}");
    vendor(0, 50);
    world.update();
    for (boolean written : List.of(true, false)) {
      vendor(0, written ? 49 : 10);
      world.hook =
          (call, after) -> {
            if (call.equals("write dns") && after == written) {
              throw new World.Killed();
            }
          };
      assertThatThrownBy(world::update).isInstanceOf(World.Killed.class);
    }
    world.hook = (call, after) -> {};
    assertThat(world.update().warnings()).isEmpty();
  }

  @Test
  void holdsThatAreInEachOthersWayOnATakeoverAreApprovedOneByOne() {
    anchorCosts(9);
    world.put(0, "v=spf1 " + Spf.spacious(100, 55) + " -all");
    world.zone.spf("v.example", "ip4:12.0.0.0/7 " + Spf.spacious(0, 20));
    for (int holds = 0; holds < 2; holds++) {
      List<String> ids =
          world.update().problems().stream().flatMap(it -> it.id().stream()).toList();
      assertThat(world.run(Request.approving(true, ids)).errors()).isEmpty();
    }
    assertThat(world.update().status()).isEqualTo("unchanged");
  }
}
