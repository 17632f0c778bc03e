package spfflattener.observe;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import spfflattener.budget.LiveTerms;
import spfflattener.chain.Refusal;
import spfflattener.config.Sender;
import spfflattener.dns.Dns;
import spfflattener.dns.DomainName;
import spfflattener.dns.MemoDns;
import spfflattener.flatten.Flattened;
import spfflattener.flatten.Flattener;
import spfflattener.flatten.Inventory;
import spfflattener.flatten.LookupCounter;
import spfflattener.flatten.Policy;
import spfflattener.flatten.Prefetcher;
import spfflattener.net.AddressSet;
import spfflattener.spf.Directive;
import spfflattener.spf.Mechanism;
import spfflattener.spf.RecordSource;
import spfflattener.spf.SpfRecord;
import spfflattener.verify.Gate;
import spfflattener.verify.Receivers;

/**
 * One run's view of DNS. Each sender is flattened and verified once, whichever domains share it.
 *
 * @param ignored includes that match nothing
 * @param trees shared by all views of the run
 */
public record Resolution(
    MemoDns dns,
    RecordSource records,
    ManagedChains managed,
    Set<DomainName> ignored,
    Map<Resolution.Root, FutureTask<SenderTree>> trees) {
  record Root(Sender sender, Set<DomainName> ignored) {}

  public static Resolution of(Dns source) {
    return of(source, new ManagedChains(List.of()));
  }

  static Resolution of(Dns source, ManagedChains managed) {
    MemoDns dns = new MemoDns(source);
    RecordSource records = managed.over(RecordSource.of(dns).remembered());
    return new Resolution(dns, records, managed, Set.of(), new ConcurrentHashMap<>());
  }

  /** The same answers, with other includes ignored. */
  public Resolution ignoring(Set<DomainName> others) {
    return new Resolution(dns, records, managed, Set.copyOf(others), trees);
  }

  public Gate gate() {
    return new Gate(dns, records, managed::knows, ignored);
  }

  public Receivers receivers() {
    return new Receivers(dns, records, managed::knows);
  }

  Flattener flattener() {
    return new Flattener(dns, records, ignored);
  }

  public LookupCounter counter() {
    return new LookupCounter(dns, records, name -> false);
  }

  /** Starts asking for a domain's record and what lies beneath it, without waiting. */
  public void prefetchAnchor(DomainName domain) {
    new Prefetcher(dns, records, managed::holds).start(domain);
  }

  /** The same for its senders. */
  public void prefetch(DomainName domain, List<Sender> senders) {
    for (Sender sender : senders) {
      Sender bound = sender.boundTo(domain);
      if (trees.putIfAbsent(new Root(bound, ignored), work(bound, domain)) == null) {
        new Prefetcher(dns, records, ignored::contains).start(bound.record(), domain);
      }
    }
  }

  /** What a sender says for a domain. */
  public SenderTree tree(Sender sender, DomainName domain) {
    Sender bound = sender.boundTo(domain);
    if (bound.name().indexOf('%') >= 0 && bound.name().toLowerCase(Locale.ROOT).contains("%{d")) {
      return SenderTree.of(bound, domain, this);
    }
    // The work is done outside the map's lock, which would be held while DNS is awaited.
    FutureTask<SenderTree> task =
        trees.computeIfAbsent(new Root(bound, ignored), it -> work(bound, domain));
    task.run();
    try {
      return task.get();
    } catch (ExecutionException | InterruptedException e) {
      throw new IllegalStateException("examining " + bound + " was cut short: " + e.getCause(), e);
    }
  }

  private FutureTask<SenderTree> work(Sender bound, DomainName domain) {
    return new FutureTask<>(() -> SenderTree.of(bound, domain, this));
  }

  /** What receivers find behind terms now. It is not kept, as a run changes the managed chains. */
  public LiveTerms terms(Collection<Directive> terms, DomainName domain) {
    Map<Directive, LiveTerms.Facts> known = new HashMap<>();
    for (Directive term : terms) {
      if (term.mechanism() instanceof Mechanism.Lookup && !known.containsKey(term)) {
        known.put(term, examine(Directive.pass(term.boundTo(domain).mechanism()), domain));
      }
    }
    return new LiveTerms(known);
  }

  private LiveTerms.Facts examine(Directive term, DomainName domain) {
    LookupCounter.Count count = counter().count(term, domain);
    Optional<String> fault = count.fault().or(count::failure);
    if (((Mechanism.Lookup) term.mechanism()).dependsOnMessage()) {
      return new LiveTerms.Facts(count.cost(), fault, false, Policy.EMPTY);
    }
    SpfRecord record = SpfRecord.of(List.of(term));
    Flattened flattened = flattener().flatten(record, domain);
    Inventory inventory = inventory(record, domain);
    if (flattened instanceof Flattened.Exact exact) {
      List<Directive> dynamic = List.copyOf(inventory.dynamic());
      Policy behind = new Policy(exact.policy().reach(), dynamic).union(exact.policy().policy());
      return new LiveTerms.Facts(count.cost(), fault, count.failure().isPresent(), behind);
    }
    Optional<String> broken = Optional.of(((Flattened.Broken) flattened).reason());
    Policy passed = passedToday(record, domain, inventory);
    return new LiveTerms.Facts(count.cost(), broken, inventory.failed(), passed);
  }

  public Inventory inventory(SpfRecord record, DomainName domain) {
    return Inventory.of(record, domain, dns, records, ignored::contains);
  }

  /** Whom a broken tree passes before receivers run into its fault. */
  public Policy passedToday(SpfRecord record, DomainName domain, Inventory inventory) {
    List<Directive> dynamic = List.copyOf(inventory.dynamic());
    try {
      return new Policy(
          gate().survey(record, domain, inventory.networks(), false).passes(), dynamic);
    } catch (Refusal tooLargeToSurvey) {
      return new Policy(AddressSet.of(inventory.networks()), dynamic);
    }
  }
}
