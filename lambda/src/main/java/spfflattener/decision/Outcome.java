package spfflattener.decision;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import spfflattener.chain.ChainNames;
import spfflattener.dns.DomainName;

/**
 * How a domain's run ends: what there is to report, and what is stored.
 *
 * @param plan empty if the domain was left alone
 * @param sums the records to export; empty leaves the sums as they are
 */
public record Outcome(
    DomainName domain,
    Action action,
    Optional<Plan> plan,
    List<Event> events,
    DomainState state,
    Optional<List<String>> sums) {

  static Outcome skipped(DomainName domain, DomainState state, List<Event> events) {
    return new Outcome(domain, Action.SKIPPED, Optional.empty(), events, state, Optional.empty());
  }

  /** The run was out of time before it came to the domain. */
  public static Outcome deferred(DomainName domain, DomainState state) {
    return skipped(domain, state, List.of()).without(Action.DEFERRED);
  }

  /** The domain could not be observed or decided, so nothing changes. */
  public static Outcome failed(DomainName domain, DomainState state, Command command, Event cause) {
    Outcome outcome = skipped(domain, state, List.of(cause));
    return command.movesPin() ? outcome.plus(to -> to.chain().commandRefused()) : outcome;
  }

  /**
   * For a domain that the config does not hold; empty unless there is something new to say.
   *
   * @param configs the locations that this run's config has had
   */
  public static Optional<Outcome> abandoned(
      DomainName domain, DomainState state, Set<String> configs) {
    DomainState.Custody custody = state.custody();
    boolean wasOurs = custody.config().isEmpty() || configs.contains(custody.config());
    List<ChainNames> chains = state.chains().stream().map(ChainState::names).toList();
    DomainState told =
        state.with(new DomainState.Custody(custody.config(), true, Optional.empty()));
    return !wasOurs
            || custody.abandoned()
            || (chains.isEmpty() && state.history().editions().isEmpty())
        ? Optional.empty()
        : Optional.of(skipped(domain, told, List.of(to -> to.chain().abandoned(chains))));
  }

  Outcome plus(Event event) {
    List<Event> more = Stream.concat(events.stream(), Stream.of(event)).toList();
    return new Outcome(domain, action, plan, more, state, sums);
  }

  Outcome with(DomainState other) {
    return new Outcome(domain, action, plan, events, other, sums);
  }

  /** The same domain after its plan could not be carried out. */
  Outcome without(Action instead) {
    return new Outcome(domain, instead, Optional.empty(), events, state, Optional.empty());
  }
}
