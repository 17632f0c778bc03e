package spfflattener.run;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spfflattener.report.DomainReport;
import spfflattener.report.Problem;
import spfflattener.spf.Result;
import spfflattener.testing.World;

/** A live term of an earlier policy leads to whoever owns its names today. */
class RollbackTest {
  private static final String FIXED = "'198.51.100.1': 'ip'";
  private static final String LIVE = FIXED + ", 'v.example': 'include'";
  private static final String FLAT = FIXED + ", 'v.example': 'txt'";
  private static final String EXISTS = "exists:%{i}.ok.example";
  private static final String STRANGER = "64.0.0.1";
  private final World world = new World();

  @BeforeEach
  void vendor() {
    world
        .zone
        .spf(World.DOMAIN, "include:spf0.example.com ip4:203.0.113.9 -all")
        .spf("v.example", "ip4:192.0.2.1")
        .set(STRANGER + ".ok.example", "A", "127.0.0.2");
  }

  private static String problems(DomainReport report) {
    return report.problems().stream().map(Problem::describe).collect(joining("\n"));
  }

  private void assertRefused() {
    List<String> chain = world.chain();
    assertThat(problems(world.rollBack(1))).contains("may have a new owner");
    assertThat(world.chain()).isEqualTo(chain);
    assertThat(world.receive(STRANGER)).isEqualTo(Result.FAIL);
  }

  @Test
  void noIncludeReturnsWhileANameBeneathItHasANewOwner() {
    world
        .zone
        .spf("v.example", "ip4:192.0.2.1 include:n.example")
        .spf("n.example", "ip4:192.0.2.3");
    world.senders(LIVE).update();
    world.zone.remove("n.example");
    world.update();
    world.zone.spf("n.example", EXISTS);
    world.update();

    assertRefused();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void noLiftedTermReturnsWhileItsVendorIsGoneOrHeld(boolean back) {
    world.zone.spf("v.example", "ip4:192.0.2.1 " + EXISTS);
    world.senders(FLAT).update();
    world.zone.spf("v.example", "ip4:192.0.2.1");
    world.update();
    world.zone.remove("v.example");
    world.update();
    if (back) {
      world.zone.spf("v.example", EXISTS);
    }

    assertRefused();
  }

  @Test
  void noIncludeReturnsWithAStrangerBehindAnIgnoredName() {
    world.zone.spf("v.example", "ip4:192.0.2.1 include:n.example").spf("n.example", "-all");
    world.senders(LIVE).update();
    world.senders(FLAT, "'ignore': ['n.example']").update();
    world.zone.spf("n.example", "ip4:" + STRANGER);

    assertRefused();
  }

  @Test
  void noTermReturnsBeneathANameThatWasGone() {
    world.zone.spf("v.example", "ip4:192.0.2.1 include:ok.example").spf("ok.example", EXISTS);
    world.senders(FLAT).update();
    world.zone.remove("ok.example");
    world.update();
    world.zone.spf("v.example", "ip4:192.0.2.1");
    world.update();

    assertRefused();
  }

  @Test
  void aPinnedIncludeIsWatchedThoughItsSenderHasTheTypeTxtByNow() {
    world.senders(LIVE).update();
    world.senders(FLAT).update();
    assertThat(world.rollBack(1).warnings().toString()).doesNotContain("no longer in the config");
    world.zone.spf("v.example", "ip4:192.0.2.1 ip4:64.0.0.0/16");

    assertThat(problems(world.update())).contains("a change there is in effect already");
  }

  @Test
  void aLiftedTermThatATrustedVendorHasDroppedReturns() {
    world.zone.spf("v.example", "ip4:192.0.2.1 " + EXISTS);
    world.senders(FLAT).update();
    world.zone.spf("v.example", "ip4:192.0.2.1");
    world.update();

    assertThat(world.rollBack(1).problems()).isEmpty();
    assertThat(world.chain().get(0)).contains(EXISTS);
  }

  @ParameterizedTest
  @ValueSource(strings = {FIXED, FLAT})
  void noIncludeReturnsWithATermBeneathItThatNoSenderIsTrustedWith(String sendersNow) {
    world.senders(LIVE).update();
    world.senders(sendersNow).update();

    for (String rest : List.of("", " include:gone.example")) {
      world.zone.spf("v.example", EXISTS + rest);
      assertRefused();
    }
  }

  @Test
  void anIncludeReturnsWithTheTermsThatItsSenderIsTrustedWith() {
    world.zone.spf("v.example", "ip4:192.0.2.1 " + EXISTS);
    world.senders(LIVE).update();
    world.senders(FLAT).update();

    assertThat(world.rollBack(1).problems()).isEmpty();
    assertThat(world.chain().get(0)).contains("include:v.example");
  }

  @Test
  void theAlertOnAPinnedIncludeSaysWhatStopsIt() {
    world.senders(LIVE).update();
    world.rollBack(1);
    world.zone.spf("v.example", "+all");

    assertThat(problems(world.update()))
        .contains("only removing the sender from the config and ending the pin stops it");
    assertThat(world.senders(FIXED).update().warnings().toString()).contains("no longer watched");
    world.resume();
    assertThat(world.receive(STRANGER)).isEqualTo(Result.FAIL);
  }
}
