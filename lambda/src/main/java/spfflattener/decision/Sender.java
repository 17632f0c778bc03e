package spfflattener.decision;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import spfflattener.flatten.Inventory;
import spfflattener.flatten.Policy;
import spfflattener.flatten.SenderPolicy;
import spfflattener.net.AddressSet;
import spfflattener.spf.Directive;
import spfflattener.trust.Accepted;
import spfflattener.trust.Finding;
import spfflattener.trust.Hold;
import spfflattener.trust.Reading;
import spfflattener.trust.Recent;
import spfflattener.trust.Review;
import spfflattener.trust.SenderAnswer;
import spfflattener.trust.Standing;
import spfflattener.trust.Trust;
import spfflattener.trust.Vanished;

/**
 * One sender of a domain in this run.
 *
 * @param before its standing after the last run
 * @param seen empty for the records that were taken over, which count as a sender while held
 */
record Sender(
    String label,
    Optional<Standing> before,
    Optional<Observation.SenderSighting> seen,
    Review review) {

  static Sender of(
      String label, Optional<Standing> before, Observation.SenderSighting seen, Trust trust) {
    return new Sender(
        label,
        before,
        Optional.of(seen),
        trust.review(label, before, seen.answer(), seen.vetted()));
  }

  Sender with(Review other) {
    return new Sender(label, before, seen, other);
  }

  /** What stands for it; empty if nothing can. */
  Optional<SenderPolicy> serving() {
    return review.serving();
  }

  Optional<Reading> fresh() {
    return seen.flatMap(it -> it.answer().answered()).map(SenderAnswer.Answered::reading);
  }

  Optional<String> fault() {
    return seen.flatMap(it -> it.answer().answered()).flatMap(SenderAnswer.Answered::fault);
  }

  Accepted file() {
    return review.standing().accepted().orElseThrow();
  }

  Recent recent() {
    return review.standing().accepted().map(Accepted::recent).orElse(Recent.NONE);
  }

  boolean isTrusted() {
    return review.standing() instanceof Standing.Trusted;
  }

  boolean has(Directive term) {
    return serving().filter(it -> it.policy().live().contains(term)).isPresent();
  }

  /** The types txt and include publish the same answer, so each is the other's twin. */
  static String twin(String label) {
    return label.endsWith(" (include)") ? label.replace(" (include)", "") : label + " (include)";
  }

  boolean isOrWas(String other) {
    return other.equals(label) || other.equals(twin(label));
  }

  /** Whether its answer counts, even if its removals wait. */
  boolean isBelieved() {
    return isTrusted()
        || (review.reason() instanceof Review.Waits it && it.finding() instanceof Finding.Loss);
  }

  /** Whether it speaks against a term that stood under the given label. */
  boolean doubts(String owner, Directive term) {
    return (isOrWas(owner) && !isBelieved() && seen.isPresent())
        || review.standing().vanished().covers(term);
  }

  /** What would stand for it if it failed. */
  SenderPolicy lastGood(Trust trust) {
    return before
        .flatMap(Standing::accepted)
        .map(it -> trust.baseline().kept(it).serving())
        .orElse(SenderPolicy.NOBODY);
  }

  /** With its new answer counted as a failure, so that its last good one stands. */
  Sender leftOut(String reason, Trust trust) {
    Map<String, Inventory.Presence> names = new TreeMap<>(seen.orElseThrow().answer().names());
    names.values().removeIf(presence -> presence != Inventory.Presence.ANSWERS);
    SenderAnswer failed = new SenderAnswer.Failed("with its new answer, " + reason, names);
    return with(trust.review(label, before, failed, AddressSet.EMPTY));
  }

  /** Failing, with its last good addresses in place of a live term. */
  Sender without(Directive term, String reason, Trust trust) {
    Reading good = before.flatMap(Standing::accepted).orElse(file()).good();
    if (isTrusted() && file().good().halfBroken() && !good.halfBroken()) {
      // An approval of a broken include holds only if it stays live.
      return leftOut(reason, trust).without(term, reason, trust);
    }
    SenderPolicy now = file().serving();
    AddressSet published = lastGood(trust).addresses().union(trust.baseline().addresses());
    AddressSet kept = published.intersect(file().good().policy().reach());
    Optional<Reading> unheld = fresh().filter(unused -> !(review.reason() instanceof Review.Waits));
    AddressSet addresses =
        Stream.concat(Stream.of(file().good()), unheld.stream())
            .filter(Reading::flattenable)
            .map(it -> it.policy().reach())
            .reduce(now.addresses().union(kept), AddressSet::union);
    SenderPolicy rest = now.within(now.policy().minus(new Policy(AddressSet.EMPTY, List.of(term))));
    return with(
        review.failing(reason, trust.failingSince(before)).serving(rest.withAddresses(addresses)));
  }

  /** With what it says now, and only the given ones of the old addresses that are merely kept. */
  Sender keeping(Policy old) {
    if (serving().isEmpty()) {
      return this;
    }
    Policy needed = file().serving().policy();
    if (isBelieved()) {
      needed = fresh().map(it -> it.policy().policy()).orElse(needed);
    } else if (file().good().flattenable()) {
      needed =
          new Policy(
              fresh().map(it -> it.policy().reach()).orElse(AddressSet.EMPTY), needed.live());
    }
    return with(review.serving(file().serving().within(needed.union(old))));
  }

  /** Whether its answer has only turned in a way that the owner has heard of. */
  boolean turns() {
    Standing old = before.filter(it -> it.getClass().isInstance(review.standing())).orElse(null);
    Accepted file = old == null ? null : old.accepted().orElse(null);
    return old != null
        && file != null
        && fresh()
            .filter(it -> file.turns(old.openHold().map(Hold::candidate).orElse(file.good()), it))
            .isPresent();
  }

  /** Its standing if the domain is left alone: trouble is noted, but no answer is accepted. */
  Optional<Standing> watchedOnly(boolean keepApprovals) {
    Standing next = review.standing();
    boolean approved = review.reason() instanceof Review.Approved;
    if (seen.isEmpty() || approved || review.reason() instanceof Review.Outlasted) {
      return seen.isPresent() && approved && keepApprovals ? Optional.of(next) : before;
    }
    Vanished gone = before.map(Standing::vanished).orElse(Vanished.NONE).union(next.vanished());
    return next.with(before.flatMap(Standing::accepted), gone);
  }
}
