package spfflattener.run;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import spfflattener.report.DomainReport;
import spfflattener.report.Problem;
import spfflattener.spf.Result;
import spfflattener.testing.World;

/** Receivers follow an ignored name beneath a live include, so the guards must see it there. */
class IgnoredNameTest {
  private static final String TERMS = "ip4:192.0.2.0/24 include:dead.example";
  private static final String OWN = "192.0.2.1";
  private static final String STRANGER = "64.0.0.1";
  private final World world = new World();

  private DomainReport updateAs(String type) {
    return world.senders("'v.example': '" + type + "'", "'ignore': ['dead.example']").update();
  }

  @ParameterizedTest
  @ValueSource(strings = {"+all", "ip4:64.0.0.0/16", "exists:%{i}.x.example"})
  void aChangeOfTypeDoesNotMakeItsBuyerLive(String bought) {
    world.zone.spf("v.example", TERMS).set(STRANGER + ".x.example", "A", "127.0.0.2");
    updateAs("txt");
    world.zone.spf("dead.example", bought);

    assertThat(updateAs("txt").problems()).isEmpty();
    assertThat(updateAs("include").has(Problem.Kind.HOLD)).isTrue();
    assertThat(world.receive(STRANGER)).isEqualTo(Result.FAIL);
    assertThat(world.receive(OWN)).isEqualTo(Result.PASS);
  }

  @ParameterizedTest
  @CsvSource({
    "include, '', +all",
    "include, '', ip4:64.0.0.1",
    "txt, '-exists:%{i}.no.example ', +all"
  })
  void itsBuyerIsHeldBeneathAnIncludeThatIsLiveAlready(String type, String first, String bought) {
    world.zone.spf("v.example", first + TERMS);
    updateAs(type);
    world.zone.spf("dead.example", bought);

    assertThat(updateAs(type).has(Problem.Kind.HOLD)).isTrue();
  }

  @Test
  void ignoringItDoesNotSmuggleAHeldAnswerIn() {
    world.zone.spf("v.example", TERMS).spf("dead.example", "ip4:198.51.100.1");
    world.senders("'v.example': 'txt'").update();
    world.zone.remove("dead.example");
    world.update();
    world.zone.spf("dead.example", "ip4:" + STRANGER);
    world.update();

    assertThat(updateAs("txt").problems()).isEmpty();
    assertThat(updateAs("include").has(Problem.Kind.HOLD)).isTrue();
    assertThat(world.receive(STRANGER)).isEqualTo(Result.FAIL);
  }
}
