package spfflattener.run;

import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import spfflattener.config.Thresholds;
import spfflattener.flatten.Policy;
import spfflattener.flatten.SenderPolicy;
import spfflattener.net.AddressSet;
import spfflattener.net.Family;
import spfflattener.net.Network;
import spfflattener.spf.Directive;
import spfflattener.text.Printable;

/** Judges a sender's new answer. Expired vendor domains get bought and turned against customers. */
record Guards(Thresholds limits) {
  /**
   * What a guard found.
   *
   * @param removalsOnly whether the answer's additions may be published meanwhile
   */
  record Hold(String guard, String finding, boolean removalsOnly) {}

  /**
   * Judges an answer against the sender's last good one.
   *
   * @param vanished whether the sender's name has been gone since then
   */
  Optional<Hold> againstLastGood(SenderPolicy fresh, SenderPolicy good, boolean vanished) {
    if (fresh.equals(good)) {
      return Optional.empty();
    }
    AddressSet now = fresh.reach();
    AddressSet before = good.reach();
    // A sender that authorised nobody counts as one address, or it could grow without limit.
    boolean wasEmpty = before.isEmpty() && good.live().isEmpty();
    return tooWide(now, before)
        .or(() -> vanished ? returned(fresh, good) : Optional.empty())
        .or(() -> grown(now, before, wasEmpty))
        .or(() -> shrunk(before.minus(now), before))
        .or(() -> emptied(fresh, good));
  }

  /**
   * Judges a sender that has no answer on file.
   *
   * @param chain what the domain's records authorise now
   * @param added whether the user has just put it into the config, so that its size is intended
   */
  Optional<Hold> againstChain(SenderPolicy fresh, AddressSet chain, boolean added) {
    return tooWide(fresh.reach(), chain)
        .or(() -> added ? Optional.empty() : grown(fresh.addresses(), chain, false));
  }

  private Optional<Hold> tooWide(AddressSet now, AddressSet before) {
    for (Network network : now.networks()) {
      int shortest = limits.shortestPrefix(network.family());
      if (network.length() < shortest && !before.encloses(AddressSet.of(network))) {
        String what = now.equals(AddressSet.ALL) ? "every address (+all)" : network.toString();
        return Optional.of(
            new Hold(
                "width",
                "it now authorises " + what + ", wider than the limit of /" + shortest,
                false));
      }
    }
    return Optional.empty();
  }

  private static Optional<Hold> returned(SenderPolicy fresh, SenderPolicy good) {
    Policy other =
        new Policy(fresh.reach(), fresh.policy().live())
            .minus(new Policy(good.reach(), good.policy().live()));
    List<Directive> terms = other.asRecord().directives();
    return terms.isEmpty()
        ? Optional.empty()
        : Optional.of(
            new Hold(
                "return",
                "its name had vanished, and it is back with "
                    + Printable.count(terms.size(), "new term")
                    + ", such as "
                    + terms.get(0)
                    + " (the limit is none)",
                false));
  }

  private Optional<Hold> grown(AddressSet now, AddressSet before, boolean wasEmpty) {
    for (Family family : before.isEmpty() && !wasEmpty ? new Family[0] : Family.values()) {
      BigInteger from = before.size(family);
      BigInteger base = wasEmpty ? BigInteger.ONE : from;
      BigInteger to = now.size(family);
      if (base.signum() > 0
          && to.compareTo(base.multiply(BigInteger.valueOf(limits.maxGrowth()))) > 0) {
        return Optional.of(
            new Hold(
                "growth",
                "it grew "
                    + to.divide(base)
                    + "-fold, from "
                    + from
                    + " to "
                    + to
                    + " "
                    + family.label()
                    + " addresses, past the limit of "
                    + limits.maxGrowth()
                    + "-fold",
                false));
      }
    }
    return Optional.empty();
  }

  Optional<Hold> shrunk(AddressSet lost, AddressSet before) {
    for (Family family : lost.isEmpty() ? new Family[0] : Family.values()) {
      BigInteger had = before.size(family);
      BigInteger gone = lost.size(family);
      BigInteger percents = gone.multiply(BigInteger.valueOf(100));
      if (percents.compareTo(had.multiply(BigInteger.valueOf(limits.maxLossPercent()))) > 0) {
        return Optional.of(
            new Hold(
                "loss",
                "it would lose "
                    + gone
                    + " of its "
                    + had
                    + " "
                    + family.label()
                    + " addresses ("
                    + percents.divide(had)
                    + "%), past the limit of "
                    + limits.maxLossPercent()
                    + "%",
                true));
      }
    }
    return Optional.empty();
  }

  /** Live terms have no size, but losing all of them for nothing is a total loss. */
  private Optional<Hold> emptied(SenderPolicy fresh, SenderPolicy good) {
    return fresh.policy().isEmpty() && !good.live().isEmpty() && limits.maxLossPercent() < 100
        ? Optional.of(
            new Hold(
                "loss",
                "it would lose all its terms (100%), past the limit of "
                    + limits.maxLossPercent()
                    + "%",
                true))
        : Optional.empty();
  }
}
