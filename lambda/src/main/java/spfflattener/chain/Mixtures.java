package spfflattener.chain;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import spfflattener.flatten.Policy;
import spfflattener.net.AddressSet;
import spfflattener.spf.Directive;

/** Every chain that a receiver could assemble from the versions that caches may hold. */
final class Mixtures {
  /** The generation of a version that is published. */
  static final int CURRENT = Integer.MAX_VALUE;

  /** One version of one record, with the generation in which it was replaced. */
  record Version(int index, Policy policy, boolean links, int generation) {
    Version(int index, ChainRecord record, int generation) {
      this(index, record.policy(), record.links(), generation);
    }
  }

  private final List<Version> versions;

  Mixtures(List<Version> versions) {
    this.versions = List.copyOf(versions);
  }

  /** The mixtures once the given chain is published as well. */
  Mixtures with(List<ChainRecord> chain) {
    List<Version> more = new ArrayList<>(versions);
    for (int i = 0; i < chain.size(); i++) {
      more.add(new Version(i, chain.get(i), CURRENT));
    }
    return new Mixtures(more);
  }

  private List<Version> at(int index) {
    return versions.stream().filter(version -> version.index() == index).toList();
  }

  /** How many positions some mixture reaches; the last may be a missing record. */
  int reach() {
    int index = 0;
    while (at(index).stream().anyMatch(Version::links)) {
      index++;
    }
    return index + 1;
  }

  /** The positions that some mixture links to although nothing is published there. */
  List<Integer> brokenLinks() {
    return IntStream.range(1, reach())
        .filter(index -> at(index).stream().noneMatch(it -> it.generation() == CURRENT))
        .boxed()
        .toList();
  }

  /** The lookups of the costliest mixture, the include of the first record counted. */
  int worstLookups(ToIntFunction<Directive> cost) {
    int rest = 0;
    for (int index = reach() - 1; index >= 0; index--) {
      int worst = 0;
      for (Version version : at(index)) {
        worst =
            Math.max(
                worst,
                version.policy().live().stream().mapToInt(cost).sum()
                    + (version.links() ? rest : 0));
      }
      rest = 1 + worst;
    }
    return rest;
  }

  /** What passes under every mixture. */
  Policy guaranteed() {
    Policy rest = Policy.EMPTY;
    for (int index = reach() - 1; index >= 0; index--) {
      Policy beneath = rest;
      rest =
          at(index).stream()
              .map(it -> it.links() ? it.policy().union(beneath) : it.policy())
              .reduce(Policy::intersect)
              .orElse(Policy.EMPTY);
    }
    return rest;
  }

  /** Of the addresses that a layout puts in each record, those that every mixture finds there. */
  AddressSet settledIn(List<ChainRecord> layout) {
    List<AddressSet> settled = new ArrayList<>();
    for (int index = 0; index < layout.size() && !at(index).isEmpty(); index++) {
      settled.add(
          at(index).stream()
              .map(it -> it.policy().addresses())
              .reduce(layout.get(index).policy().addresses(), AddressSet::intersect));
      if (!at(index).stream().allMatch(Version::links)) {
        break;
      }
    }
    return AddressSet.unionOf(settled);
  }

  /**
   * Whether publishing a chain loses nothing of the policy. Each generation is tried as the oldest
   * in a cache, because an address added recently is owed to the recent mixtures only.
   */
  boolean keepsGuarantees(List<ChainRecord> chain, Policy policy) {
    return versions.stream()
        .map(Version::generation)
        .distinct()
        .map(
            oldest ->
                new Mixtures(versions.stream().filter(it -> it.generation() >= oldest).toList()))
        .allMatch(
            then -> then.with(chain).guaranteed().encloses(then.guaranteed().intersect(policy)));
  }
}
