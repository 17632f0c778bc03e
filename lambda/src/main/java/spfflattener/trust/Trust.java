package spfflattener.trust;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Function;
import spfflattener.dns.DomainName;
import spfflattener.flatten.Inventory;
import spfflattener.flatten.SenderPolicy;
import spfflattener.net.AddressSet;

/**
 * Decides each sender's standing from its earlier one and its answer.
 *
 * @param setBack when the run before this one found times on file that lay ahead of its clock
 */
public record Trust(
    DomainName domain,
    Thresholds limits,
    Approval approval,
    Baseline baseline,
    Instant now,
    Optional<Instant> setBack) {

  /** A name that fails for this long may have lapsed, as an expired domain's delegation does. */
  private static final Duration LAPSE = Duration.ofDays(1);

  /**
   * Reviews one answer.
   *
   * @param vetted addresses that the sender has from managed domains, whose own guards have judged
   *     their removal
   */
  public Review review(
      String label, Optional<Standing> before, SenderAnswer answer, AddressSet vetted) {
    Optional<Accepted> file = before.flatMap(Standing::accepted);
    Optional<Hold> earlier =
        before
            .flatMap(Standing::openHold)
            .map(it -> new Hold(it.id(), it.candidate(), corrected(it.since()), it.lost()));
    Instant since = failingSince(before);
    Vanished vanished =
        before
            .map(Standing::vanished)
            .orElse(Vanished.NONE)
            .noting(answer, file.map(Accepted::good), !now.isBefore(since.plus(LAPSE)));
    boolean gone = answer.names().containsValue(Inventory.Presence.MISSING);
    Function<String, Review> failing =
        cause ->
            new Review(
                new Standing.Failing(file.map(baseline::kept), vanished, since, earlier),
                new Review.Fails(cause, notAhead(since), gone));
    if (!(answer instanceof SenderAnswer.Answered answered)) {
      return failing.apply(((SenderAnswer.Failed) answer).reason());
    }
    Reading fresh = answered.reading();
    boolean worse =
        answered.fault().isPresent() && file.filter(it -> isWorse(it.good(), fresh)).isPresent();
    // While addresses stand in for a broken include, there is nothing to hold or to approve.
    if (worse && baseline.kept(file.orElseThrow()).serving().live().isEmpty()) {
      return failing.apply(answered.fault().orElseThrow());
    }
    Review.Reason reason = new Review.InOrder();
    Guards.Objection objection =
        new Guards(limits, baseline).check(answered, file, vanished, vetted).orElse(null);
    if (objection != null) {
      Finding finding = objection.finding();
      boolean loss = finding instanceof Finding.Loss;
      Hold hold = Hold.of(domain + "\n" + label, fresh, objection, earlier, now);
      Optional<Instant> until =
          loss ? limits.holdLossesFor().map(notAhead(hold.since())::plus) : Optional.empty();
      if (approval.covers(hold)) {
        reason = new Review.Approved(hold.id(), finding);
      } else if (until.filter(end -> !now.isBefore(end)).isPresent()) {
        reason = new Review.Outlasted(finding);
      } else {
        // What a managed domain names now stays too, whichever advice for it the file rests on.
        AddressSet named = fresh.policy().addresses().intersect(vetted);
        Optional<Accepted> kept =
            file.map(
                it -> loss ? accept(it, earlier, fresh, vetted, true) : baseline.kept(it, named));
        return new Review(
            new Standing.Held(kept, vanished, hold), new Review.Waits(hold, finding, until));
      }
    } else if (worse
        && (!approval.all() || answer.names().containsValue(Inventory.Presence.FAILS))) {
      return failing.apply(answered.fault().orElseThrow());
    }
    Accepted accepted =
        file.map(it -> accept(it, earlier, fresh, vetted, false)).orElse(Accepted.of(fresh));
    return new Review(new Standing.Trusted(accepted, vanished.cleared(answer)), reason);
  }

  private static boolean isWorse(Reading good, Reading broken) {
    return !good.halfBroken() || !broken.policy().reach().encloses(good.policy().reach());
  }

  public Instant failingSince(Optional<Standing> before) {
    return before.orElse(null) instanceof Standing.Failing it ? corrected(it.since()) : now;
  }

  private Instant notAhead(Instant time) {
    return time.isAfter(now) ? now : time;
  }

  /** One run cannot tell whether its own clock is behind, or an earlier one was ahead. Two can. */
  private Instant corrected(Instant stored) {
    return stored.isAfter(now) ? setBack.orElse(stored) : stored;
  }

  /** Whether a standing has a time that no right clock can have given. */
  public boolean liesAhead(Standing it) {
    return it.openHold().filter(hold -> hold.since().isAfter(now)).isPresent()
        || (it instanceof Standing.Failing failing && failing.since().isAfter(now))
        || it.accepted()
            .filter(file -> file.recent().liesAhead(limits.holdLossesFor(), now))
            .isPresent();
  }

  /**
   * The answer, with the addresses that were seen recently.
   *
   * @param holding whether its removals wait, so that the last good answer stays as well
   */
  private Accepted accept(
      Accepted file, Optional<Hold> earlier, Reading fresh, AddressSet vetted, boolean holding) {
    Reading good = file.good();
    Reading last = earlier.filter(it -> !it.lost().isEmpty()).map(Hold::candidate).orElse(good);
    if (!holding && fresh.equals(last) && file.recent().equals(Recent.NONE)) {
      return Accepted.of(fresh);
    }
    AddressSet present = fresh.policy().addresses();
    AddressSet arrived = present.minus(last.policy().addresses());
    AddressSet gone = last.policy().addresses().minus(fresh.policy().reach());
    // Held removals count as withdrawn only once they are back, so a second loss is held again.
    AddressSet held = good.policy().addresses();
    Recent.Change change =
        new Recent.Change(
            present,
            arrived,
            gone.intersect(fresh.movedSince(last)),
            holding ? gone.minus(held) : gone.union(arrived.intersect(held)),
            fresh.hostsChangedSince(last));
    Recent recent =
        (approval.all() ? file.recent().approved() : file.recent())
            .next(change, limits.holdLossesFor(), now, setBack);
    SenderPolicy old =
        SenderPolicy.of(recent.kept()).union(holding ? good.policy() : SenderPolicy.NOBODY);
    SenderPolicy kept = baseline.publishedPart(old.withAddresses(old.addresses().minus(vetted)));
    // While only kept addresses come and go, the answer on file stays, and nothing is stored.
    boolean settled = fresh.without(recent.kept()).equals(good.without(recent.kept()));
    return new Accepted(holding || settled ? good : fresh, kept.union(fresh.policy()), recent);
  }

  /**
   * Reviews records that were taken over. They cannot be split by sender, so their loss is judged
   * as a whole, and it waits for a person: the usual cause is a sender missing from the config.
   *
   * @param inherited what they authorise
   * @param accounted the addresses that the senders explain
   * @return empty if nothing of them needs to stay
   */
  public Optional<Review> reviewInherited(
      String label, Optional<Standing> before, SenderPolicy inherited, AddressSet accounted) {
    Finding finding = new Guards(limits, baseline).loss(inherited.reach(), accounted).orElse(null);
    if (finding == null) {
      return Optional.empty();
    }
    Reading reading = Reading.of(inherited);
    Optional<Hold> earlier = before.flatMap(Standing::openHold);
    Hold hold =
        Hold.of(domain + "\n" + label, reading, new Guards.Objection(finding), earlier, now);
    if (approval.covers(hold)) {
      Accepted nobody = Accepted.of(Reading.of(SenderPolicy.NOBODY));
      Standing gone = new Standing.Trusted(nobody, Vanished.NONE);
      return Optional.of(new Review(gone, new Review.Approved(hold.id(), finding)));
    }
    Optional<Accepted> kept = Optional.of(baseline.kept(Accepted.of(reading)));
    Standing held = new Standing.Held(kept, Vanished.NONE, hold);
    return Optional.of(new Review(held, new Review.Waits(hold, finding, Optional.empty())));
  }
}
