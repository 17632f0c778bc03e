package spfflattener.decision;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import spfflattener.budget.AnchorCost;
import spfflattener.chain.ChainNames;
import spfflattener.flatten.LiveTerm;
import spfflattener.flatten.SenderPolicy;
import spfflattener.spf.Directive;
import spfflattener.trust.Standing;

/**
 * All that is remembered of a domain. Only this package makes a new one from an old one.
 *
 * @param senders by label
 * @param chains those that this program has written: one, or more while a chain is renamed
 * @param anchor the anchor as it was when it last led to the chain
 */
public record DomainState(
    Map<String, Standing> senders,
    History history,
    List<ChainState> chains,
    Optional<GoodAnchor> anchor,
    Visibility visibility,
    Custody custody) {
  public static final DomainState NONE =
      new DomainState(
          Map.of(), History.NONE, List.of(), Optional.empty(), Visibility.NONE, Custody.UNKNOWN);

  public record GoodAnchor(String text, AnchorCost cost) {}

  /**
   * Which config runs the domain; several may share one state.
   *
   * @param config its location, or nothing if that is not known
   * @param abandoned whether the owner has been told that the domain left it
   * @param setBack when its runs began to find times on file that lie ahead of the clock
   */
  public record Custody(String config, boolean abandoned, Optional<Instant> setBack) {
    public static final Custody UNKNOWN = new Custody("", false, Optional.empty());
  }

  public Optional<ChainState> chain(ChainNames names) {
    return chains.stream().filter(chain -> chain.names().equals(names)).findFirst();
  }

  /** Every live term that the records or caches may hold, or that may stand in for a sender. */
  public List<Directive> liveTerms() {
    List<SenderPolicy> policies = new ArrayList<>();
    senders.values().stream()
        .flatMap(it -> it.accepted().stream())
        .forEach(it -> policies.addAll(List.of(it.serving(), it.good().policy())));
    history.pinnedEdition().ifPresent(it -> policies.addAll(it.senders().values()));
    return Stream.concat(
            policies.stream().flatMap(it -> it.live().stream()).map(LiveTerm::directive),
            chains.stream().flatMap(ChainState::liveTerms))
        .toList();
  }

  DomainState withSenders(Map<String, Standing> other) {
    return new DomainState(other, history, chains, anchor, visibility, custody);
  }

  DomainState with(History other) {
    return new DomainState(senders, other, chains, anchor, visibility, custody);
  }

  DomainState with(Optional<GoodAnchor> other) {
    return new DomainState(senders, history, chains, other, visibility, custody);
  }

  DomainState with(Custody other) {
    return new DomainState(senders, history, chains, anchor, visibility, other);
  }

  DomainState with(Visibility other) {
    return new DomainState(senders, history, chains, anchor, other, custody);
  }

  /** Replaces, adds or, if it is empty, forgets the state of one chain. */
  DomainState withChain(ChainNames names, Optional<ChainState> other) {
    List<ChainState> next = new ArrayList<>(chains);
    next.removeIf(chain -> chain.names().equals(names));
    other.ifPresent(next::add);
    next.sort(Comparator.comparing(chain -> chain.names().toString()));
    return new DomainState(senders, history, next, anchor, visibility, custody);
  }
}
