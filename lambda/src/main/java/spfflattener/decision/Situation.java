package spfflattener.decision;

import java.time.Instant;
import java.util.Optional;
import spfflattener.trust.Approval;
import spfflattener.trust.Trust;

/**
 * Where a domain stands before its senders are judged.
 *
 * @param state with what this run has learnt of the anchor, the resolvers and the clock
 * @param look whether receivers get what is published
 */
record Situation(
    DomainState state,
    Observation seen,
    Chains chains,
    AnchorStanding anchor,
    Visibility.Look look,
    Trust trust) {

  static Situation of(DomainState known, Observation seen, Approval approval, Instant now) {
    Chains chains = Chains.of(known, seen);
    AnchorStanding anchor = new AnchorStanding(known.anchor(), seen, chains.lookups());
    Optional<ChainState> written =
        seen.isAdvisory() ? known.chain(seen.names()) : chains.current().state();
    Visibility.Look look = known.visibility().look(written, chains.current(), seen, now);
    Optional<Instant> setBack = known.custody().setBack().filter(it -> !it.isAfter(now));
    Observation.Settings settings = seen.settings();
    Trust trust =
        new Trust(seen.domain(), settings.guards(), approval, chains.baseline(), now, setBack);
    boolean ahead = known.senders().values().stream().anyMatch(trust::liesAhead);
    Optional<Instant> since = ahead ? Optional.of(setBack.orElse(now)) : Optional.empty();
    DomainState.Custody custody = new DomainState.Custody(settings.config(), false, since);
    DomainState state = known.with(anchor.lastGood).with(look.next()).with(custody);
    return new Situation(state, seen, chains, anchor, look, trust);
  }

  Instant now() {
    return trust.now();
  }

  History history() {
    return state.history();
  }
}
