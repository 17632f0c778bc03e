package spfflattener.decision;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import spfflattener.chain.ChainRecord;
import spfflattener.flatten.Policy;
import spfflattener.flatten.SenderPolicy;

/** Undoes an edit from outside even while no new policy can be published. */
final class Repair {
  private Repair() {}

  /** Empty if nothing is damaged, or the last layout cannot be restored. */
  static Optional<Decision> decide(
      DomainState state,
      Observation seen,
      Chains chains,
      AnchorStanding anchor,
      List<Event> troubles,
      Instant now) {
    List<ChainStep> steps =
        Stream.concat(Stream.of(chains.current()), chains.formers().stream())
            .flatMap(view -> step(view, seen, now).stream())
            .toList();
    if (steps.stream().noneMatch(it -> it.step().writes())) {
      return Optional.empty();
    }
    List<ChainRecord> restored = steps.get(0).view().start().records();
    List<Event> events = new ArrayList<>(troubles);
    events.add(steps.get(0).view().edit(now));
    Policy policy = ChainRecord.policyOf(restored);
    Map<String, SenderPolicy> senders =
        state.history().editions().stream()
            .filter(edition -> edition.policy().meansSameAs(policy))
            .map(History.Edition::senders)
            .reduce(Map.of(), (earlier, later) -> later);
    Plan plan =
        new Changes(seen, state.history(), anchor.costs.get(0), seen.terms())
            .plan(senders, steps.get(0).view().lastReported(), restored, ChainStep.plan(steps));
    Action action = Action.of(seen.settings().mode(), plan.changed(), true, true);
    Outcome outcome =
        new Outcome(seen.domain(), action, Optional.of(plan), events, state, Optional.empty());
    return Optional.of(ChainStep.decide(steps, seen, state, outcome));
  }

  /** Puts back the records as they were verified, be they too costly by now: the edit is worse. */
  static Optional<ChainStep> step(ChainView view, Observation seen, Instant now) {
    int length = view.start().records().size();
    return view.isEdited() && view.published().blocked(view.owned()).headMap(length).isEmpty()
        ? Optional.of(
            ChainStep.of(
                view, view.rollout(now).restoring(seen.terms(), seen.settings().ttl()), now))
        : Optional.empty();
  }
}
