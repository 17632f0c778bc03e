package spfflattener.decision;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Predicate;
import java.util.stream.Stream;
import spfflattener.flatten.Policy;
import spfflattener.flatten.SenderPolicy;
import spfflattener.net.AddressSet;
import spfflattener.spf.Directive;

/** A domain's last policies, oldest first, and the one that a rollback pinned. */
public record History(List<Edition> editions, OptionalInt pinned) {
  public static final History NONE = new History(List.of(), OptionalInt.empty());
  public static final int LIMIT = 10;

  /** The label of what stood in the records that no known sender accounts for. */
  public static final String INHERITED = "(previous records)";

  /** A policy, sender by sender. Numbers are never reused. */
  public record Edition(int number, Instant at, Map<String, SenderPolicy> senders) {
    public Policy policy() {
      return Policy.ofSenders(senders.values());
    }
  }

  public Optional<Edition> find(int number) {
    return editions.stream().filter(edition -> edition.number() == number).findFirst();
  }

  public Optional<Edition> latest() {
    return editions.isEmpty() ? Optional.empty() : Optional.of(editions.get(editions.size() - 1));
  }

  Optional<Edition> pinnedEdition() {
    return pinned.isPresent() ? find(pinned.getAsInt()) : Optional.empty();
  }

  /** What has stood for the senders with the given labels, oldest first. */
  Stream<SenderPolicy> policiesOf(Predicate<String> labels) {
    return editions.stream()
        .flatMap(it -> it.senders().keySet().stream().filter(labels).map(it.senders()::get));
  }

  /** Every address that some policy has authorised. */
  public AddressSet reach() {
    return AddressSet.unionOf(policiesOf(anySender -> true).map(SenderPolicy::reach).toList());
  }

  /** What lay behind a live term when a policy last had it. */
  AddressSet lastBehind(Directive term) {
    return policiesOf(anySender -> true)
        .filter(it -> it.policy().live().contains(term))
        .map(SenderPolicy::behindLive)
        .reduce(AddressSet.EMPTY, (earlier, later) -> later);
  }

  History pinning(OptionalInt number) {
    return new History(editions, number);
  }

  /** Notes a policy. It replaces the latest if it authorises the same, or the change is routine. */
  History with(Map<String, SenderPolicy> senders, boolean routine, Instant now) {
    Edition last = latest().orElse(null);
    if (last != null && last.senders().equals(senders)) {
      return this;
    }
    List<Edition> next = new ArrayList<>(editions);
    Edition edition = new Edition(last == null ? 1 : last.number() + 1, now, senders);
    if (last != null && (routine || last.policy().meansSameAs(edition.policy()))) {
      next.set(next.size() - 1, new Edition(last.number(), last.at(), senders));
    } else {
      next.add(edition);
    }
    if (next.size() > LIMIT) {
      next.remove(pinned.equals(OptionalInt.of(next.get(0).number())) ? 1 : 0);
    }
    return new History(List.copyOf(next), pinned);
  }
}
