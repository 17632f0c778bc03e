package spfflattener.rollout;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import spfflattener.budget.Fit;
import spfflattener.budget.LiveTerms;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainRecord;
import spfflattener.chain.PublishedChain;
import spfflattener.chain.PublishedRecord;
import spfflattener.dns.DomainName;
import spfflattener.flatten.Policy;
import spfflattener.observe.Resolution;
import spfflattener.spf.Directive;
import spfflattener.testing.Spf;
import spfflattener.testing.World;
import spfflattener.testing.Zone;

/** One chain with its records and caches, for tests of single steps. */
abstract class OneChain {
  static final ChainNames NAMES = new ChainNames(DomainName.of(World.DOMAIN));
  static final Instant NOW = Instant.parse("2026-01-01T00:00:00Z");
  static final String SMALL = Spf.spacious(0, 30);
  static final String LARGE = Spf.spacious(0, 250);
  static final String BEHIND = "ip4:192.0.2.1";
  static final String TERM = "include:v.example";
  static final String T0 = "exists:%{i}.t0.example";

  final Zone zone = new Zone().spf("v.example", BEHIND);
  final Map<Integer, PublishedRecord> records = new TreeMap<>();
  ChainMemory memory = ChainMemory.NONE;
  Instant now = NOW;
  Start edited;
  int budget = 10;
  int reachable = 10;
  OptionalLong ttl = OptionalLong.empty();
  boolean force;
  Predicate<List<ChainRecord>> harmless = chain -> true;

  /** Each text but the last links to the next. */
  void published(String... texts) {
    for (int i = 0; i < texts.length; i++) {
      put(i, texts[i] + (i + 1 < texts.length ? " include:" + NAMES.at(i + 1) : ""));
    }
  }

  void put(int index, String terms) {
    records.put(index, PublishedRecord.of("v=spf1 " + terms + " -all", 300));
  }

  static ChainRecord read(String terms) {
    return ChainRecord.read("v=spf1 " + terms, NAMES, 0);
  }

  Rollout.Goal goal(String terms, List<Directive> others) {
    Policy policy = read(terms).policy();
    Resolution dns = Resolution.of(zone.spf(World.DOMAIN, "include:spf0.example.com -all"));
    LiveTerms live =
        dns.terms(Stream.concat(policy.live().stream(), others.stream()).toList(), NAMES.domain());
    Fit fit =
        Fit.find(NAMES, policy, budget - live.neededBy(policy.live()), OptionalInt.empty())
            .orElseThrow();
    return new Rollout.Goal(
        fit,
        Math.max(budget, live.lookups(fit.records())),
        Math.min(budget, reachable),
        live,
        ttl,
        force);
  }

  Rollout rollout() {
    PublishedChain published = new PublishedChain(NAMES, records);
    Start start = edited != null ? edited : new Start.Intact(published.records());
    return new Rollout(published, start, memory, new TreeSet<>(records.keySet()), now);
  }

  Step stepTo(String terms) {
    return rollout().next(goal(terms, rollout().published().liveTerms()), harmless);
  }

  /** Remembers the records as ours, and an old version of one that caches hold a while longer. */
  void cached(int index, String terms) {
    cached(index, 1, terms);
  }

  void cached(int index, int generation, String terms) {
    List<ChainMemory.Replaced> replaced = new ArrayList<>(memory.replaced());
    replaced.add(
        new ChainMemory.Replaced(
            index, "v=spf1 " + terms + " -all", 300, generation, NOW.plusSeconds(1)));
    memory = new ChainMemory(records.keySet(), replaced, memory.target(), Instant.EPOCH, false);
  }
}
