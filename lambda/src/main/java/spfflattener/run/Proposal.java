package spfflattener.run;

import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import spfflattener.chain.Anchor;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainRecord;
import spfflattener.chain.Rollout;
import spfflattener.flatten.Cost;
import spfflattener.flatten.LiveTerm;
import spfflattener.flatten.Policy;
import spfflattener.flatten.SenderPolicy;
import spfflattener.net.AddressSet;
import spfflattener.report.Action;
import spfflattener.report.DomainReport;
import spfflattener.report.Plan;
import spfflattener.spf.Mechanism;
import spfflattener.storage.History;

/** What a domain should authorise, and how that fits. Both modes start from it. */
record Proposal(ChainNames names, Selection selection, Budget budget) {
  Policy policy() {
    return budget.fit().policy();
  }

  /** Describes the move from one chain to another. */
  Plan plan(
      List<ChainRecord> before,
      History history,
      List<Plan.RecordChange> changes,
      List<Plan.Entry> records,
      int lookups,
      boolean pending) {
    Policy old = ChainRecord.policyOf(before);
    boolean changed = !old.meansSameAs(policy());
    List<Plan.Live> live = new ArrayList<>();
    selection
        .senders()
        .forEach(
            (label, sender) -> sender.live().forEach(term -> live.add(new Plan.Live(label, term))));
    Anchor anchor = budget.anchor();
    int unflattened = anchor.own().lookups() + selection.unflattenedLookups();
    int lookupsBefore =
        anchor
            .bypass()
            .orElse(
                before.isEmpty()
                    ? unflattened
                    : anchor.total(Rollout.lookups(before, budget.cost())));
    return new Plan(
        changed ? bySender(old, history) : List.of(),
        changed,
        changes,
        records,
        new Plan.Lookups(lookupsBefore, anchor.total(lookups), unflattened),
        live,
        pending);
  }

  /** Additions go to the senders that bring them; removals to those that last had them. */
  private List<Plan.SenderChange> bySender(Policy old, History history) {
    Map<String, Policy> removals = new LinkedHashMap<>();
    Policy unexplained = old.minus(policy());
    for (int i = history.entries().size() - 1; i >= 0 && !unexplained.isEmpty(); i--) {
      for (Map.Entry<String, SenderPolicy> sender : history.entries().get(i).senders().entrySet()) {
        removals.merge(
            sender.getKey(), sender.getValue().policy().intersect(unexplained), Policy::union);
      }
      unexplained = unexplained.minus(history.entries().get(i).policy());
    }
    removals.merge(Selection.INHERITED, unexplained, Policy::union);
    Set<String> labels = new LinkedHashSet<>(selection.senders().keySet());
    labels.addAll(removals.keySet());
    List<Plan.SenderChange> changes = new ArrayList<>();
    for (String label : labels) {
      SenderPolicy sender = selection.senders().get(label);
      Policy added = sender == null ? Policy.EMPTY : sender.policy().minus(old);
      Policy removed = removals.getOrDefault(label, Policy.EMPTY);
      if (!added.isEmpty() || !removed.isEmpty()) {
        changes.add(new Plan.SenderChange(label, added, removed));
      }
    }
    return changes;
  }

  DomainReport report(Action action, Plan plan, int lookups, History history) {
    List<String> warnings = new ArrayList<>(budget.warningsAt(lookups));
    warnings.addAll(selection.warnings());
    return new DomainReport(
        names.domain(),
        action,
        Optional.of(plan),
        warnings,
        selection.problems(),
        history.pinned());
  }

  /** The history with this policy. Records taken over go in first, so that they can be restored. */
  History recordedIn(History history, List<ChainRecord> before, Instant now) {
    History next = history;
    if (history.entries().isEmpty() && !before.isEmpty()) {
      Policy old = ChainRecord.policyOf(before);
      if (old.live().stream()
          .allMatch(
              term ->
                  term.passes()
                      && term.mechanism() instanceof Mechanism.Lookup lookup
                      && lookup
                          .target()
                          .bind(names.domain())
                          .equals(Optional.of(lookup.target())))) {
        List<LiveTerm> live =
            old.live().stream()
                .map(
                    term ->
                        new LiveTerm(
                            term,
                            new Cost(budget.cost().applyAsInt(term), 0, false),
                            "it stood in the previous records"))
                .toList();
        next =
            history.with(
                Map.of(
                    Selection.INHERITED, new SenderPolicy(old.addresses(), live, AddressSet.EMPTY)),
                now);
      }
    }
    return next.with(selection.senders(), now);
  }
}
