package spfflattener.rollout;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spfflattener.budget.LiveTerms;
import spfflattener.chain.ChainRecord;
import spfflattener.chain.PublishedChain;
import spfflattener.flatten.Cost;
import spfflattener.flatten.Policy;
import spfflattener.net.AddressSet;
import spfflattener.spf.Directive;
import spfflattener.spf.Limits;

/** Every chain that a receiver could assemble from the versions that caches may hold. */
record Mixtures(List<Copy> copies, Rollout.Goal goal) {
  /** The generation of a version that is published. */
  private static final int CURRENT = Integer.MAX_VALUE;

  /** One version of one record, with the generation in which it was replaced. */
  record Copy(int index, Policy policy, boolean links, int generation) {
    Copy(int index, ChainRecord record, int generation) {
      this(index, record.policy(), record.links(), generation);
    }
  }

  static Mixtures of(Rollout rollout, Rollout.Goal goal) {
    PublishedChain published = rollout.published();
    List<Copy> copies = new ArrayList<>();
    published.asReceived().forEach((index, it) -> copies.add(new Copy(index, it, CURRENT)));
    for (ChainMemory.Replaced it : rollout.memory().cachedAt(rollout.now())) {
      copies.add(new Copy(it.index(), it.read(published.names()), it.generation()));
    }
    return new Mixtures(copies, goal);
  }

  /** Whether receivers without a cache get as far into a chain as they would into the target. */
  boolean delivers(List<ChainRecord> chain, List<ChainRecord> target) {
    Mixtures none = new Mixtures(List.of(), goal);
    return none.with(chain)
        .guaranteed()
        .encloses(none.with(target).guaranteed().intersect(ChainRecord.policyOf(chain)));
  }

  /** A chain without the addresses that some mixture will not name for a while. */
  List<ChainRecord> asEveryCacheHasIt(List<ChainRecord> chain) {
    AddressSet sure = with(chain).named().addresses();
    return chain.stream()
        .map(
            it ->
                new ChainRecord(
                    it.policy().addresses().intersect(sure).networks(), it.live(), it.links()))
        .toList();
  }

  /** The mixtures once the given chain is published as well. */
  Mixtures with(List<ChainRecord> chain) {
    List<Copy> more = new ArrayList<>(copies);
    for (int i = 0; i < chain.size(); i++) {
      more.add(new Copy(i, chain.get(i), CURRENT));
    }
    return new Mixtures(more, goal);
  }

  private List<Copy> at(int index) {
    return copies.stream().filter(copy -> copy.index() == index).toList();
  }

  /** How many positions some mixture reaches; the last may be a missing record. */
  int reach() {
    int index = 0;
    while (at(index).stream().anyMatch(Copy::links)) {
      index++;
    }
    return index + 1;
  }

  /** The positions that some mixture links to although nothing is published there. */
  private List<Integer> brokenLinks() {
    return IntStream.range(1, reach())
        .filter(index -> at(index).stream().noneMatch(it -> it.generation() == CURRENT))
        .boxed()
        .toList();
  }

  /** The live terms that some mixture gets to. */
  private List<Directive> terms() {
    int reach = reach();
    return copies.stream()
        .filter(it -> it.index() < reach)
        .flatMap(it -> it.policy().live().stream())
        .toList();
  }

  /** The cost of the costliest mixture, the include of the first record counted. */
  private Cost worst() {
    Cost rest = Cost.FREE;
    for (int index = reach() - 1; index >= 0; index--) {
      Cost worst = Cost.FREE;
      for (Copy copy : at(index)) {
        worst =
            worst.max(
                goal.terms().costOf(copy.policy().live()).plus(copy.links() ? rest : Cost.FREE));
      }
      rest = worst.plus(new Cost(1, 0, false));
    }
    return rest;
  }

  /** What passes under every mixture, be it as an address or behind a live term. */
  private Policy guaranteed() {
    return guaranteed(0, goal.reachable(), goal.terms()::expanded, new HashMap<>());
  }

  /** The same without what lies behind the terms. */
  private Policy named() {
    return guaranteed(0, goal.reachable(), it -> it, new HashMap<>());
  }

  private Policy guaranteed(
      int index, int left, UnaryOperator<Policy> expand, Map<List<Integer>, Policy> known) {
    Policy policy = known.get(List.of(index, left));
    if (policy == null) {
      policy =
          at(index).stream()
              .filter(unused -> left > 0)
              .map(copy -> passes(copy, left - 1, expand, known))
              .reduce(Policy::intersect)
              .orElse(Policy.EMPTY);
      known.put(List.of(index, left), policy);
    }
    return policy;
  }

  private Policy passes(
      Copy copy, int allowed, UnaryOperator<Policy> expand, Map<List<Integer>, Policy> known) {
    LiveTerms terms = goal.terms();
    List<Directive> reached = new ArrayList<>();
    List<Directive> spelt = new ArrayList<>();
    int left = allowed;
    int voids = 0;
    boolean ended = false;
    for (Directive term : copy.policy().live()) {
      // A broken term hides those after it. Among broken ones, no order is better than another.
      if (left > 0 && (!ended || terms.isBroken(term))) {
        ended = terms.isBroken(term);
        reached.add(term);
        // A term that receivers get only partly through passes some of its addresses. They must be
        // kept if it goes, but while it stays it is no home for them.
        boolean whole = left >= terms.lookups(term) && voids <= voidsAllowedBefore(term);
        if (whole || !goal.fit().policy().live().contains(term)) {
          spelt.add(term);
        }
      }
      left -= terms.lookups(term);
      voids += terms.of(term).cost().voids();
    }
    Policy own = expand.apply(new Policy(copy.policy().addresses(), spelt));
    own = own.union(new Policy(AddressSet.EMPTY, reached));
    boolean goesOn = copy.links() && !ended;
    return goesOn ? own.union(guaranteed(copy.index() + 1, left, expand, known)) : own;
  }

  /** The anchor may use up the rest: only the goal's own order has been checked with it. */
  private int voidsAllowedBefore(Directive term) {
    List<Directive> before =
        goal.fit().policy().live().stream().takeWhile(it -> !it.equals(term)).toList();
    return Math.min(goal.terms().costOf(before).voids(), Limits.MAX_VOID_LOOKUPS);
  }

  /** What every mixture finds where a layout puts it: addresses by record, terms at the end. */
  Policy settledIn(List<ChainRecord> layout) {
    List<AddressSet> settled = new ArrayList<>();
    for (int index = 0; index < layout.size() && !at(index).isEmpty(); index++) {
      settled.add(
          at(index).stream()
              .map(it -> it.policy().addresses())
              .reduce(layout.get(index).policy().addresses(), AddressSet::intersect));
      if (!at(index).stream().allMatch(Copy::links)) {
        break;
      }
    }
    Policy atEnd =
        copies.stream()
            .filter(it -> !it.links() && it.index() < reach())
            .map(Copy::policy)
            .reduce(Policy::intersect)
            .orElse(Policy.EMPTY);
    return new Policy(AddressSet.unionOf(settled), atEnd.live());
  }

  /**
   * Whether a chain can be published over these versions without loss to the given policy. Each
   * generation is tried as the oldest in a cache, because recent mixtures may be owed more. It is
   * also tried without those that followed it, which an interrupted run may never have published.
   */
  boolean allow(List<ChainRecord> chain, Policy owed) {
    return copies.stream()
        .map(Copy::generation)
        .distinct()
        .flatMap(
            one ->
                Stream.of(among(it -> it >= one), among(it -> it == one || it == CURRENT))
                    .distinct())
        .allMatch(then -> new Mixtures(then, goal).isNoWorseWith(chain, owed));
  }

  private List<Copy> among(IntPredicate generations) {
    return copies.stream().filter(it -> generations.test(it.generation())).toList();
  }

  private boolean isNoWorseWith(List<ChainRecord> chain, Policy owed) {
    Mixtures after = with(chain);
    // The chain's own terms have passed the check of the whole domain; those of spares have not.
    Mixtures alone = new Mixtures(List.of(), goal).with(chain);
    Cost most = worst().max(new Cost(goal.budget(), alone.worst().voids(), false));

    // A void lookup may hide a live term, so it is no stopgap for an address that merely moves.
    Policy staying = new Policy(goal.fit().policy().addresses(), List.of());
    return brokenLinks().containsAll(after.brokenLinks())
        && Stream.concat(terms().stream(), alone.terms().stream())
            .toList()
            .containsAll(after.terms())
        && after.worst().lookups() <= most.lookups()
        && after.worst().voids() <= most.voids()
        && after.guaranteed().encloses(guaranteed().intersect(owed))
        && after.named().encloses(named().intersect(staying));
  }
}
