package spfflattener.decision;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import spfflattener.flatten.Policy;
import spfflattener.flatten.SenderPolicy;
import spfflattener.net.AddressSet;
import spfflattener.trust.Finding;
import spfflattener.trust.Recent;
import spfflattener.trust.Review;

/** What there is to tell of a domain's senders. A pin freezes the records, never the watching. */
record SenderEvents(Senders senders) {
  /** For a domain that is left alone: failures, holds, and approvals that are remembered. */
  List<Event> troubles(boolean keepApprovals) {
    return senders.all().stream()
        .filter(
            it ->
                !it.isTrusted()
                    || (keepApprovals
                        && it.seen().isPresent()
                        && it.review().reason() instanceof Review.Approved))
        .flatMap(it -> standing(it, false).stream())
        .toList();
  }

  List<Event> all() {
    List<Event> events = new ArrayList<>();
    for (Sender sender : senders.all()) {
      String label = sender.label();
      sender.seen().stream()
          .flatMap(it -> it.warnings().stream())
          .forEach(it -> events.add(to -> to.senders().remark(label, it)));
      standing(sender, true).ifPresent(events::add);
      Recent recent = sender.recent();
      boolean followed = sender.isTrusted() && !senders.isPinned();
      sender
          .fault()
          .filter(unused -> followed)
          .ifPresent(it -> events.add(to -> to.senders().halfBroken(label, it)));
      AddressSet said = sender.fresh().map(it -> it.policy().reach()).orElse(AddressSet.EMPTY);
      AddressSet kept = sender.serving().orElse(SenderPolicy.NOBODY).addresses().minus(said);
      if (!recent.pool().isEmpty()) {
        events.add(to -> to.senders().poolKeepsTurning(label, recent.pool()));
      } else if (followed && !kept.isEmpty()) {
        events.add(to -> to.senders().keptRecently(label, kept, recent.until(kept)));
      }
    }
    senders.situation().history().pinnedEdition().ifPresent(pin -> underPin(pin, events));
    return events;
  }

  private Optional<Event> standing(Sender sender, boolean goesOn) {
    String label = sender.label();
    Review.Reason reason = sender.review().reason();
    if (reason instanceof Review.Fails fails) {
      Event.StandIn standIn = standIn(sender, goesOn);
      return Optional.of(to -> to.senders().fails(label, fails, standIn));
    }
    if (reason instanceof Review.Waits waits
        && !(senders.isPinned() && waits.finding() instanceof Finding.Loss)) {
      Event.StandIn standIn = standIn(sender, goesOn);
      return Optional.of(to -> to.senders().held(label, waits, standIn));
    }
    if (reason instanceof Review.Approved approved) {
      return Optional.of(to -> to.senders().approved(label, approved));
    }
    return reason instanceof Review.Outlasted && !senders.isPinned()
        ? Optional.of(to -> to.senders().lossBelieved(label))
        : Optional.empty();
  }

  private Event.StandIn standIn(Sender sender, boolean goesOn) {
    Map<String, SenderPolicy> serving = senders.serving();
    Policy kept =
        Policy.ofSenders(
            serving.keySet().stream().filter(sender::isOrWas).map(serving::get).toList());
    Event.Meanwhile unpinned =
        goesOn || sender.serving().isPresent() ? Event.Meanwhile.KEPT : Event.Meanwhile.NOTHING;
    return new Event.StandIn(
        senders.isPinned() ? Event.Meanwhile.PINNED : unpinned,
        !kept.addresses().isEmpty(),
        kept.live());
  }

  private void underPin(History.Edition pin, List<Event> events) {
    events.add(to -> to.senders().pinned(pin));
    pin.senders().keySet().stream()
        .filter(it -> !senders.isKnown(it))
        .forEach(it -> events.add(to -> to.senders().pinKeeps(it)));
    Policy pinned = pin.policy();
    for (Sender sender : senders.all()) {
      String label = sender.label();
      Policy old = pin.senders().getOrDefault(label, SenderPolicy.NOBODY).policy();
      Policy fresh = sender.fresh().map(it -> it.policy().policy()).orElse(old);
      if (!pinned.encloses(fresh) || !fresh.encloses(old)) {
        events.add(to -> to.senders().pinWithholds(label, fresh.minus(pinned), old.minus(fresh)));
      }
    }
  }
}
