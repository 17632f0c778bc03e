package spfflattener.decision;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import spfflattener.anchor.Anchor;
import spfflattener.budget.Allowance;
import spfflattener.budget.Budget;
import spfflattener.budget.Fit;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainRecord;
import spfflattener.chain.Refusal;
import spfflattener.flatten.Policy;
import spfflattener.rollout.Rollout;
import spfflattener.rollout.Start;
import spfflattener.rollout.Step;
import spfflattener.spf.Limits;
import spfflattener.verify.Gate;

/** The modes that compare with the published records: each chain's next safe step, verified. */
final class Update {
  private Update() {}

  static Decision decide(Situation situation, Fitted fitted) throws Refusal {
    Observation seen = situation.seen();
    Instant now = situation.now();
    Visibility.Look look = situation.look();
    ChainView view = situation.chains().current();
    Step step = verified(view.rollout(now), fitted.budget(), fitted);
    List<ChainStep> steps = new ArrayList<>(List.of(ChainStep.of(view, step, now)));
    Renaming renaming = Renaming.of(situation, fitted);
    steps.addAll(renaming.steps());

    List<Event> events =
        situation.anchor().withAdvice(step.texts(), look.visible() && !step.writes());
    events.addAll(fitted.events(step.records()));
    events.addAll(renaming.events());
    events.addAll(look.events());
    view.move().ifPresent(events::add);
    Optional<ChainView> edited =
        steps.stream().filter(ChainStep::repairs).map(ChainStep::view).findFirst();
    edited.ifPresent(it -> events.add(it.edit(now)));
    boolean exact = isExact(step, fitted);
    if (!exact) {
      events.add(to -> to.chain().staged());
    }
    if (seen.settings().mode() == Mode.UPDATE
        && view.start() instanceof Start.Intact
        && edited.isEmpty()
        && fitted.senders().onlyPoolsTurned()) {
      events.add(to -> to.chain().routine());
    }

    List<ChainRecord> before = view.lastReported();
    List<ChainView> formers = situation.chains().formers();
    boolean renamed = before.isEmpty() && !view.isOurs() && !formers.isEmpty();
    List<ChainRecord> told = edited.orElse(renamed ? formers.get(0) : view).lastReported();
    Plan plan = fitted.plan(told, step.records(), ChainStep.plan(steps));
    Action action =
        Action.of(
            seen.settings().mode(),
            plan.changed() || before.isEmpty(),
            !plan.records().changes().isEmpty(),
            edited.filter(it -> it.policy().meansSameAs(fitted.policy())).isPresent());
    DomainState accepted = renaming.state();
    DomainState after = exact ? fitted.recorded(accepted) : accepted;
    Outcome success =
        new Outcome(seen.domain(), action, Optional.of(plan), events, after, Optional.empty());
    return ChainStep.decide(steps, seen, accepted, success);
  }

  /** The next step of one chain. Nothing is written that has not passed the gate. */
  static Step verified(Rollout rollout, Budget budget, Fitted fitted) throws Refusal {
    Observation seen = fitted.fitting().seen();
    ChainNames names = rollout.published().names();
    Allowance allowance = budget.allowance();
    Fit fit = budget.fit();
    int most = Math.max(allowance.lookupsInTransit(), budget.terms().lookups(fit.records()));
    int reachable =
        seen.anchor().anchor() instanceof Anchor.Reaching it
            ? Limits.MAX_LOOKUPS - it.ahead()
            : allowance.anchor().chainBudget(Limits.MAX_LOOKUPS);
    boolean force = seen.settings().mode() == Mode.FORCE_UPDATE;
    Rollout.Goal goal =
        new Rollout.Goal(fit, most, reachable, budget.terms(), seen.settings().ttl(), force);
    List<ChainRecord> today = rollout.start().records();
    Step step = rollout.next(goal, chain -> seen.check().loss(names, today, chain).isEmpty());
    if (!step.writes()) {
      return step;
    }
    if (isExact(step, fitted)) {
      fitted.verify(names, step.texts());
      return step;
    }
    // A step on the way must lie between the published policy and the verified goal.
    fitted.verify(names, ChainRecord.texts(fit.records(), names));
    Policy old = ChainRecord.policyOf(today);
    Policy interim = ChainRecord.policyOf(step.records());
    if (!budget.terms().expanded(fitted.policy()).union(old).encloses(interim)) {
      throw new Refusal(
          "verification failed: a step on the way authorises more than both its ends");
    }
    List<Gate.Reference> itself = List.of(new Gate.Stored(interim.asRecord()));
    seen.gate().verify(names, step.texts(), interim, itself, budget.broken());
    return step;
  }

  private static boolean isExact(Step step, Fitted fitted) {
    return step.records().equals(fitted.budget().fit().records())
        || ChainRecord.policyOf(step.records()).meansSameAs(fitted.policy());
  }
}
