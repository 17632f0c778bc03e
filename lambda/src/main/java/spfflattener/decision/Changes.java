package spfflattener.decision;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import spfflattener.anchor.Anchor;
import spfflattener.budget.AnchorCost;
import spfflattener.budget.LiveTerms;
import spfflattener.chain.ChainRecord;
import spfflattener.flatten.Policy;
import spfflattener.flatten.SenderPolicy;

/** Describes the move from one chain to another. */
record Changes(Observation seen, History history, AnchorCost anchor, LiveTerms terms) {
  /** The senders are those that stand in the chain afterwards. */
  Plan plan(
      Map<String, SenderPolicy> senders,
      List<ChainRecord> before,
      List<ChainRecord> after,
      Plan.Records records) {
    List<Plan.SenderChange> changes =
        before.equals(after)
            ? List.of()
            : bySender(ChainRecord.policyOf(before), ChainRecord.policyOf(after), senders);
    List<Plan.Live> live = new ArrayList<>();
    senders.forEach(
        (label, sender) ->
            sender.live().stream()
                .filter(term -> after.stream().anyMatch(it -> it.live().contains(term.directive())))
                .forEach(term -> live.add(new Plan.Live(label, term))));
    int unflattened =
        anchor.own().lookups()
            + seen.senders().values().stream().mapToInt(Observation.SenderSighting::lookups).sum();
    int lookupsBefore =
        seen.anchor().anchor() instanceof Anchor.Bypassing bypassing
            ? bypassing.lookups()
            : before.isEmpty() ? unflattened : anchor.total(terms.lookups(before));
    Plan.Lookups lookups =
        new Plan.Lookups(lookupsBefore, anchor.total(terms.lookups(after)), unflattened);
    return new Plan(changes, records, lookups, live);
  }

  /** Additions go to the senders that bring them; removals to those that last had them. */
  private List<Plan.SenderChange> bySender(
      Policy old, Policy now, Map<String, SenderPolicy> senders) {
    Map<String, Policy> removals = new LinkedHashMap<>();
    Policy unexplained = old.minus(now);
    for (int i = history.editions().size() - 1; i >= 0 && !unexplained.isEmpty(); i--) {
      History.Edition edition = history.editions().get(i);
      for (Map.Entry<String, SenderPolicy> sender : edition.senders().entrySet()) {
        removals.merge(
            sender.getKey(), sender.getValue().policy().intersect(unexplained), Policy::union);
      }
      unexplained = unexplained.minus(edition.policy());
    }
    removals.merge(History.INHERITED, unexplained, Policy::union);

    Policy wanted = Policy.ofSenders(senders.values());
    Policy notAdded = old.union(wanted.minus(now));
    Set<String> labels = new LinkedHashSet<>(senders.keySet());
    labels.addAll(removals.keySet());
    List<Plan.SenderChange> changes = new ArrayList<>();
    for (String label : labels) {
      Policy added = senders.getOrDefault(label, SenderPolicy.NOBODY).policy().minus(notAdded);
      if (label.equals(History.INHERITED)) {
        added = added.union(now.minus(wanted).minus(old));
      }
      Policy removed = removals.getOrDefault(label, Policy.EMPTY);
      if (!added.isEmpty() || !removed.isEmpty()) {
        changes.add(new Plan.SenderChange(label, added, removed));
      }
    }
    return changes;
  }
}
