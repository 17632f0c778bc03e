package spfflattener.decision;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import spfflattener.chain.Refusal;
import spfflattener.flatten.Policy;
import spfflattener.flatten.SenderPolicy;
import spfflattener.net.AddressSet;
import spfflattener.net.Network;
import spfflattener.spf.Directive;
import spfflattener.trust.Accepted;
import spfflattener.trust.Reading;
import spfflattener.trust.Recent;
import spfflattener.trust.Standing;
import spfflattener.trust.Trust;
import spfflattener.verify.Gate;

/** Whom a domain trusts in this run, and what stands for each sender. */
record Senders(Situation situation, List<Sender> all) {
  static Senders of(Situation situation) {
    Senders senders = new Senders(situation, new ArrayList<>());
    situation
        .seen()
        .senders()
        .forEach(
            (label, it) ->
                senders.all.add(Sender.of(label, senders.before(label), it, situation.trust())));
    senders.all.replaceAll(senders::withTermsItWasToReplace);
    senders.inheritance().ifPresent(senders.all::add);
    return senders;
  }

  /** If its last good answer was never published, its earlier live terms stay. */
  private Sender withTermsItWasToReplace(Sender sender) {
    SenderPolicy last =
        sender.before().flatMap(Standing::accepted).map(Accepted::serving).orElse(null);
    if (last == null
        || sender.isTrusted()
        || sender.file().serving().policy().encloses(last.policy())) {
      return sender;
    }
    Policy published = new Policy(AddressSet.EMPTY, situation.chains().current().policy().live());
    SenderPolicy serving =
        situation
            .history()
            .policiesOf(sender::isOrWas)
            .map(it -> it.within(published))
            .reduce(sender.file().serving(), SenderPolicy::union);
    return sender.with(sender.review().serving(serving));
  }

  Trust trust() {
    return situation.trust();
  }

  private Map<String, Standing> onFile() {
    return situation.state().senders();
  }

  private Optional<Standing> before(String label) {
    return Optional.ofNullable(onFile().getOrDefault(label, onFile().get(Sender.twin(label))));
  }

  private Optional<Sender> inheritance() {
    Optional<Standing> before = before(History.INHERITED);
    Optional<SenderPolicy> kept = before.flatMap(Standing::accepted).map(it -> it.good().policy());
    Optional<SenderPolicy> inherited =
        Stream.of(kept, situation.chains().inherited())
            .flatMap(Optional::stream)
            .reduce(SenderPolicy::union);
    if (inherited.isEmpty() || !allAnswer()) {
      return Optional.empty();
    }
    // What a sender had in advisory runs and has given up since is that sender's to answer for.
    Stream<SenderPolicy> earlier =
        situation.history().policiesOf(it -> kept.isEmpty() && isKnown(it));
    List<AddressSet> accounted =
        Stream.concat(all.stream().flatMap(it -> it.serving().stream()), earlier)
            .map(SenderPolicy::reach)
            .toList();
    return trust()
        .reviewInherited(History.INHERITED, before, inherited.get(), AddressSet.unionOf(accounted))
        .map(review -> new Sender(History.INHERITED, before, Optional.empty(), review));
  }

  /** Whether a label is not that of a sender which has left the config. */
  boolean isKnown(String label) {
    return label.equals(History.INHERITED) || all.stream().anyMatch(it -> it.isOrWas(label));
  }

  Senders each(UnaryOperator<Sender> change) {
    return new Senders(situation, all.stream().map(change).toList());
  }

  /** With the reason for each, by label. */
  Senders leavingOut(Map<String, String> why) {
    return each(it -> why.containsKey(it.label()) ? it.leftOut(why.get(it.label()), trust()) : it);
  }

  /** A sender that is new may be meant to replace what goes in this run. */
  boolean mayLeaveOut(Sender sender) {
    return !isPinned()
        && (sender.before().flatMap(Standing::accepted).isPresent()
            || (situation.chains().inherited().isEmpty()
                && onFile().keySet().stream().allMatch(this::isKnown)));
  }

  /** Whether nothing has changed but the addresses of pools that the owner has heard of. */
  boolean onlyPoolsTurned() {
    Map<String, SenderPolicy> last =
        situation.history().latest().map(History.Edition::senders).orElse(Map.of());
    return !last.equals(serving())
        && last.keySet().equals(serving().keySet())
        && present()
            .allMatch(
                it -> it.serving().equals(Optional.ofNullable(last.get(it.label()))) || it.turns())
        && situation.chains().current().policy().meansSameAs(Policy.ofSenders(last.values()));
  }

  /** Old networks in the order of keeping: held ones, then the most recently seen, widest first. */
  List<Network> byWorth(AddressSet old) {
    Recent ofAll =
        new Recent(all.stream().flatMap(it -> it.recent().stays().stream()).toList(), Set.of());
    Map<Network, Instant> until = new HashMap<>();
    old.networks().forEach(it -> until.put(it, ofAll.until(AddressSet.of(it))));
    return old.networks().stream()
        .sorted(
            Comparator.<Network, Instant>comparing(until::get)
                .reversed()
                .thenComparingInt(it -> it.length() - it.family().bits()))
        .toList();
  }

  Policy policy() {
    return Policy.ofSenders(serving().values());
  }

  /** The policy's live terms, without the cost of uniting its addresses. */
  List<Directive> live() {
    return serving().values().stream()
        .flatMap(it -> it.policy().live().stream())
        .distinct()
        .toList();
  }

  boolean isPinned() {
    return situation.history().pinned().isPresent();
  }

  /** A live term of an earlier policy leads to whoever owns its names today. */
  void refuseSuspectTerms(Policy published) throws Refusal {
    Stream<SenderPolicy> believed =
        all.stream()
            .flatMap(it -> it.review().standing().accepted().stream())
            .map(it -> it.serving().union(it.good().speltOut()));
    SenderPolicy known =
        Stream.concat(serving().values().stream(), believed)
            .reduce(SenderPolicy.NOBODY, SenderPolicy::union);
    Policy trusted = new Policy(known.reach(), known.policy().live());
    for (Map.Entry<String, SenderPolicy> then : serving().entrySet()) {
      for (Directive term : then.getValue().policy().minus(published).live()) {
        if (!trusted.encloses(situation.seen().terms().of(term).leaves())
            || all.stream().anyMatch(it -> it.doubts(then.getKey(), term))) {
          throw new Refusal(
              "that policy makes "
                  + term
                  + " live again, but what lies behind it fails, has been gone or has changed"
                  + " since, and may have a new owner");
        }
      }
    }
  }

  /** False if nothing can stand for some sender. */
  boolean allAnswer() {
    return all.stream().allMatch(it -> it.serving().isPresent());
  }

  /** The records that were taken over are gone once their loss is approved. */
  private Stream<Sender> present() {
    return all.stream().filter(it -> it.seen().isPresent() || !it.isTrusted());
  }

  /** What the records are to authorise, by sender. */
  Map<String, SenderPolicy> serving() {
    Map<String, SenderPolicy> serving = new LinkedHashMap<>();
    present().forEach(sender -> sender.serving().ifPresent(it -> serving.put(sender.label(), it)));
    return situation.history().pinnedEdition().map(History.Edition::senders).orElse(serving);
  }

  /** What the gate compares the records with: each answer that is followed, and what is kept. */
  List<Gate.Reference> references() {
    List<Gate.Reference> references = new ArrayList<>();
    Map<String, SenderPolicy> kept = new LinkedHashMap<>(serving());
    for (Sender sender : isPinned() ? List.<Sender>of() : all) {
      Gate.Reference survey =
          sender.seen().flatMap(Observation.SenderSighting::reference).orElse(null);
      SenderPolicy said = sender.fresh().map(Reading::policy).orElse(SenderPolicy.NOBODY);
      if (survey != null
          && sender.isTrusted()
          && said.policy().live().stream().noneMatch(situation.seen().terms()::isBroken)) {
        references.add(survey);
        kept.computeIfPresent(
            sender.label(),
            (label, it) -> it.equals(said) ? null : it.within(it.policy().minus(said.policy())));
      }
    }
    kept.values().stream()
        .filter(it -> !it.policy().isEmpty())
        .forEach(it -> references.add(new Gate.Stored(it.policy().asRecord())));
    return references;
  }

  /** The standings once the policy is published or advised. */
  Map<String, Standing> standings() {
    Map<String, Standing> standings = new LinkedHashMap<>();
    // The loss of records that were taken over cannot be judged while a sender has no answer.
    before(History.INHERITED)
        .filter(unused -> isPinned() && !allAnswer())
        .ifPresent(it -> standings.put(History.INHERITED, it));
    present().forEach(it -> standings.put(it.label(), it.review().standing()));
    return standings;
  }

  /** Approvals are kept where holds may be in each other's way, so that they can go one by one. */
  Map<String, Standing> watchedOnly(boolean keepApprovals) {
    Map<String, Standing> standings = new LinkedHashMap<>(onFile());
    // A standing moves with a change of type, or the way back would find an outdated one.
    all.forEach(it -> standings.remove(Sender.twin(it.label())));
    for (Sender it : all) {
      standings.compute(it.label(), (label, old) -> it.watchedOnly(keepApprovals).orElse(null));
    }
    return standings;
  }
}
