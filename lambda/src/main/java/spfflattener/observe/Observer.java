package spfflattener.observe;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import spfflattener.anchor.Anchor;
import spfflattener.anchor.AnchorDraft;
import spfflattener.budget.LiveTerms;
import spfflattener.budget.Room;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainRecord;
import spfflattener.chain.PublishedChain;
import spfflattener.config.Config;
import spfflattener.config.DomainSettings;
import spfflattener.config.Sender;
import spfflattener.decision.ChainState;
import spfflattener.decision.Command;
import spfflattener.decision.DomainState;
import spfflattener.decision.Mode;
import spfflattener.decision.Observation;
import spfflattener.decision.Observation.AnchorSighting;
import spfflattener.decision.Observation.ChainSighting;
import spfflattener.decision.Observation.SenderSighting;
import spfflattener.decision.Observation.Visible;
import spfflattener.decision.Plan;
import spfflattener.dns.Dns;
import spfflattener.dns.DomainName;
import spfflattener.dns.Probes;
import spfflattener.dns.RecordType;
import spfflattener.dns.ResolverSpec;
import spfflattener.net.AddressSet;
import spfflattener.spf.Directive;
import spfflattener.spf.RecordSource;
import spfflattener.trust.SenderAnswer;
import spfflattener.verify.DomainCheck;

/** Makes each domain's observation in one run. Observing is safe for concurrent use. */
public final class Observer {
  /**
   * What the provider or the sums hold for a domain.
   *
   * @param unreadable why former chains could not be read
   */
  public record Holdings(
      Map<ChainNames, PublishedChain> records,
      Map<ChainNames, String> unreadable,
      Optional<List<String>> sums) {
    /** Advisory mode knows a chain from the sums alone. */
    public static Holdings ofSums(ChainNames names, Optional<List<String>> sums) {
      PublishedChain chain = PublishedChain.of(names, sums.orElse(List.of()));
      return new Holdings(Map.of(names, chain), Map.of(), sums);
    }
  }

  private final Config config;
  private final Mode mode;
  private final ManagedChains managed;
  private final Resolution common;
  private final Resolvers resolvers;
  private final Neighbours neighbours;
  private final Rooms rooms;
  private final Function<DomainName, DomainState> states;
  private final Instant now;

  /** The states are each domain's latest, as the run goes on. */
  public Observer(
      Config config, Mode mode, Dns dns, Function<DomainName, DomainState> states, Instant now) {
    this.config = config;
    this.mode = mode;
    this.states = states;
    this.now = now;
    Map<ChainNames, List<String>> layouts = new HashMap<>();
    for (DomainName domain : config.domains().keySet()) {
      layouts.put(config.names(domain), List.of());
      states.apply(domain).chains().forEach(it -> layouts.put(it.names(), it.written()));
    }
    this.managed = new ManagedChains(layouts.keySet());
    layouts.forEach(managed::note);
    this.common = Resolution.of(dns, managed);
    boolean served =
        config.resolvers().isEmpty()
            || config.resolvers().stream().anyMatch(ResolverSpec.NameServer.class::isInstance);
    this.resolvers = new Resolvers(common.dns(), served);
    this.neighbours = new Neighbours(config, common, managed, states);
    this.rooms =
        new Rooms(config, common, managed, neighbours, states, now, new ConcurrentHashMap<>());
  }

  /** Starts asking for what a domain will need, without waiting. */
  public void prefetch(DomainName domain) {
    Resolution resolution = resolution(domain);
    resolution.prefetch(domain, neighbours.senders(domain));
    if (config.domains().size() == 1) {
      resolution.prefetchAnchor(domain);
    }
  }

  public Neighbours neighbours() {
    return neighbours;
  }

  /** Lets the domains that follow see this one's chain as it now stands, or would. */
  public void note(DomainName domain, Optional<Plan> plan) {
    states.apply(domain).chains().forEach(it -> managed.note(it.names(), it.written()));
    if (mode == Mode.ADVISORY && plan.isPresent()) {
      List<Plan.Entry> advised = plan.get().records().chain();
      managed.note(config.names(domain), advised.stream().map(Plan.Entry::text).toList());
    }
  }

  private Resolution resolution(DomainName domain) {
    return common.ignoring(config.settings(domain).ignored());
  }

  /** Completes once the last few questions are answered, so that many domains wait together. */
  public CompletableFuture<Observation> observe(
      DomainName domain, DomainState state, Command command, Holdings holdings) {
    ChainNames names = config.names(domain);
    List<ChainNames> all =
        Stream.concat(Stream.of(names), state.chains().stream().map(ChainState::names))
            .distinct()
            .toList();
    boolean advisory = mode == Mode.ADVISORY;
    Map<String, SenderSighting> senders = new LinkedHashMap<>();
    for (Sender it : neighbours.senders(domain)) {
      senders.put(it.label(), sightSender(it, domain, all, !advisory && !state.chains().isEmpty()));
    }
    List<SenderAnswer> said = senders.values().stream().map(SenderSighting::answer).toList();
    Anchor anchor = Anchor.inspect(domain, all, common.dns(), common.records());
    CompletableFuture<AnchorSighting> anchorSighting = sightAnchor(anchor, all);
    // Receivers ignore nothing.
    LiveTerms terms = common.terms(liveTerms(state, command, said, holdings), domain);
    Room room = rooms.of(domain);
    DomainCheck check = neighbours.check(domain, anchor, terms);

    PublishedChain published = requireNonNull(holdings.records().get(names));
    boolean hasRecords = !published.records().isEmpty();
    boolean outdated =
        advisory
            && hasRecords
            && !SenderAnswer.policyOf(said.stream())
                .meansSameAs(ChainRecord.policyOf(published.records()));
    boolean inDoubt = !anchor.reaches(names) || outdated || state.visibility().since().isPresent();
    CompletableFuture<Optional<Visible>> visible =
        hasRecords
            ? look(published, inDoubt).thenApply(Optional::of)
            : completedFuture(Optional.empty());
    CompletableFuture<Optional<DomainName>> wildcard =
        anchor.reaches(names) && (hasRecords || advisory)
            ? completedFuture(Optional.empty())
            : new Probes(common.dns()).wildcard(domain);
    return CompletableFuture.allOf(anchorSighting, visible, wildcard)
        .thenApply(
            unused ->
                new Observation(
                    names,
                    settings(domain),
                    senders,
                    anchorSighting.join(),
                    sightChains(holdings, domain),
                    holdings.unreadable(),
                    holdings.sums(),
                    visible.join(),
                    wildcard.join(),
                    terms,
                    room,
                    resolution(domain).gate(),
                    check));
  }

  private Observation.Settings settings(DomainName domain) {
    DomainSettings it = config.settings(domain);
    return new Observation.Settings(
        mode, it.guards(), it.ttl(), config.maxRecordBytes(), it.maxLookups(), config.location());
  }

  private Map<ChainNames, ChainSighting> sightChains(Holdings holdings, DomainName domain) {
    String host = config.settings(domain).provider().host();
    Map<ChainNames, ChainSighting> chains = new LinkedHashMap<>();
    for (PublishedChain it : holdings.records().values()) {
      chains.put(it.names(), new ChainSighting(host, it, neighbours.includedDirectly(it.names())));
    }
    return chains;
  }

  /** The chains are the configured one, and then the former ones. */
  private CompletableFuture<AnchorSighting> sightAnchor(Anchor anchor, List<ChainNames> chains) {
    ChainNames names = chains.get(0);
    DomainName domain = names.domain();
    long ttl = common.dns().lookup(domain, RecordType.TXT).ttl();
    if (anchor.reaches(names)) {
      return completedFuture(new AnchorSighting(anchor, Optional.empty(), domain, ttl, true));
    }
    List<ChainNames> formers = chains.subList(1, chains.size());
    AnchorDraft draft =
        Advice.draft(names, formers, neighbours.senders(domain), resolution(domain));
    boolean othersServed =
        neighbours.withTheirSenders(neighbours.ledToBy(domain)).stream().allMatch(this::isServed);
    return new Probes(common.dns())
        .place(domain)
        .thenApply(it -> new AnchorSighting(anchor, Optional.of(draft), it, ttl, othersServed));
  }

  /** A write that is in doubt may have landed since the resolvers were asked. */
  private boolean isServed(DomainName domain) {
    return states.apply(domain).chains().stream().allMatch(it -> it.unreported().isEmpty())
        && managed.isServed(config.names(domain), RecordSource.of(common.dns()));
  }

  /** A quiet run asks for one record: mostly the first, and now and then any other. */
  private CompletableFuture<Visible> look(PublishedChain published, boolean inDoubt) {
    int turn = new SplittableRandom(now.toEpochMilli()).nextInt(4 * published.records().size());
    return inDoubt
        ? resolvers.visible(published.names())
        : resolvers.sampled(published, turn < published.records().size() ? turn : 0);
  }

  private SenderSighting sightSender(
      Sender sender, DomainName domain, List<ChainNames> chains, boolean published) {
    SenderTree tree = resolution(domain).tree(sender, domain);
    boolean includesDomain =
        tree.includes().contains(domain) && !config.settings(domain).ignored().contains(domain);
    Set<ChainNames> reached = managed.holdingAny(tree.includes());
    if ((includesDomain && published) || !Collections.disjoint(reached, chains)) {
      String loop =
          "it includes this domain's own "
              + (includesDomain ? "record" : "chain")
              + ", which forms a loop: an address could never leave it. Name the domain's real"
              + " senders instead; spf-flattener init "
              + domain
              + " finds them in a record that does not lead to the chain yet";
      SenderAnswer failed = new SenderAnswer.Failed(loop, Map.of());
      return new SenderSighting(
          failed, Optional.empty(), List.of(), 0, AddressSet.EMPTY, includesDomain);
    }
    List<String> warnings = new ArrayList<>(tree.warnings());
    if (!includesDomain
        && neighbours.withTheirSenders(neighbours.beneath(sender, domain)).contains(domain)) {
      warnings.add(
          "its own senders lead back to this domain, so an address could never leave either chain."
              + " Name the real senders instead");
    }
    return new SenderSighting(
        tree.answer(), tree.reference(), warnings, tree.lookups(), vetted(reached), includesDomain);
  }

  /** All that the managed domains beneath a sender have authorised lately. */
  private AddressSet vetted(Set<ChainNames> chains) {
    AddressSet vetted = AddressSet.EMPTY;
    for (ChainNames it : chains) {
      vetted = vetted.union(states.apply(it.domain()).history().reach());
    }
    return vetted;
  }

  /** Every term that stands in some version of the chain, or could come to. */
  private static List<Directive> liveTerms(
      DomainState state, Command command, List<SenderAnswer> said, Holdings holdings) {
    List<Directive> terms = new ArrayList<>(state.liveTerms());
    said.forEach(
        it -> it.answered().ifPresent(ok -> terms.addAll(ok.reading().policy().policy().live())));
    if (command instanceof Command.RollBack back) {
      state.history().find(back.number()).ifPresent(it -> terms.addAll(it.policy().live()));
    }
    holdings.records().values().forEach(it -> terms.addAll(it.liveTerms()));
    return terms;
  }
}
