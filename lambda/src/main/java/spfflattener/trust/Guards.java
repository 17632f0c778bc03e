package spfflattener.trust;

import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import spfflattener.flatten.Policy;
import spfflattener.flatten.SenderPolicy;
import spfflattener.net.AddressSet;
import spfflattener.net.Family;
import spfflattener.spf.Directive;

/** Judges a sender's new answer. Expired vendor domains get bought and turned against customers. */
record Guards(Thresholds limits) {
  /**
   * What an answer adds to the sender's last good one.
   *
   * @param back the names that had vanished and answer again
   */
  Optional<Finding> additions(Reading fresh, Reading good, List<String> back, AddressSet had) {
    AddressSet now = fresh.policy().reach();
    AddressSet before = good.policy().reach();
    // A live include that was broken from the first day has never shown its size.
    boolean measured = !good.halfBroken() || !before.isEmpty();
    // A sender that authorised nobody counts as one address, or it could grow without limit.
    boolean wasEmpty = before.isEmpty() && good.policy().live().isEmpty();
    List<Directive> terms = fresh.termsNewSince(good);
    return tooWide(now, before)
        .or(() -> returned(back, new Policy(now.minus(before).minus(had), terms)))
        .or(() -> grown(now, back.isEmpty() ? before : before.union(had), wasEmpty))
        .or(
            () ->
                Optional.of(new Finding.NewTerms(terms))
                    .filter(unused -> measured && !terms.isEmpty()));
  }

  /** Judges a sender that has no answer on file. */
  Optional<Finding> first(Reading fresh, Baseline baseline, List<String> back) {
    SenderPolicy policy = fresh.policy();
    Optional<Finding> width = tooWide(policy.reach(), baseline.addresses());
    // The user has just put it into the config, or there are no records to compare it with.
    if (baseline.managed() || baseline.reach().isEmpty()) {
      return width;
    }
    return width
        .or(() -> returned(back, new Policy(policy.reach().minus(baseline.reach()), List.of())))
        .or(() -> grown(policy.addresses(), baseline.reach(), false));
  }

  private Optional<Finding> tooWide(AddressSet now, AddressSet before) {
    return now.networks().stream()
        .filter(it -> it.length() < limits.shortestPrefix(it.family()))
        .filter(it -> !before.encloses(AddressSet.of(it)))
        .findFirst()
        .map(
            it ->
                new Finding.TooWide(
                    it, limits.shortestPrefix(it.family()), now.equals(AddressSet.ALL)));
  }

  private static Optional<Finding> returned(List<String> back, Policy added) {
    return back.isEmpty() || added.isEmpty()
        ? Optional.empty()
        : Optional.of(new Finding.Returned(back.get(0), added.asRecord().directives()));
  }

  private Optional<Finding> grown(AddressSet now, AddressSet before, boolean wasEmpty) {
    for (Family family : Family.values()) {
      BigInteger from = Sizes.of(before, family);
      BigInteger base = wasEmpty ? from.max(BigInteger.ONE) : from;
      BigInteger to = Sizes.of(now, family);
      if (base.signum() > 0
          && to.compareTo(base.multiply(BigInteger.valueOf(limits.maxGrowth()))) > 0) {
        return Optional.of(new Finding.Grown(family, from, to, limits.maxGrowth()));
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

  /** Live terms have no size, but losing all of them for nothing is a total loss. */
  Optional<Finding> emptied(SenderPolicy had, SenderPolicy fresh) {
    return fresh.policy().isEmpty() && !had.live().isEmpty() && limits.maxLossPercent() < 100
        ? Optional.of(new Finding.Emptied(limits.maxLossPercent()))
        : Optional.empty();
  }
}
