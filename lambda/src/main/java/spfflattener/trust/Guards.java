package spfflattener.trust;

import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import spfflattener.flatten.Policy;
import spfflattener.flatten.SenderPolicy;
import spfflattener.net.AddressSet;
import spfflattener.net.Family;
import spfflattener.net.Network;
import spfflattener.spf.Directive;
import spfflattener.spf.Mechanism;

/** Judges a sender's new answer. Expired vendor domains get bought and turned against customers. */
record Guards(Thresholds limits, Baseline baseline) {
  /**
   * What a guard found.
   *
   * @param lost what goes, for a loss
   * @param suspects the addresses of hosts that are themselves the reason
   */
  record Objection(Finding finding, Policy lost, AddressSet suspects) {
    Objection(Finding finding) {
      this(finding, Policy.EMPTY, AddressSet.EMPTY);
    }

    boolean isForWidth() {
      return finding instanceof Finding.TooWide && !suspects.isEmpty();
    }
  }

  Optional<Objection> check(
      SenderAnswer.Answered answer, Optional<Accepted> file, Vanished vanished, AddressSet vetted) {
    Reading fresh = answer.reading();
    List<String> back = vanished.backIn(answer);
    if (file.isEmpty()) {
      return first(fresh, back);
    }
    Reading good = file.get().good();
    return fresh.equals(good)
        ? Optional.empty()
        : additions(fresh, good, back, vanished.had())
            .or(() -> removals(fresh, good, file.get().recent().kept().union(vetted)));
  }

  /**
   * What an answer adds to the sender's last good one.
   *
   * @param back the names that had vanished and answer again
   */
  private Optional<Objection> additions(
      Reading fresh, Reading good, List<String> back, AddressSet had) {
    AddressSet now = fresh.policy().reach();
    AddressSet before = good.policy().reach();
    // A live include that was broken from the first day has never shown its size.
    boolean measured = !good.halfBroken() || !before.isEmpty();
    // A sender that authorised nobody counts as one address, or it could grow without limit.
    boolean wasEmpty = before.isEmpty() && good.policy().live().isEmpty();
    List<Directive> terms = fresh.termsNewSince(good);
    Objection newTerms = new Objection(new Finding.NewTerms(terms));
    return tooWide(fresh, before)
        .or(() -> returned(fresh, back, before.union(had), terms))
        .or(() -> grown(now, back.isEmpty() ? before : before.union(had), wasEmpty))
        .or(() -> measured && !terms.isEmpty() ? Optional.of(newTerms) : Optional.empty());
  }

  /** Judges a sender that has no answer on file. */
  private Optional<Objection> first(Reading fresh, List<String> back) {
    Optional<Objection> width = tooWide(fresh, baseline.addresses());
    // The user has just put it into the config, or there are no records to compare it with.
    if (baseline.managed() || baseline.reach().isEmpty()) {
      return width;
    }
    return width
        .or(() -> returned(fresh, back, baseline.reach(), List.of()))
        .or(() -> grown(fresh.policy().addresses(), baseline.reach(), false));
  }

  private Optional<Objection> tooWide(Reading fresh, AddressSet before) {
    AddressSet now = fresh.policy().reach();
    for (Network network : now.networks()) {
      int shortest = limits.shortestPrefix(network.family());
      if (network.length() < shortest && !before.encloses(AddressSet.of(network))) {
        Finding finding = new Finding.TooWide(network, shortest, now.equals(AddressSet.ALL));
        AddressSet wideHosts =
            AddressSet.of(fresh.ofHosts().networks().stream().filter(network::equals).toList());
        return Optional.of(new Objection(finding, Policy.EMPTY, wideHosts));
      }
    }
    return Optional.empty();
  }

  private static Optional<Objection> returned(
      Reading fresh, List<String> back, AddressSet known, List<Directive> terms) {
    if (back.isEmpty()) {
      return Optional.empty();
    }
    // Any host may lie beneath an include or an mx that is back. Other hosts merely move.
    boolean onlyHosts = back.stream().allMatch(name -> name.startsWith("a:"));
    Map<Directive, AddressSet> bystanders = new HashMap<>(onlyHosts ? fresh.hosts() : Map.of());
    bystanders
        .keySet()
        .removeIf(
            it -> !(it.mechanism() instanceof Mechanism.A a) || back.contains("a:" + a.target()));
    AddressSet added =
        fresh.policy().reach().minus(known).minus(AddressSet.unionOf(bystanders.values()));
    List<Directive> all = new Policy(added, terms).asRecord().directives();
    Finding finding = new Finding.Returned(back.get(0), all);
    AddressSet suspects = onlyHosts ? added.intersect(fresh.ofHosts()) : AddressSet.EMPTY;
    return Optional.of(new Objection(finding, Policy.EMPTY, suspects))
        .filter(unused -> !all.isEmpty());
  }

  private Optional<Objection> grown(AddressSet now, AddressSet before, boolean wasEmpty) {
    for (Family family : Family.values()) {
      BigInteger from = Sizes.of(before, family);
      BigInteger base = wasEmpty ? from.max(BigInteger.ONE) : from;
      BigInteger to = Sizes.of(now, family);
      if (base.signum() > 0
          && to.compareTo(base.multiply(BigInteger.valueOf(limits.maxGrowth()))) > 0) {
        return Optional.of(new Objection(new Finding.Grown(family, from, to, limits.maxGrowth())));
      }
    }
    return Optional.empty();
  }

  /** Whether too little is left of what there was. */
  Optional<Finding> loss(AddressSet had, AddressSet left) {
    for (Family family : Family.values()) {
      BigInteger before = Sizes.of(had, family);
      BigInteger lost = Sizes.lost(had, left, family);
      BigInteger allowed = before.multiply(BigInteger.valueOf(limits.maxLossPercent()));
      if (lost.multiply(BigInteger.valueOf(100)).compareTo(allowed) > 0) {
        return Optional.of(new Finding.Shrunk(family, lost, before, limits.maxLossPercent()));
      }
    }
    return Optional.empty();
  }

  /** The addresses that are excused may go, however many they are. */
  private Optional<Objection> removals(Reading fresh, Reading good, AddressSet excused) {
    SenderPolicy had = baseline.publishedPart(good.policy());
    Policy dropped = had.policy().minus(fresh.policy().policy());
    // What a live include gives up is gone for receivers at once, so there is nothing to hold.
    AddressSet behind = dropped.live().isEmpty() ? had.behindLive() : AddressSet.EMPTY;
    AddressSet left =
        AddressSet.unionOf(
            List.of(fresh.policy().reach(), fresh.movedSince(good), excused, behind));
    // Live terms have no size, but losing all of them for nothing is a total loss.
    boolean emptied =
        fresh.policy().policy().isEmpty() && !had.live().isEmpty() && limits.maxLossPercent() < 100;
    Policy lost = new Policy(had.reach().minus(left), dropped.live());
    Finding total = new Finding.Emptied(limits.maxLossPercent());
    return loss(had.reach(), left)
        .or(() -> emptied ? Optional.of(total) : Optional.empty())
        .map(finding -> new Objection(finding, lost, AddressSet.EMPTY));
  }
}
