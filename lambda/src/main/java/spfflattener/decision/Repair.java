package spfflattener.decision;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import spfflattener.chain.ChainRecord;
import spfflattener.flatten.Policy;
import spfflattener.flatten.SenderPolicy;
import spfflattener.rollout.Step;

/** Undoes an edit from outside even while no new policy can be published. */
final class Repair {
  private Repair() {}

  /** Empty if nothing is damaged, or the last layout cannot be restored. */
  static Optional<Decision> decide(Situation situation, DomainState state, List<Event> troubles) {
    Observation seen = situation.seen();
    Chains chains = situation.chains();
    List<ChainStep> steps =
        Stream.concat(Stream.of(chains.current()), chains.formers().stream())
            .flatMap(it -> step(it, situation).stream())
            .toList();
    if (steps.stream().noneMatch(it -> it.step().writes())) {
      return Optional.empty();
    }
    ChainView view = steps.get(0).view();
    List<ChainRecord> restored = view.start().records();
    List<Event> events = new ArrayList<>(troubles);
    events.add(view.edit(situation.now()));
    Policy policy = ChainRecord.policyOf(restored);
    Map<String, SenderPolicy> senders =
        state.history().editions().stream()
            .filter(edition -> edition.policy().meansSameAs(policy))
            .map(History.Edition::senders)
            .reduce(Map.of(), (earlier, later) -> later);
    Plan plan =
        new Changes(seen, state.history(), situation.anchor().costs.get(0), seen.terms())
            .plan(senders, view.lastReported(), restored, ChainStep.plan(steps));
    Action action = Action.of(seen.settings().mode(), plan.changed(), true, true);
    Outcome outcome =
        new Outcome(seen.domain(), action, Optional.of(plan), events, state, Optional.empty());
    return Optional.of(ChainStep.decide(steps, seen, state, outcome));
  }

  /** Puts back the records as they were verified, be they too costly by now: the edit is worse. */
  static Optional<ChainStep> step(ChainView view, Situation situation) {
    int length = view.start().records().size();
    if (!view.isEdited() || !view.published().blocked(view.owned()).headMap(length).isEmpty()) {
      return Optional.empty();
    }
    Observation seen = situation.seen();
    Step back = view.rollout(situation.now()).restoring(seen.terms(), seen.settings().ttl());
    return Optional.of(ChainStep.of(view, back, situation.now()));
  }
}
