package spfflattener.decision;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import spfflattener.anchor.Anchor;
import spfflattener.budget.Budget;
import spfflattener.chain.ChainNames;
import spfflattener.chain.Refusal;
import spfflattener.rollout.Step;

/**
 * The chains that a domain had under other names. Each stays current until the anchor has left it
 * and no cache holds the old anchor, and is deleted then.
 *
 * @param state with what becomes of those that cannot be read
 */
record Renaming(List<ChainStep> steps, List<Event> events, DomainState state) {
  /**
   * A chain that nothing leads to and that cannot be read, as at a former provider, is given up
   * then.
   */
  private static final Duration PATIENCE = Duration.ofDays(7);

  static Renaming of(Situation situation, Fitted fitted) {
    DomainState state = fitted.accepted();
    Observation seen = situation.seen();
    Instant now = situation.now();
    List<ChainStep> steps = new ArrayList<>();
    List<Event> events = new ArrayList<>();
    for (ChainNames names : seen.unreadable().keySet()) {
      String reason = seen.unreadable().getOrDefault(names, "");
      boolean inUse = isInUse(names, state, seen);
      events.add(to -> to.chain().formerStuck(names, reason, inUse));
      ChainState known = state.chain(names).orElseThrow();
      ChainState.Retirement retirement = retirement(known, inUse, seen, now);
      boolean givenUp =
          retirement.deleteAt().filter(it -> now.isAfter(it.plus(PATIENCE))).isPresent();
      state =
          state.withChain(
              names,
              Optional.of(known.retiring(Optional.of(retirement))).filter(unused -> !givenUp));
    }
    for (ChainView former : situation.chains().formers()) {
      boolean inUse =
          isInUse(former.names(), state, seen) || !former.sighting().included().isEmpty();
      ChainState.Retirement retirement = retirement(former.state().orElseThrow(), inUse, seen, now);
      if (retirement.deleteAt().filter(time -> !now.isBefore(time)).isPresent()) {
        steps.add(ChainStep.deleting(former));
        continue;
      }
      try {
        Budget budget = Fitting.of(situation, former).budget(fitted.senders());
        Step step = Update.verified(former.rollout(now), budget, fitted);
        steps.add(ChainStep.of(former, step, now).retiring(retirement));
        events.add(to -> to.chain().former(former.names(), retirement.deleteAt()));
      } catch (Refusal e) {
        events.add(to -> to.chain().formerStuck(former.names(), e.getMessage(), true));
        // A chain that cannot take the new policy must still not stay damaged.
        steps.add(
            Repair.step(former, situation).orElse(ChainStep.leaving(former)).retiring(retirement));
      }
    }
    return new Renaming(steps, events, state);
  }

  private static ChainState.Retirement retirement(
      ChainState former, boolean inUse, Observation seen, Instant now) {
    Optional<ChainState.Retirement> earlier = former.retirement();
    long anchorTtl =
        Math.max(seen.anchor().ttl(), earlier.map(ChainState.Retirement::anchorTtl).orElse(0L));
    if (inUse) {
      return new ChainState.Retirement(anchorTtl, Optional.empty());
    }
    Instant expiry = now.plusSeconds(Math.max(anchorTtl, former.ttl()));
    Optional<Instant> planned =
        earlier.flatMap(ChainState.Retirement::deleteAt).filter(expiry::isAfter);
    return new ChainState.Retirement(anchorTtl, planned.or(() -> Optional.of(expiry)));
  }

  /** An anchor that is broken or unread may yet turn out to lead there. */
  private static boolean isInUse(ChainNames names, DomainState state, Observation seen) {
    Anchor anchor = seen.anchor().anchor();
    if (anchor instanceof Anchor.Reaching reaching) {
      return reaching.chains().contains(names) || reaching.failure().isPresent();
    }
    boolean neverSwitched =
        anchor instanceof Anchor.Missing
            || (anchor instanceof Anchor.Bypassing bypassing && bypassing.failure().isEmpty());
    return !neverSwitched || state.anchor().isPresent();
  }
}
