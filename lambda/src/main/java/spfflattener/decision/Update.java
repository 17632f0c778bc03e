package spfflattener.decision;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import spfflattener.anchor.Anchor;
import spfflattener.budget.Allowance;
import spfflattener.budget.Budget;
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

  static Decision decide(Fitted fitted, AnchorStanding anchor, Visibility.Look look, Instant now)
      throws Refusal {
    Senders senders = fitted.senders();
    Observation seen = senders.seen();
    Chains chains = senders.chains();
    ChainView view = chains.current();
    Budget budget = fitted.budget();
    Step step = verified(view.rollout(now), budget, fitted);
    List<ChainStep> steps = new ArrayList<>(List.of(ChainStep.of(view, step, now)));
    Renaming renaming = Renaming.of(fitted, anchor, now);
    steps.addAll(renaming.steps());

    List<Event> events = anchor.withAdvice(step.texts(), look.visible() && !step.writes());
    events.addAll(fitted.events(step.records()));
    events.addAll(renaming.events());
    events.addAll(look.events());
    events.addAll(view.events(step, now));
    boolean exact = isExact(step, fitted);
    if (!exact) {
      events.add(to -> to.chain().staged());
    }
    if (seen.settings().mode() == Mode.UPDATE
        && view.start() instanceof Start.Intact
        && senders.onlyPoolsTurned()) {
      events.add(to -> to.chain().routine());
    }

    List<ChainRecord> before = view.lastReported();
    boolean renamed = before.isEmpty() && !view.isOurs() && !chains.formers().isEmpty();
    List<ChainRecord> told = renamed ? chains.formers().get(0).lastReported() : before;
    Plan plan =
        Changes.of(fitted).plan(senders.serving(), told, step.records(), ChainStep.plan(steps));
    Action action =
        Action.of(
            seen.settings().mode(),
            plan.changed() || before.isEmpty(),
            !plan.records().changes().isEmpty(),
            step.writes() && view.isEdited() && view.policy().meansSameAs(fitted.policy()));
    DomainState accepted = renaming.state();
    DomainState after = exact ? fitted.recorded(accepted, now) : accepted;
    return ChainStep.decide(
        steps,
        seen,
        accepted,
        new Outcome(seen.domain(), action, Optional.of(plan), events, after, Optional.empty()));
  }

  /** The next step of one chain. Nothing is written that has not passed the gate. */
  static Step verified(Rollout rollout, Budget budget, Fitted fitted) throws Refusal {
    Observation seen = fitted.senders().seen();
    ChainNames names = rollout.published().names();
    Allowance allowance = budget.allowance();
    Rollout.Goal goal =
        new Rollout.Goal(
            budget.fit(),
            Math.max(allowance.lookupsInTransit(), budget.terms().lookups(budget.fit().records())),
            seen.anchor().anchor() instanceof Anchor.Reaching it
                ? Limits.MAX_LOOKUPS - it.ahead()
                : allowance.anchor().chainBudget(Limits.MAX_LOOKUPS),
            budget.terms(),
            seen.settings().ttl(),
            seen.settings().mode() == Mode.FORCE_UPDATE);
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
    fitted.verify(names, ChainRecord.texts(budget.fit().records(), names));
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
