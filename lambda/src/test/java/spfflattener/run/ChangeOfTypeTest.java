package spfflattener.run;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import spfflattener.decision.Action;
import spfflattener.decision.Mode;
import spfflattener.report.DomainReport;
import spfflattener.report.Problem;
import spfflattener.spf.Result;
import spfflattener.testing.World;

/** The types txt and include publish one answer, so a sender keeps its past between them. */
class ChangeOfTypeTest {
  private static final String OWN = "192.0.2.1";
  private static final String OTHER = "198.51.100.1";
  private static final String STRANGER = "64.0.0.1";
  private final World world = new World();

  @BeforeEach
  void vendors() {
    world
        .zone
        .spf("v.example", "ip4:" + OWN)
        .spf("w.example", "ip4:" + OTHER)
        .set(STRANGER + ".x.example", "A", "127.0.0.2");
  }

  private DomainReport updateAs(String type) {
    return world.senders("'v.example': '" + type + "', 'w.example': 'include'").update();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " exists:%{i}.x.example", " ptr"})
  void theChangeAloneIsNeverHeld(String terms) {
    world.zone.spf("v.example", "ip4:" + OWN + terms);
    for (String type : new String[] {"txt", "include", "txt"}) {
      assertThat(updateAs(type).problems()).isEmpty();
      assertThat(world.chain().get(0).contains("include:v.example"))
          .isEqualTo(type.equals("include"));
    }
  }

  @ParameterizedTest
  @CsvSource({"txt, include", "include, txt"})
  void aSenderThatIsGoneKeepsItsAddressesAndIsHeldWhenItReturns(String first, String then) {
    updateAs(first);
    world.zone.remove("v.example");

    assertThat(updateAs(then).action()).isNotEqualTo(Action.SKIPPED);
    assertThat(world.receive(OWN)).isEqualTo(Result.PASS);
    assertThat(world.receive(OTHER)).isEqualTo(Result.PASS);

    world.zone.spf("v.example", "ip4:" + STRANGER);
    assertThat(updateAs(first).has(Problem.Kind.HOLD)).isTrue();
    assertThat(world.receive(STRANGER)).isEqualTo(Result.FAIL);
    assertThat(world.approve(Mode.UPDATE).problems()).isEmpty();
    assertThat(world.receive(STRANGER)).isEqualTo(Result.PASS);
  }

  @ParameterizedTest
  @ValueSource(strings = {"ip4:64.0.0.0/16", "exists:%{i}.x.example"})
  void theGuardsMeasureAnAnswerThatChangesInTheSameRun(String added) {
    updateAs("txt");
    world.zone.spf("v.example", "ip4:" + OWN + " " + added);

    assertThat(updateAs("include").has(Problem.Kind.HOLD)).isTrue();
    assertThat(world.receive(STRANGER)).isEqualTo(Result.FAIL);
    assertThat(world.receive(OWN)).isEqualTo(Result.PASS);
  }

  @Test
  void anIncludeForWhichAddressesStoodInReturnsAfterAPinWithoutAHold() {
    updateAs("include");
    world.zone.remove("v.example");
    world.update();
    world.zone.spf("v.example", "ip4:" + OWN);
    world.update();
    assertThat(world.rollBack(2).problems()).isEmpty();
    assertThat(world.chain().get(0)).doesNotContain("include:v.example");

    assertThat(world.resume().problems()).isEmpty();
    assertThat(world.chain().get(0)).contains("include:v.example");
  }

  @ParameterizedTest
  @CsvSource({"txt, include", "include, txt"})
  void aNameThatGoesWhileTheDomainIsLeftAloneIsStillSuspectUnderItsFirstType(
      String first, String then) {
    updateAs(first);
    world.zone.remove("v.example");
    world.senders("'v.example': '" + then + "', 'w.example': 'include', 'typo.example': 'txt'");
    assertThat(world.update().action()).isEqualTo(Action.SKIPPED);

    world.zone.spf("v.example", "ip4:" + OWN + " ip4:" + STRANGER);
    assertThat(updateAs(first).has(Problem.Kind.HOLD)).isTrue();
  }

  @Test
  void aHoldCannotBeLeftBehindByWayOfBothTypes() {
    updateAs("txt");
    world.zone.spf("v.example", "ip4:" + OWN + " ip4:64.0.0.0/16");
    world.update();
    world.senders("'v.example': ['txt', 'include'], 'w.example': 'include'").update();
    assertThat(world.receive(STRANGER)).isEqualTo(Result.FAIL);

    assertThat(updateAs("include").has(Problem.Kind.HOLD)).isTrue();
    assertThat(world.receive(STRANGER)).isEqualTo(Result.FAIL);
  }
}
