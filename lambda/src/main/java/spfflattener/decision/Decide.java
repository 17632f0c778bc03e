package spfflattener.decision;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.Stream;
import spfflattener.chain.Refusal;
import spfflattener.trust.Standing;

/** The one decision on a domain: whom to trust, what fits, the next safe step, and the gate. */
public final class Decide {
  private Decide() {}

  public static Decision decide(
      DomainState stored, Observation seen, Command command, Instant now) {
    Situation situation = Situation.of(commanded(stored, command), seen, command.approval(), now);
    // Whom to trust.
    Senders senders = Senders.of(situation);
    List<Event> obstacles = Obstacles.of(situation);
    if ((senders.isPinned() || senders.allAnswer()) && obstacles.isEmpty()) {
      try {
        // What fits, and passes the check of the whole domain.
        Fitted fitted = Fitting.of(situation, situation.chains().current()).fit(senders);
        // The next safe step, and the gate.
        return seen.isAdvisory()
            ? Advisory.decide(situation, fitted)
            : Update.decide(situation, fitted);
      } catch (Refusal e) {
        obstacles.add(to -> to.chain().refused(e.getMessage()));
      }
    }
    // Hands off.
    boolean keepApprovals = obstacles.isEmpty() || situation.chains().inherited().isPresent();
    // After a refused rollback, no sender stands as it was measured here.
    List<Event> troubles =
        command instanceof Command.RollBack
            ? List.of()
            : new SenderEvents(senders).troubles(keepApprovals);
    List<Event> events =
        Stream.of(troubles, situation.anchor().events, situation.look().events(), obstacles)
            .flatMap(List::stream)
            .toList();
    if (command.movesPin()) {
      return Decision.of(
          Outcome.skipped(seen.domain(), stored, events).plus(to -> to.chain().commandRefused()));
    }
    DomainState watched = situation.state().withSenders(senders.watchedOnly(keepApprovals));
    return Repair.decide(situation, watched, events)
        .orElse(Decision.of(Outcome.skipped(seen.domain(), watched, events)));
  }

  /** After a rollback, each sender's answers are measured against the restored one. */
  private static DomainState commanded(DomainState state, Command command) {
    if (!(command instanceof Command.RollBack rollBack)) {
      return command instanceof Command.Resume
          ? state.with(state.history().pinning(OptionalInt.empty()))
          : state;
    }
    History.Edition restored = state.history().find(rollBack.number()).orElseThrow();
    Map<String, Standing> senders = new LinkedHashMap<>(state.senders());
    restored
        .senders()
        .forEach(
            (label, then) -> senders.computeIfPresent(label, (unused, it) -> it.restoring(then)));
    return state
        .withSenders(senders)
        .with(state.history().pinning(OptionalInt.of(rollBack.number())));
  }
}
