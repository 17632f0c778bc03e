package spfflattener.observe;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.Function;
import java.util.stream.Stream;
import spfflattener.anchor.Anchor;
import spfflattener.budget.LiveTerms;
import spfflattener.chain.ChainNames;
import spfflattener.config.Config;
import spfflattener.config.Sender;
import spfflattener.decision.DomainState;
import spfflattener.dns.DomainName;
import spfflattener.flatten.LookupCounter;
import spfflattener.spf.Directive;
import spfflattener.spf.Published;
import spfflattener.spf.SpfRecord;
import spfflattener.verify.DomainCheck;

/**
 * The managed domains that include one another. A check of one then pays for several chains, which
 * must share its ten lookups and be decided one after the other.
 */
public final class Neighbours {
  private final Config config;
  private final Resolution resolution;
  private final ManagedChains managed;
  private final Function<DomainName, DomainState> states;

  /**
   * The anchors that have lost their chain, as they last worked: mending one must break nothing.
   */
  private final Map<DomainName, Published> assumed = new HashMap<>();

  /** For each domain, the records of managed chains that its anchor includes. */
  private final Map<DomainName, Set<DomainName>> entries = new HashMap<>();

  /** For each domain, those whose checks pay for its chain and for another's. */
  private final Map<DomainName, Set<DomainName>> checks = new ConcurrentHashMap<>();

  private final Map<Sender, Set<DomainName>> beneathSenders = new ConcurrentHashMap<>();

  /** Reads every anchor, since a domain must leave room even for those that are not run. */
  Neighbours(
      Config config,
      Resolution resolution,
      ManagedChains managed,
      Function<DomainName, DomainState> states) {
    this.config = config;
    this.resolution = resolution;
    this.managed = managed;
    this.states = states;
    Set<DomainName> domains = config.domains().size() == 1 ? Set.of() : config.domains().keySet();
    domains.forEach(resolution::prefetchAnchor);
    for (DomainName domain : domains) {
      String good = states.apply(domain).anchor().map(DomainState.GoodAnchor::text).orElse(null);
      if (good != null
          && !(record(domain) instanceof Published.Present it
              && (it.text().equals(good)
                  || owners(entered(it.record(), domain)).contains(domain)))) {
        assumed.put(domain, Published.parse(good));
      }
    }
    for (DomainName domain : domains) {
      entries.put(
          domain,
          record(domain) instanceof Published.Present it ? entered(it.record(), domain) : Set.of());
    }
    domains.parallelStream().forEach(this::noteCheck);
  }

  private void noteCheck(DomainName domain) {
    Set<DomainName> members = new HashSet<>();
    gather(requireNonNull(entries.get(domain)), members);
    for (DomainName it : Set.of(domain).containsAll(members) ? Set.<DomainName>of() : members) {
      checks.computeIfAbsent(it, unused -> new ConcurrentSkipListSet<>()).add(domain);
    }
  }

  Published record(DomainName name) {
    return resolution.records().with(assumed).find(name);
  }

  List<Sender> senders(DomainName domain) {
    return config.domains().getOrDefault(domain, List.of());
  }

  private Set<DomainName> entered(SpfRecord record, DomainName domain) {
    LookupCounter counter = new LookupCounter(resolution.dns(), this::record, managed::holds);
    return Set.copyOf(counter.count(record, domain).stops().keySet());
  }

  private Set<DomainName> owners(Set<DomainName> records) {
    return Set.copyOf(records.stream().map(it -> managed.owner(it).domain()).toList());
  }

  /** Adds the owners of some records, and of the chains that their live includes lead to. */
  private void gather(Set<DomainName> records, Set<DomainName> members) {
    for (DomainName domain : owners(records)) {
      if (members.add(domain)) {
        Stream<Directive> stored = states.apply(domain).liveTerms().stream().distinct();
        Stream<Directive> configured =
            senders(domain).stream()
                .filter(it -> it.type() == Sender.Type.INCLUDE)
                .map(it -> it.boundTo(domain).directive());
        gather(entered(SpfRecord.of(Stream.concat(stored, configured).toList()), domain), members);
      }
    }
  }

  /** The managed domains whose chains a sender leads to. */
  Set<DomainName> beneath(Sender sender, DomainName domain) {
    return entries.isEmpty()
        ? Set.of()
        : beneathSenders.computeIfAbsent(
            sender.boundTo(domain), it -> owners(entered(it.record(), domain)));
  }

  /** Some managed domains, and all that their senders lead to. */
  List<DomainName> withTheirSenders(Set<DomainName> domains) {
    List<DomainName> reached = new ArrayList<>(domains);
    for (int i = 0; i < reached.size(); i++) {
      DomainName other = reached.get(i);
      for (Sender it : senders(other)) {
        beneath(it, other).stream().filter(name -> !reached.contains(name)).forEach(reached::add);
      }
    }
    return reached;
  }

  /** The other domains whose chains this one's anchor or senders lead to. */
  public Set<DomainName> ledToBy(DomainName domain) {
    Set<DomainName> others = new HashSet<>(owners(entries.getOrDefault(domain, Set.of())));
    senders(domain).forEach(it -> others.addAll(beneath(it, domain)));
    others.remove(domain);
    return others;
  }

  /** The domains whose checks pay for this one's chain beside another. */
  public Set<DomainName> checksOf(DomainName domain) {
    return checks.getOrDefault(domain, Set.of());
  }

  /** The positions of a chain that other domains include. */
  Set<Integer> includedDirectly(ChainNames names) {
    return checksOf(names.domain()).stream()
        .filter(it -> !it.equals(names.domain()))
        .flatMap(it -> entries.getOrDefault(it, Set.of()).stream())
        .filter(names::contains)
        .map(names::indexOf)
        .collect(toSet());
  }

  /**
   * The check of every managed domain that leads to this one's chain, or did when it last worked.
   */
  DomainCheck check(DomainName domain, Anchor anchor, LiveTerms terms) {
    Set<DomainName> domains = new LinkedHashSet<>();
    Map<DomainName, Published> anchors =
        new HashMap<>(checksOf(domain).isEmpty() ? Map.of() : assumed);
    Optional<DomainState.GoodAnchor> good = states.apply(domain).anchor();
    if (anchor instanceof Anchor.Reaching) {
      domains.add(domain);
    } else if (good.isPresent()) {
      domains.add(domain);
      anchors.put(domain, Published.parse(good.get().text()));
    }
    domains.addAll(checksOf(domain));
    return new DomainCheck(resolution.receivers(), List.copyOf(domains), anchors, terms);
  }
}
