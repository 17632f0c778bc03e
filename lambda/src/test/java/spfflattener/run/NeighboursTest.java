package spfflattener.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import spfflattener.decision.Command;
import spfflattener.decision.Mode;
import spfflattener.report.RunReport;
import spfflattener.spf.Result;
import spfflattener.testing.Spf;
import spfflattener.testing.World;
import spfflattener.trust.Approval;

/** Managed domains that include one another. */
class NeighboursTest {
  private static final String CHILD = "a.example.com";
  private static final String PARENT = "'example.com': {'v.example': 'txt'}, ";

  private final World world = new World().domains(PARENT + "'a.example.com': {'w.example': 'txt'}");

  @BeforeEach
  void vendors() {
    world
        .zone
        .spf("v.example", Spf.spacious(0, 100))
        .spf("w.example", Spf.spacious(1000, 50))
        .spf(CHILD, "include:example.com include:spf0.a.example.com -all");
  }

  private void assertChildPasses(String terms) {
    assertThat(Spf.addresses(terms)).allMatch(ip -> world.receive(CHILD, ip) == Result.PASS);
    assertThat(world.receive(CHILD, "203.0.113.1")).isEqualTo(Result.FAIL);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aDomainLeavesRoomForThoseThatIncludeIt(boolean alone) {
    assertThat(world.run(Mode.UPDATE).ok()).isTrue();
    world.zone.spf("v.example", Spf.spacious(0, 190));
    assertThat((alone ? world.run(new Command.Follow(Approval.NONE)) : world.run(Mode.UPDATE)).ok())
        .isTrue();
    assertChildPasses(Spf.spacious(0, 190) + " " + Spf.spacious(1000, 50));
  }

  @Test
  void alsoOnAFirstRunAndForALiveInclude() {
    world.domains(PARENT + "'a.example.com': {'w.example': 'txt', 'example.com': 'include'}");
    world
        .zone
        .spf("v.example", Spf.spacious(0, 190))
        .spf("w.example", Spf.spacious(1000, 150))
        .spf(CHILD, "include:spf0.a.example.com -all");
    assertThat(world.run(Mode.UPDATE).ok()).isTrue();
    assertChildPasses(Spf.spacious(0, 190) + " " + Spf.spacious(1000, 150));
  }

  @Test
  void aLiveIncludeIsCountedAfterItsChainHasChangedThoughAnotherDomainLookedBefore() {
    world.zone.spf("v.example", "ip4:192.0.2.1").spf("w.example", "ip4:192.0.2.1");
    world.zone.spf("z.example.com", "include:spf0.z.example.com -all");
    world.zone.spf(CHILD, "include:spf0.a.example.com -all");
    String last = "'z.example.com': {'example.com': 'include'}, ";
    world.domains(PARENT + last + "'a.example.com': {'example.com': 'include'}").run(Mode.UPDATE);
    world.zone.spf("v.example", "ip4:192.0.2.1 exists:%{i}.v.example");

    world.domains(PARENT + last + "'a.example.com': {'w.example': 'txt'}");
    RunReport run =
        world.run(new Request(Mode.UPDATE, new Command.Follow(Approval.ALL), false, Set.of()));

    assertThat(run.domains().get(2).plan().orElseThrow().lookups().after()).isEqualTo(4);
  }

  @Test
  void growthThatWouldBreakTheOtherWaitsUntilItHasMadeRoom() {
    world.run(Mode.UPDATE);
    world.zone.spf("v.example", Spf.spacious(0, 420));
    assertThat(world.run(Mode.UPDATE).domains().get(1).problems().get(0).message())
        .contains("a.example.com, which includes this domain");
    assertChildPasses(Spf.spacious(0, 100) + " " + Spf.spacious(1000, 50));
    for (int run = 0; run < 4; run++) {
      world.clock.advance(Duration.ofMinutes(15));
      world.run(Mode.UPDATE);
    }
    assertChildPasses(Spf.spacious(0, 420) + " " + Spf.spacious(1000, 50));
  }

  @Test
  void roomIsKeptWhileTheIncludedAnchorIsBroken() {
    world.run(Mode.UPDATE);
    world.zone.spf(World.DOMAIN, "-all").spf("w.example", Spf.spacious(1000, 150));
    world.run(Mode.UPDATE);
    world.zone.spf(World.DOMAIN, "include:spf0.example.com -all");
    assertChildPasses(Spf.spacious(0, 100) + " " + Spf.spacious(1000, 150));
  }

  @ParameterizedTest
  @EnumSource(names = {"UPDATE", "ADVISORY", "DRY_RUN"})
  void aManagedSenderWorksOnTheFirstRunAndNeverLags(Mode mode) {
    world
        .domains(PARENT + "'a.example.com': {'example.com': 'txt'}")
        .zone
        .spf(CHILD, "include:spf0.a.example.com -all");
    world.delegated = false;
    for (int count : List.of(100, 101)) {
      world.zone.spf("v.example", Spf.spacious(0, count));
      RunReport run = world.run(mode);
      assertThat(run.ok()).isTrue();
      assertThat(run.domains().get(0).plan().orElseThrow().records().chain().toString())
          .contains(Spf.spacious(count - 1, 1));
    }
  }

  @Test
  void aChildShrinksForTheParentThatItIncludesLive() {
    world.domains(PARENT + "'a.example.com': {'w.example': 'txt', 'example.com': 'include'}");
    world
        .zone
        .spf("v.example", Spf.spacious(0, 50))
        .spf("w.example", Spf.spacious(1000, 110))
        .spf(CHILD, "include:spf0.a.example.com -all");
    world.run(Mode.UPDATE);
    world.zone.spf("v.example", Spf.spacious(0, 330));
    for (int run = 0; run < 5; run++) {
      world.clock.advance(Duration.ofMinutes(15));
      world.run(Mode.UPDATE);
    }
    assertChildPasses(Spf.spacious(0, 330) + " " + Spf.spacious(1000, 110));
  }

  @Test
  void aBrokenChildHoldsUpNoRevocation() {
    world.run(Mode.UPDATE);
    String revoked = Spf.spacious(0, 1);
    world
        .zone
        .spf(CHILD, "include:example.com include:gone.example " + revoked + " -all")
        .spf("v.example", Spf.spacious(1, 99));
    assertThat(world.run(Mode.UPDATE).domains().get(1).status()).isEqualTo("updated");
  }
}
