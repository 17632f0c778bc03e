package spfflattener.rollout;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import spfflattener.budget.Packer;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainRecord;
import spfflattener.chain.RecordWrite;
import spfflattener.decision.Action;
import spfflattener.decision.Command;
import spfflattener.decision.Mode;
import spfflattener.dns.DomainName;
import spfflattener.flatten.Policy;
import spfflattener.net.Address;
import spfflattener.net.AddressSet;
import spfflattener.net.Family;
import spfflattener.net.Network;
import spfflattener.net.Range;
import spfflattener.report.DomainReport;
import spfflattener.run.Request;
import spfflattener.spf.Result;
import spfflattener.testing.Spf;
import spfflattener.testing.World;
import spfflattener.trust.Approval;

/** Whole runs under vendor churn, uneven run times, slow name servers and dying processes. */
class RolloutSimulationTest {
  private static final ChainNames NAMES = new ChainNames(DomainName.of(World.DOMAIN));
  private static final int UPDATES = 250;
  private static final int SIZE = 250;

  private static final class Simulation {
    final Random random;
    final World world = new World();
    final Caches caches = new Caches();
    final BitSet wanted = new BitSet();
    final List<String> violations = new ArrayList<>();

    Simulation(long seed) {
      random = new Random(seed);
      world.syncDelay = () -> Duration.ofSeconds(random.nextInt(90));
      world.observer = (names, writes, inSync) -> observe(writes, inSync);
      configure();
    }

    void configure() {
      world.senders(
          "'v.example': 'txt'",
          "'max_record_bytes': " + SIZE,
          "'guards': {'hold_losses_for': '0s'}",
          "'ttl': " + List.of(60, 300, 1200).get(random.nextInt(3)));
    }

    void observe(List<RecordWrite> writes, Instant inSync) {
      world.clock.advance(Duration.ofMillis(1));
      Instant now = world.clock.instant();
      caches.written(writes, now, inSync);
      caches.notePolicy(now);
      caches.violation(now, 10).ifPresent(violations::add);
    }

    /** Single changes, merges and splits, and now and then a vendor's whole list. */
    void churn() {
      int goal = 10 + random.nextInt(60);
      for (int changes = random.nextInt(6) == 0 ? 40 : 1 + random.nextInt(4);
          changes > 0;
          changes--) {
        int at = Caches.LIVE_TERMS + random.nextInt(600);
        if (policy().addresses().networks().size() < goal) {
          wanted.set(at, at + (random.nextInt(4) == 0 ? 1 + random.nextInt(8) : 1));
        } else {
          wanted.clear(at, at + 1 + random.nextInt(20));
        }
      }
      if (random.nextInt(8) == 0) {
        wanted.flip(random.nextInt(Caches.LIVE_TERMS));
      }
      world.zone.set("v.example", "TXT", policy().asRecord().toString());
    }

    Policy policy() {
      List<Range> ranges = new ArrayList<>();
      LongFunction<Address> address =
          bit -> new Address(Family.V4, 0, 0xc6120000L + bit - Caches.LIVE_TERMS);
      for (int from = wanted.nextSetBit(Caches.LIVE_TERMS);
          from >= 0;
          from = wanted.nextSetBit(wanted.nextClearBit(from))) {
        ranges.add(new Range(address.apply(from), address.apply(wanted.nextClearBit(from) - 1L)));
      }
      return new Policy(
          AddressSet.ofRanges(ranges),
          Spf.record(
                  wanted.get(0, Caches.LIVE_TERMS).stream()
                      .mapToObj(i -> "exists:%{i}.t" + i + ".example")
                      .collect(joining(" ")))
              .directives());
    }

    void pause() {
      world.clock.advance(
          Duration.ofSeconds(List.of(5, 40, 200, 400, 900, 900, 2000).get(random.nextInt(7))));
    }

    /** Returns whether the policy was published. */
    boolean update() {
      int dieAt = random.nextInt(15) == 0 ? world.calls.size() + 3 + random.nextInt(8) : -1;
      world.hook =
          (call, after) -> {
            if (after && world.calls.size() == dieAt) {
              throw new World.Killed();
            }
          };
      try {
        DomainReport report =
            world
                .run(new Request(Mode.UPDATE, new Command.Follow(Approval.ALL), false, Set.of()))
                .domains()
                .get(0);
        assertThat(report.problems())
            .allMatch(problem -> problem.message().contains("does not fit"));
        if (report.problems().isEmpty()) {
          assertThat(caches.notePolicy(world.clock.instant().plusNanos(1)))
              .as("additions and revocations take effect at once")
              .isEqualTo(wanted);
        }
        return report.problems().isEmpty();
      } catch (World.Killed e) {
        return false;
      }
    }

    void overwrite(List<ChainRecord> chain) {
      List<String> texts = ChainRecord.texts(chain, NAMES);
      IntStream.range(0, texts.size()).forEach(i -> world.put(i, texts.get(i)));
      observe(
          IntStream.range(0, texts.size())
              .mapToObj(i -> new RecordWrite(i, Optional.of(texts.get(i)), 300))
              .toList(),
          world.clock.instant());
    }

    /** As r53spflat leaves it: half-empty records, live terms first, and a stale record behind. */
    void startWithForeignChain() {
      IntStream.range(0, 10).forEach(unused -> churn());
      List<Network> networks = new ArrayList<>(policy().addresses().networks());
      Collections.shuffle(networks, random);
      int count = 5;
      List<ChainRecord> chain = new ArrayList<>();
      for (int i = 0; i <= count; i++) {
        int part = i % count;
        chain.add(
            new ChainRecord(
                networks.subList(
                    part * networks.size() / count, (part + 1) * networks.size() / count),
                i == 0 ? policy().live() : List.of(),
                i < count - 1));
      }
      overwrite(chain);
      world.clock.advance(Duration.ofHours(1));
    }

    void assertConverges() {
      world.hook = (call, after) -> {};
      world.mails.clear();
      world.settle();
      assertThat(world.mails).as("finishing steps send no mail").isEmpty();
      List<String> chain = world.chain();
      assertThat(world.records)
          .hasSize(chain.size())
          .hasSizeLessThanOrEqualTo(
              new Packer(NAMES, policy()).pack(SIZE, 10).orElseThrow().size());
      assertThat(chain).allMatch(text -> text.length() + "spf0.example.com".length() <= SIZE);
      assertThat(chain.subList(0, chain.size() - 1)).noneMatch(text -> text.contains("exists:"));
      assertThat(ChainRecord.readChain(chain, NAMES).stream().flatMap(it -> it.networks().stream()))
          .containsExactlyInAnyOrderElementsOf(policy().addresses().networks());
    }
  }

  @Test
  void noMixtureOfCachedRecordsEverLosesMail() {
    assertSafe(0, 8);
  }

  @Test
  @Tag("slow")
  void norDoesOneWithFortySeedsMore() {
    assertSafe(8, 40);
  }

  private static void assertSafe(int first, int seeds) {
    int published =
        LongStream.range(first, first + seeds)
            .parallel()
            .mapToInt(RolloutSimulationTest::simulate)
            .sum();
    System.out.println(published + " updates published without a violation");
    assertThat(published).isGreaterThan(seeds * UPDATES * 5 / 6);
  }

  private static int simulate(long seed) {
    int published = 0;
    Simulation simulation = new Simulation(seed);
    if (seed % 2 == 0) {
      simulation.startWithForeignChain();
    }
    for (int update = 1; update <= UPDATES; update++) {
      simulation.churn();
      boolean done = simulation.update();
      published += done ? 1 : 0;
      simulation.pause();
      if (simulation.random.nextInt(30) == 0) {
        simulation.configure();
      } else if (done && simulation.random.nextInt(25) == 0) {
        simulation.assertConverges();
      }
      assertThat(simulation.violations).as("seed %d, update %d", seed, update).isEmpty();
    }
    return published;
  }

  @Test
  void plainOverwritingDoes() {
    Simulation simulation = new Simulation(1);
    for (int update = 0; update < UPDATES; update++) {
      simulation.churn();
      new Packer(NAMES, simulation.policy()).pack(SIZE, 7).ifPresent(simulation::overwrite);
      simulation.pause();
    }
    assertThat(simulation.violations.stream().filter(it -> it.startsWith("lost")))
        .hasSizeGreaterThan(50);
  }

  @Test
  void aChainThatIsOverTenLookupsIsMendedInTheFirstRun() {
    World world = new World().senders("'v.example': 'txt'");
    world.zone.spf("v.example", Spf.scattered(0, 156));
    IntStream.range(0, 12)
        .forEach(
            i ->
                world.put(
                    i,
                    "v=spf1 "
                        + Spf.scattered(i * 13, 13)
                        + (i < 11 ? " include:" + World.name(i + 1) : "")
                        + " -all"));
    assertThat(world.receive("198.18.1.54")).isEqualTo(Result.PERMERROR);
    assertThat(world.update().action()).isEqualTo(Action.TIDIED);
    assertThat(world.receive("198.18.1.54")).isEqualTo(Result.PASS);
    world.settle();
    assertThat(world.records).hasSize(7);
    assertThat(world.mails).isEmpty();
  }
}
