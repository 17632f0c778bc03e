package spfflattener.flatten;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Clock;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import spfflattener.decision.Mode;
import spfflattener.dns.DomainName;
import spfflattener.report.DomainReport;
import spfflattener.spf.Checker;
import spfflattener.spf.Limits;
import spfflattener.spf.Query;
import spfflattener.spf.RecordSource;
import spfflattener.testing.RandomTrees;
import spfflattener.testing.Spf;
import spfflattener.testing.World;

class FlattenedChainTest {
  private static final DomainName DOMAIN = DomainName.of("example.com");

  @Test
  void aTreeWithMorePathsThanAtomsIsFlattenedAndVerified() {
    World world = new World().senders("'n0.example': 'txt'");
    IntStream.range(0, 35)
        .forEach(
            i ->
                world.zone.spf(
                    "n" + i + ".example", ("include:n" + (i + 1) + ".example ").repeat(100)));
    world.zone.spf("n35.example", "ip4:192.0.2.1");
    assertThat(world.update().problems()).isEmpty();
    assertThat(world.chain()).containsExactly("v=spf1 ip4:192.0.2.1 -all");
  }

  @Test
  void theChainPassesExactlyWhatASenderPasses() {
    int published = 0;
    for (long seed = 0; seed < 1500; seed++) {
      RandomTrees trees = new RandomTrees(seed);
      List<String> senders =
          List.of(RandomTrees.name(0), RandomTrees.name(3)).subList(0, 1 + (int) (seed % 2));
      World world =
          new World(trees.zone)
              .senders(senders.stream().map(name -> "'" + name + "': 'txt'").collect(joining(",")));
      DomainReport report = world.approve(Mode.UPDATE);
      if (!report.problems().isEmpty()
          || report.warnings().stream().anyMatch(it -> it.contains("hides those after it"))) {
        // Two live includes that can each end in an error have no exact order.
        assertThat(report.problems())
            .as("seed %d", seed)
            .allMatch(it -> it.message().contains("does not fit") || it.message().contains("hide"));
        continue;
      }
      published++;
      Spf.publish(trees.zone, World.DOMAIN, world.chain());
      Checker checker =
          new Checker(
              trees.zone, RecordSource.of(trees.zone).remembered(), Limits.NONE, Clock.systemUTC());
      Checker counting =
          new Checker(trees.zone, checker.records(), new Limits(10, 99), Clock.systemUTC());
      for (String ip : RandomTrees.PROBES) {
        Query query = Query.of(Spf.ip(ip), World.DOMAIN, "helo.example", "test");
        boolean expected =
            senders.stream()
                .anyMatch(sender -> checker.passes(query, DOMAIN, Spf.record("include:" + sender)));
        assertThat(counting.check(query).passes())
            .as("seed %d, %s: %s as %s", seed, ip, trees.records(), world.chain())
            .isEqualTo(expected);
      }
    }
    assertThat(published).isGreaterThan(1200);
  }
}
