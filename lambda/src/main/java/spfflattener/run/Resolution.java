package spfflattener.run;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import spfflattener.chain.ChainNames;
import spfflattener.chain.Gate;
import spfflattener.chain.Refusal;
import spfflattener.config.Sender;
import spfflattener.dns.Dns;
import spfflattener.dns.DomainName;
import spfflattener.dns.MemoDns;
import spfflattener.flatten.Flattened;
import spfflattener.flatten.Flattener;
import spfflattener.flatten.LookupCounter;
import spfflattener.flatten.Prefetcher;
import spfflattener.spf.RecordSource;
import spfflattener.spf.SpfRecord;

/**
 * One run's view of DNS. Each sender is flattened and verified once, whichever domains share it.
 */
public final class Resolution {
  /** A sender's answer in this run. */
  sealed interface Outcome {}

  record Good(Flattened.Exact flattened, Gate.Surveyed reference, int unflattenedLookups)
      implements Outcome {}

  record Failed(String reason, boolean vanished) implements Outcome {}

  private final MemoDns dns;
  private final RecordSource records;
  private final Flattener flattener;
  private final Gate gate;
  private final Set<Sender> prefetched = ConcurrentHashMap.newKeySet();
  private final Map<Sender, FutureTask<Outcome>> outcomes = new ConcurrentHashMap<>();

  public Resolution(Dns source, Set<DomainName> ignored) {
    this.dns = new MemoDns(source);
    this.records = RecordSource.of(dns).remembered();
    this.flattener = new Flattener(dns, records, ignored);
    this.gate = new Gate(dns, records, ignored);
  }

  public MemoDns dns() {
    return dns;
  }

  public RecordSource records() {
    return records;
  }

  Gate gate() {
    return gate;
  }

  public LookupCounter counter() {
    return new LookupCounter(dns, records, name -> false);
  }

  /** Starts asking for a domain's senders and its anchor, without waiting. */
  public void prefetch(DomainName domain, List<Sender> senders) {
    for (Sender sender : senders) {
      Sender bound = sender.boundTo(domain);
      if (prefetched.add(bound)) {
        new Prefetcher(dns, records, flattener.ignored()::contains).start(bound.record(), domain);
      }
    }
    new Prefetcher(dns, records, new ChainNames(domain)::contains).start(domain);
  }

  Outcome resolve(Sender sender, DomainName domain) {
    Sender bound = sender.boundTo(domain);
    boolean unbound = bound.name().toLowerCase(Locale.ROOT).contains("%{d");
    Outcome outcome = unbound ? flatten(bound, domain) : shared(bound, domain);
    ChainNames chain = new ChainNames(domain);
    if (outcome instanceof Good good) {
      for (DomainName name : good.flattened().names()) {
        if (chain.contains(name)) {
          return new Failed(
              "it includes this domain's own chain, which forms a loop: an address could never"
                  + " leave it",
              false);
        }
      }
    }
    return outcome;
  }

  private Outcome shared(Sender bound, DomainName domain) {
    FutureTask<Outcome> task =
        outcomes.computeIfAbsent(bound, unused -> new FutureTask<>(() -> flatten(bound, domain)));
    task.run();
    try {
      return task.get();
    } catch (ExecutionException | InterruptedException e) {
      throw new IllegalStateException(
          "flattening " + bound.label() + " was cut short: " + e.getCause(), e);
    }
  }

  private Outcome flatten(Sender sender, DomainName domain) {
    SpfRecord record = sender.record();
    Flattened flattened =
        sender.type() == Sender.Type.INCLUDE
            ? flattener.keepLive(record, domain)
            : flattener.flatten(record, domain);
    if (flattened instanceof Flattened.Broken broken) {
      return new Failed(broken.reason(), broken.vanished().isPresent());
    }
    Flattened.Exact exact = (Flattened.Exact) flattened;
    try {
      int lookups =
          new LookupCounter(dns, records, flattener.ignored()::contains)
              .count(record, domain)
              .cost()
              .lookups();
      return new Good(exact, gate.survey(record, domain, exact), lookups);
    } catch (Refusal e) {
      return new Failed(e.getMessage(), false);
    }
  }
}
