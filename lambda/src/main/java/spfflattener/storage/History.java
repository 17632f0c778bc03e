package spfflattener.storage;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import spfflattener.flatten.Policy;
import spfflattener.flatten.SenderPolicy;

/** A domain's last policies, oldest first, and the one that a rollback pinned. */
public record History(List<Entry> entries, OptionalInt pinned) {
  public static final History NONE = new History(List.of(), OptionalInt.empty());
  public static final int LIMIT = 10;

  /** A policy, sender by sender. Numbers are never reused. */
  public record Entry(int number, Instant at, Map<String, SenderPolicy> senders) {
    public Policy policy() {
      return Policy.ofSenders(senders.values());
    }
  }

  public Optional<Entry> find(int number) {
    return entries.stream().filter(entry -> entry.number() == number).findFirst();
  }

  public Optional<Entry> latest() {
    return entries.isEmpty() ? Optional.empty() : Optional.of(entries.get(entries.size() - 1));
  }

  public History pinning(OptionalInt number) {
    return new History(entries, number);
  }

  /** Notes a policy. If it authorises what the latest does, only the attribution is renewed. */
  public History with(Map<String, SenderPolicy> senders, Instant now) {
    Entry last = latest().orElse(null);
    if (pinned.isPresent() || (last != null && last.senders().equals(senders))) {
      return this;
    }
    List<Entry> next = new ArrayList<>(entries);
    Entry entry = new Entry(last == null ? 1 : last.number() + 1, now, senders);
    if (last != null && last.policy().meansSameAs(entry.policy())) {
      next.set(next.size() - 1, new Entry(last.number(), last.at(), senders));
    } else {
      next.add(entry);
    }
    return new History(
        List.copyOf(next.subList(Math.max(0, next.size() - LIMIT), next.size())), pinned);
  }
}
