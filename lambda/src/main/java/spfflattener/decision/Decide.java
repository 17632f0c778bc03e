package spfflattener.decision;

import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import spfflattener.chain.Refusal;
import spfflattener.trust.Standing;
import spfflattener.trust.Trust;

/** The one decision on a domain: whom to trust, what fits, the next safe step, and the gate. */
public final class Decide {
  private Decide() {}

  public static Decision decide(
      DomainState stored, Observation seen, Command command, Instant now) {
    DomainState state = commanded(stored, command);
    Chains chains = Chains.of(state, seen);
    AnchorStanding anchor = new AnchorStanding(state.anchor(), seen, chains.lookups());
    // Whether receivers get what is published.
    Optional<ChainState> written =
        seen.isAdvisory() ? state.chain(seen.names()) : chains.current().state();
    Visibility.Look look = state.visibility().look(written, chains.current(), seen, now);
    // Whom to trust.
    Optional<Instant> setBack = state.custody().setBack().filter(it -> !it.isAfter(now));
    Trust trust =
        new Trust(
            seen.domain(),
            seen.settings().guards(),
            command.approval(),
            chains.baseline(),
            now,
            setBack);
    boolean ahead = state.senders().values().stream().anyMatch(trust::liesAhead);
    DomainState.Custody custody =
        new DomainState.Custody(
            seen.settings().config(),
            false,
            ahead ? Optional.of(setBack.orElse(now)) : Optional.empty());
    state =
        new DomainState(
            state.senders(),
            state.history(),
            state.chains(),
            anchor.lastGood,
            look.next(),
            custody);
    Senders senders = Senders.of(state, seen, chains, trust);
    List<Event> obstacles = new ArrayList<>(Obstacles.of(seen, chains, anchor));
    if ((senders.isPinned() || senders.allAnswer()) && obstacles.isEmpty()) {
      try {
        // What fits, and passes the check of the whole domain.
        Fitted fitted =
            Fitting.of(seen, chains.current(), chains.areManaged(seen), anchor).fit(senders);
        // The next safe step, and the gate.
        return seen.isAdvisory()
            ? Advisory.decide(fitted, anchor, look, command.approval(), now)
            : Update.decide(fitted, anchor, look, now);
      } catch (Refusal e) {
        obstacles.add(to -> to.chain().refused(e.getMessage()));
      }
    }
    // Hands off.
    boolean keepApprovals = obstacles.isEmpty() || chains.inherited().isPresent();
    // After a refused rollback, no sender stands as it was measured here.
    List<Event> troubles =
        command instanceof Command.RollBack
            ? List.of()
            : new SenderEvents(senders).troubles(keepApprovals);
    List<Event> events =
        Stream.of(troubles, anchor.events, look.events(), obstacles).flatMap(List::stream).toList();
    if (command.movesPin()) {
      return Decision.of(
          Outcome.skipped(seen.domain(), stored, events).plus(to -> to.chain().commandRefused()));
    }
    DomainState watched = state.withSenders(senders.watchedOnly(keepApprovals));
    return Repair.decide(watched, seen, chains, anchor, events, now)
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
