package spfflattener.run;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.ValueSource;
import spfflattener.chain.PublishedRecord;
import spfflattener.decision.Action;
import spfflattener.decision.Command;
import spfflattener.decision.Event;
import spfflattener.decision.Mode;
import spfflattener.dns.DomainName;
import spfflattener.report.DomainReport;
import spfflattener.report.Problem;
import spfflattener.spf.Result;
import spfflattener.testing.Spf;
import spfflattener.testing.World;
import spfflattener.testing.Zone;

/**
 * Mail is judged by the anchor and all that it leads to, so no write and no advice may break it.
 */
class WholeDomainTest {
  private static final String V = "'v.example': 'txt'";
  private static final String LIVE = V + ", 'b.example': 'include'";
  private static final String OWN = "203.0.113.9";
  static final List<String> BREAKAGES =
      List.of("gone", "failing", "costly", "nonsense", "include:b.example", "include:gone.example");
  private final World world = new World().senders(V);

  @BeforeEach
  void vendors() {
    vendor(0, 3);
    world
        .zone
        .set("pad.example", "A", "198.51.100.200")
        .set("pad.example", "AAAA", "2001:db8:f::1")
        .spf("b.example", "ip4:192.0.2.1");
  }

  private void vendor(int from, int count) {
    world.zone.spf("v.example", Spf.spacious(from, count));
  }

  private void anchor(String terms) {
    world.zone.spf(World.DOMAIN, terms.replace("CHAIN", "include:spf0.example.com") + " -all");
  }

  private static String pad(int lookups) {
    return " a:pad.example".repeat(lookups);
  }

  private void assertPass(String terms) {
    assertThat(Spf.addresses(terms)).allMatch(ip -> world.receive(ip) == Result.PASS);
  }

  private static String error(DomainReport report) {
    assertThat(report.status()).isEqualTo("failed");
    return report.problems().stream().map(Problem::describe).collect(joining("\n"));
  }

  private void breakLiveSender(String how) {
    switch (how) {
      case "gone" -> world.zone.remove("b.example");
      case "failing" -> world.zone.fail("b.example", Zone.Fault.SERVFAIL);
      case "costly" -> world.zone.spf("b.example", "ip4:192.0.2.1" + pad(10));
      default -> world.zone.spf("b.example", "ip4:192.0.2.1 " + how);
    }
  }

  @ParameterizedTest
  @FieldSource("BREAKAGES")
  void aNewBrokenIncludeThatWouldHideTheAnchorsTermsIsAFailingSender(String how) {
    anchor("CHAIN ip4:" + OWN);
    world.update();
    breakLiveSender(how);
    vendor(0, 4);
    for (int run = 0; run < 2; run++) {
      assertThat(error(world.senders(LIVE).update())).startsWith("sender b.example");
      assertPass(Spf.spacious(0, 4) + " " + OWN);
      assertThat(world.chain().toString()).doesNotContain("b.example");
    }
  }

  @ParameterizedTest
  @FieldSource("BREAKAGES")
  void aPublishedIncludeThatComesToHideThemGivesWayToItsAddressesUntilItIsMended(String how) {
    anchor("CHAIN a:pad.example ip4:" + OWN);
    world.senders(LIVE).update();
    breakLiveSender(how);
    for (int run = 0; run < 3; run++) {
      assertThat(error(world.update()))
          .startsWith("sender b.example")
          .contains("last good addresses are kept");
      assertPass("192.0.2.1 " + OWN);
    }
    world.zone.spf("b.example", "ip4:192.0.2.1");
    assertThat(world.settle().problems()).isEmpty();
    assertThat(world.chain())
        .singleElement()
        .asString()
        .endsWith("include:b.example -all")
        .doesNotContain("192.0.2.1");
  }

  @Test
  void aBrokenIncludeIsPublishedOnlyIfItPassesSomething() {
    world.zone.remove("b.example");
    assertThat(error(world.senders(LIVE).update())).contains("does not exist");
    assertThat(world.receive("203.0.113.1")).isEqualTo(Result.FAIL);

    world.zone.spf("c.example", "ip4:192.0.2.9 include:gone.example");
    assertThat(world.senders(LIVE + ", 'c.example': 'include'").update().problems()).hasSize(1);
    assertThat(world.chain()).singleElement().asString().endsWith("include:c.example -all");
  }

  @Test
  void aMistypedReplacementLeavesTheDomainAlone() {
    world.update();
    assertThat(world.senders("'vv.example': 'include'").update().action())
        .isEqualTo(Action.SKIPPED);
    assertPass(Spf.spacious(0, 3));
  }

  @Test
  void anIncludeThatNoAddressesCanReplaceStaysAndIsAlerted() {
    anchor("CHAIN ip4:" + OWN);
    world.zone.spf("b.example", "-exists:%{i}.no.example ip4:192.0.2.1");
    world.senders(LIVE).update();
    world.zone.spf("b.example", "-exists:%{i}.no.example ip4:192.0.2.1 include:gone.example");
    assertThat(error(world.update())).contains("hides other terms", OWN, "stays for now");
    assertPass("192.0.2.1");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aTermWhoseVoidLookupWouldCostLaterMailIsLeftOut(boolean ofANeighbour) {
    String later = "a:four.example a:four.example include:six.example";
    world
        .zone
        .set("four.example", "A", "198.51.100.4")
        .spf("six.example", "ip6:2001:db8:6::/48")
        .spf("w.example", "exists:%{i}.w.example")
        .spf("example.org", "include:example.com " + later + " include:spf0.example.org -all");
    anchor("CHAIN" + (ofANeighbour ? "" : " " + later));
    String other = ofANeighbour ? ", 'example.org': {'192.0.2.77': 'ip'}" : "";
    world.domains("'example.com': {" + V + "}" + other).update();
    vendor(0, 4);
    DomainReport report =
        world.domains("'example.com': {" + V + ", 'w.example': 'txt'}" + other).update();

    assertThat(error(report)).startsWith("sender w.example").contains("2001:db8:6::", "void");
    assertThat(world.receive(ofANeighbour ? "example.org" : World.DOMAIN, "2001:db8:6::1"))
        .isEqualTo(Result.PASS);
    assertPass(Spf.spacious(0, 4));
  }

  @Test
  void aVoidTermWaitsUntilEveryCacheHasTheAddressThatItWouldHide() {
    world.zone.set("four.example", "A", "198.51.100.4");
    anchor("a:four.example a:four.example CHAIN ip6:2001:db8::1");
    vendor(0, 24);
    world.update();
    List<String> cached = world.chain();
    world.zone.spf("w.example", "ip6:2001:db8::1 exists:%{i}.w.example");
    world.senders(V + ", 'w.example': 'txt'").update();
    Map<DomainName, PublishedRecord> current = Map.copyOf(world.records);
    for (int index = 0; index < 2; index++) {
      world.put(index, cached.get(index));
      assertThat(world.receive("2001:db8::1")).isEqualTo(Result.PASS);
      world.records.putAll(current);
    }
    assertThat(world.settle().plan().orElseThrow().live()).hasSize(1);
  }

  @Test
  void aBrokenAnchorIsJudgedAsItLastWorked() {
    anchor("CHAIN ip4:" + OWN);
    world.update();
    world.zone.remove(World.DOMAIN);
    breakLiveSender("include:gone.example");
    world.senders(LIVE).update();
    anchor("CHAIN ip4:" + OWN);
    assertPass(OWN);
  }

  @ParameterizedTest
  @ValueSource(strings = {"include:down.example", "a:down.example", "mx:down.example"})
  void noAdviceDropsAnIncludeWithAFailedLookupBeneathIt(String term) {
    anchor("include:v.example include:outside.example");
    world
        .zone
        .spf("outside.example", "include:v.example " + term)
        .fail("down.example", Zone.Fault.SERVFAIL);
    world.update();
    assertThat(world.update().anchor().stream().map(Event.Advice::record))
        .allMatch(it -> it.contains("outside.example"));

    world
        .zone
        .spf("down.example", "ip4:" + OWN)
        .set("down.example", "A", OWN)
        .set("down.example", "MX", "10 down.example");
    assertThat(world.update().anchor().orElseThrow().record()).contains("outside.example");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void growthBesideAnIncludeThatOverrunsIsPublishedOnlyIfThatLosesNothing(boolean harmless) {
    world.senders(LIVE).update();
    world.zone.spf(
        "b.example",
        harmless ? "ip4:192.0.2.1" + pad(11) : pad(8).strip() + " ip4:192.0.2.1" + pad(3));
    assertThat(error(world.update())).startsWith("sender b.example").contains("more than is left");
    vendor(0, 215);
    for (int run = 0; run < 3; run++) {
      assertThat(error(world.update()).contains("sender v.example")).isEqualTo(!harmless);
      assertPass(Spf.spacious(0, harmless ? 215 : 3) + " 192.0.2.1");
      assertThat(world.chain()).last().asString().endsWith("include:b.example -all");
      world.clock.advance(Duration.ofMinutes(15));
    }
  }

  @Test
  void headroomIsUsedOnceTheAnchorNeedsIt() {
    anchor("include:outside.example CHAIN");
    vendor(0, 100);
    world.senders(V, "'max_lookups': 8").zone.spf("outside.example", pad(3).strip());
    assertThat(world.update().problems()).isEmpty();
    world.zone.spf("outside.example", pad(6).strip());
    world.mails.clear();

    assertThat(error(world.update())).contains("max_lookups", "receivers still allow");
    assertPass(Spf.spacious(0, 100));
    assertThat(world.subjects()).containsExactly("[ALERT]");
    world.zone.spf("outside.example", pad(3).strip());
    assertThat(world.settle())
        .matches(it -> it.problems().isEmpty() && it.plan().orElseThrow().lookups().after() == 8);
  }

  @Test
  void anAnchorThatLeavesTooFewLookupsStillGetsTheMostMailThrough() {
    vendor(0, 150);
    world.update();
    anchor(pad(8).strip() + " CHAIN");
    assertThat(error(world.update())).contains("gets permerror");
    assertThat(Spf.addresses(Spf.spacious(0, 150)))
        .filteredOn(ip -> world.receive(ip) == Result.PASS)
        .hasSizeGreaterThan(100);
  }

  @ParameterizedTest
  @ValueSource(strings = {"24h", "forever"})
  void aVendorThatRenumbersGetsItsNewAddressesFirst(String holdFor) {
    world.senders(V, "'guards': {'hold_losses_for': '" + holdFor + "'}");
    vendor(0, 400);
    world.update();
    vendor(1000, 400);
    DomainReport report = world.update();

    assertThat(report.status()).isEqualTo("held");
    assertThat(report.warnings()).anyMatch(it -> it.contains("are not kept"));
    assertPass(Spf.spacious(1000, 400));
    assertThat(world.published().networks()).hasSizeGreaterThan(550);
    world.clock.advance(Duration.ofDays(1));
    world.settle();
    assertThat(world.published().networks().size() == 400).isEqualTo(holdFor.equals("24h"));
  }

  @Test
  void aChainThatCouldNotBeWrittenIsNotReliedOnByAnotherDomain() {
    world
        .domains(
            "'example.com': {"
                + V
                + "}, 'example.org': {'example.com': 'include', '192.0.2.9': 'ip'}")
        .zone
        .spf("v.example", "ip4:192.0.2.1")
        .spf("example.org", "include:spf0.example.org -all");
    AtomicBoolean failed = new AtomicBoolean();
    world.hook =
        (call, after) -> {
          if (call.equals("write dns") && !failed.getAndSet(true)) {
            throw new IOException("down");
          }
        };
    world.run(Mode.UPDATE);
    assertThat(world.receive("example.org", "192.0.2.9")).isEqualTo(Result.PASS);
    assertThat(world.receive("example.org", "192.0.2.200")).isEqualTo(Result.FAIL);
  }

  @ParameterizedTest
  @ValueSource(strings = {"failing", "include:b.example"})
  void approvingEverythingDropsNoAddressThatStandsInForABrokenInclude(String how) {
    anchor("CHAIN ip4:" + OWN);
    world.zone.spf("b.example", "ip4:192.0.2.1 ip4:192.0.2.3");
    world.senders(LIVE).update();
    breakLiveSender(how);
    world.update();

    assertThat(error(world.approve(Mode.UPDATE))).contains("last good addresses are kept");
    assertPass("192.0.2.1 192.0.2.3 " + OWN);
  }

  @Test
  void aBrokenIncludeThatIsStillLiveCanBeApproved() {
    world.senders(LIVE).update();
    breakLiveSender("include:gone.example");
    assertThat(error(world.update())).startsWith("sender b.example");

    assertThat(world.approve(Mode.UPDATE).problems()).isEmpty();
    assertThat(world.update().problems()).isEmpty();
    assertPass("192.0.2.1");
  }

  @Test
  void aDomainThatIncludesThisOneOnlyThroughAPinIsCheckedToo() {
    String com = "'example.com': {" + V + "}, ";
    String org = "'example.org': {'192.0.2.9': 'ip'";
    world.zone.spf("example.org", "include:spf0.example.org" + pad(7) + " ip4:" + OWN + " -all");
    world.domains(com + org + ", 'example.com': 'include'}").update();
    world.domains(com + org + "}").update();
    world.run(
        new Request(
            Mode.UPDATE, new Command.RollBack(1), true, Set.of(DomainName.of("example.org"))));

    DomainReport report = world.domains("'example.com': {" + LIVE + "}, " + org + "}").update();

    assertThat(error(report)).startsWith("sender b.example").contains("example.org");
    assertThat(world.receive("example.org", OWN)).isEqualTo(Result.PASS);
  }

  @Test
  void anAnchorIsNotReadyWhileTheAdviceForADomainThatItIncludesIsUnpublished() {
    world
        .domains("'example.com': {" + V + "}, 'example.org': {'example.com': 'include'}")
        .zone
        .spf("example.org", "include:example.com -all");
    world.update();
    Supplier<Boolean> ready =
        () -> world.run(Mode.ADVISORY).domains().get(1).anchor().orElseThrow().ready();
    assertThat(ready.get()).isTrue();

    vendor(0, 4);
    assertThat(ready.get()).isFalse();

    world.update();
    assertThat(ready.get()).isTrue();
  }

  @Test
  void aNewIncludeIsLeftOutRatherThanHiddenBehindABrokenOne() {
    world
        .zone
        .spf("b.example", "ip6:2001:db8:b::1 a:down.example")
        .fail("down.example", Zone.Fault.SERVFAIL)
        .set("four.example", "A", "198.51.100.4")
        .spf("c.example", "a:four.example a:four.example");
    anchor("a:four.example CHAIN");
    world.senders(LIVE).update();

    assertThat(error(world.senders(LIVE + ", 'c.example': 'include'").update()))
        .startsWith("sender c.example")
        .contains("void");
    assertThat(world.chain().toString()).doesNotContain("c.example");
    assertThat(world.receive("2001:db8:b::1")).isEqualTo(Result.PASS);
  }

  @Test
  void whatAnUnpublishedLiveTermWasToReplaceStaysWhenItsSenderFails() {
    String terms = "ip4:192.0.2.1 exists:%{i}.v.example";
    world.zone.spf("v.example", terms);
    world.update();
    world.zone.spf("v.example", "-ip4:192.0.2.7 " + terms);
    assertThat(world.approve(Mode.ADVISORY).plan().orElseThrow().records().chain().get(0).text())
        .contains("include:v.example");
    world.zone.fail("v.example", Zone.Fault.SERVFAIL);

    assertThat(error(world.update())).contains("last good addresses are kept");
    assertThat(world.chain()).containsExactly("v=spf1 " + terms + " -all");
  }

  @Test
  void aHeldManagedSenderKeepsWhatItPublishesWhateverWasAdvisedForIt() {
    world
        .domains("'example.com': {" + V + "}, 'example.org': {'example.com': 'txt'}")
        .zone
        .spf("example.org", "include:spf0.example.org -all");
    world.update();
    vendor(10, 3);
    world.approve(Mode.ADVISORY);
    vendor(0, 3);
    anchor("CHAIN exists:%{i}.new.example");

    assertThat(world.run(Mode.UPDATE).domains().get(1).status()).isEqualTo("held");
    assertThat(Spf.addresses(Spf.spacious(0, 3)))
        .allMatch(ip -> world.receive("example.org", ip) == Result.PASS);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", ", 'b.example': 'txt'"})
  void aRollbackMakesNoIncludeLiveThatHasComeToPassStrangers(String senderNow) {
    world.senders(LIVE).update();
    world.senders(V + senderNow).update();
    world.zone.spf("b.example", "ip4:64.0.0.0/2");

    assertThat(error(world.rollBack(1))).contains("may have a new owner").doesNotContain("pin");
    assertThat(world.receive("64.0.0.1")).isEqualTo(Result.FAIL);

    world.zone.spf("b.example", "ip4:192.0.2.1");
    assertThat(world.rollBack(1).problems()).isEmpty();
  }

  @Test
  void anIncludeThatIsBrokenAfterARollbackStillGivesWayToItsAddresses() {
    anchor("CHAIN ip4:" + OWN);
    world.senders(LIVE).update();
    vendor(0, 4);
    world.zone.spf("b.example", "ip4:192.0.2.1 ip4:192.0.2.3");
    world.update();
    breakLiveSender("include:gone.example");
    world.rollBack(1);

    world.resume();

    assertPass("192.0.2.1 " + OWN);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anApprovalOfABrokenIncludeThatCannotStayLiveLosesNoLastGoodAddress(boolean replacedAlready) {
    anchor("CHAIN ip4:" + OWN);
    world.zone.spf("b.example", "ip4:192.0.2.1 ip4:192.0.2.3");
    world.senders(LIVE).update();
    breakLiveSender("include:gone.example");
    if (replacedAlready) {
      world.update();
      breakLiveSender("ip4:64.0.0.0/16 include:gone.example");
    }

    assertThat(error(world.approve(Mode.UPDATE))).contains("last good addresses are kept");
    world.update();

    assertPass("192.0.2.1 192.0.2.3 " + OWN);
  }

  @ParameterizedTest
  @ValueSource(strings = {"txt", "include"})
  void aLiveTermStaysWhileTheAddressesThatWereToReplaceItAreUnpublished(String type) {
    world.zone.spf("b.example", "exists:%{i}.b.example");
    world.senders(V + ", 'b.example': '" + type + "'").update();
    List<String> published = world.chain();
    world.zone.spf("b.example", "ip4:192.0.2.1");
    world.senders(V + ", 'b.example': 'txt'").run(Mode.ADVISORY);
    breakLiveSender("failing");

    for (int run = 0; run < 2; run++) {
      assertThat(error(world.update())).startsWith("sender b.example");
      assertThat(world.chain()).isEqualTo(published);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"gone", "failing", "include:gone.example"})
  void anIncludeThatBreaksBeforeItsChangeOfTypeIsPublishedGivesWayToItsAddresses(String how) {
    anchor("CHAIN ip4:" + OWN);
    world.zone.spf("b.example", "ip4:192.0.2.1 ip4:192.0.2.3");
    world.senders(LIVE).update();
    world.senders(V + ", 'b.example': 'txt'").run(Mode.ADVISORY);
    breakLiveSender(how);

    for (int run = 0; run < 2; run++) {
      assertThat(error(world.update())).contains("last good addresses are kept");
      assertPass("192.0.2.1 192.0.2.3 " + OWN);
    }
  }

  @Test
  void aBrokenIncludeThatGivesWayIsNotHeldAsWell() {
    anchor("CHAIN ip4:" + OWN);
    world.senders(LIVE).update();
    breakLiveSender("ip4:64.0.0.0/16 include:gone.example");

    assertThat(error(world.update())).contains("hides other terms").doesNotContain("--approve");
    assertThat(world.receive("64.0.0.1")).isEqualTo(Result.FAIL);
  }

  @Test
  void theAdviceForABrokenIncludeThatStaysWorks() {
    anchor("CHAIN ip4:" + OWN);
    world.zone.spf("b.example", "ip4:192.0.2.1 exists:%{i}.b.example");
    world.senders(LIVE).update();
    breakLiveSender("exists:%{i}.b.example include:gone.example");

    assertThat(error(world.update())).contains("give it the type txt and list the name under");
    world.senders(V + ", 'b.example': 'txt'", "'ignore': ['gone.example']");
    assertThat(world.update().problems()).isEmpty();
    assertPass("192.0.2.1 " + OWN);
  }

  @Test
  void aHoldOutlastsAChangeOfTheSendersType() {
    world.senders(V + ", 'b.example': 'txt'").update();
    breakLiveSender("gone");
    world.update();
    world.zone.spf("b.example", "ip4:64.0.0.0/24");
    world.update();

    for (int run = 0; run < 2; run++) {
      assertThat(world.senders(LIVE).update().has(Problem.Kind.HOLD)).isTrue();
      assertThat(world.receive("64.0.0.1")).isEqualTo(Result.FAIL);
      assertPass("192.0.2.1");
    }
    assertThat(world.approve(Mode.UPDATE).problems()).isEmpty();
    assertThat(world.chain().get(0)).contains("include:b.example");
  }

  @Test
  void aBrokenLiveSenderKeepsAPublishedAddressThatAnotherSenderGivesUp() {
    world.zone.spf("b.example", "-exists:%{i}.no.example " + Spf.spacious(0, 1));
    world.senders(LIVE).update();
    breakLiveSender("gone");
    vendor(1, 2);

    assertThat(error(world.update())).startsWith("sender b.example");
    assertPass(Spf.spacious(0, 3));
  }
}
