package spfflattener.run;

import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import spfflattener.chain.ChainNames;
import spfflattener.chain.PublishedChain;
import spfflattener.chain.PublishedRecord;
import spfflattener.config.Config;
import spfflattener.decision.ChainState;
import spfflattener.decision.Decision;
import spfflattener.decision.DomainState;
import spfflattener.dns.DomainName;
import spfflattener.observe.Observer;
import spfflattener.provider.ProviderSettings;
import spfflattener.storage.Ledger;
import spfflattener.text.Printable;

/** A run's dealings with the providers. Each account has its own pace, so they go side by side. */
final class Hosting {
  /** The threads mostly wait. */
  private static final int MOST_THREADS = 200;

  private final Config config;
  private final Services services;
  private final Map<String, Account> accounts = new HashMap<>();
  private final Map<DomainName, Set<String>> remarks = new ConcurrentHashMap<>();

  Hosting(Config config, Services services) {
    this.config = config;
    this.services = services;
  }

  Account account(DomainName domain) {
    return accounts.computeIfAbsent(
        config.settings(domain).provider().account(), unused -> new Account(services));
  }

  /** Gives each domain's holdings or its failure, and leaves out those that time did not allow. */
  Map<DomainName, Account.Call<Supplier<Observer.Holdings>>> read(
      List<DomainName> wave, Ledger ledger) {
    record Wanted(DomainName domain, DomainState state, Optional<List<String>> sums) {}
    Map<DomainName, Account.Call<Supplier<Observer.Holdings>>> read = new ConcurrentHashMap<>();
    sideBySide(
        wave.stream().map(it -> new Wanted(it, ledger.state(it), ledger.records(it))).toList(),
        Wanted::domain,
        (account, own) -> {
          for (Wanted it : own) {
            try {
              if (!services.timing().windingDown()) {
                Supplier<Observer.Holdings> holdings =
                    read(account, config.names(it.domain()), it.state(), it.sums());
                read.put(it.domain(), () -> holdings);
              }
            } catch (IOException e) {
              read.put(
                  it.domain(),
                  () -> {
                    throw e;
                  });
            }
          }
        });
    return read;
  }

  /** Reads a domain's chain, and those that it had under other names. Any core may parse them. */
  private Supplier<Observer.Holdings> read(
      Account account, ChainNames names, DomainState state, Optional<List<String>> sums)
      throws IOException {
    services.progress().accept("reading the records of " + names.domain());
    ProviderSettings provider = config.settings(names.domain()).provider();
    Map<ChainNames, Map<Integer, PublishedRecord>> found = new LinkedHashMap<>();
    Map<ChainNames, String> unreadable = new LinkedHashMap<>();
    found.put(names, account.read(provider, names));
    for (ChainState chain : state.chains()) {
      if (!chain.names().equals(names)) {
        try {
          found.put(chain.names(), account.read(provider, chain.names()));
        } catch (IOException e) {
          unreadable.put(chain.names(), Printable.cause(e));
        }
      }
    }
    return () -> {
      Map<ChainNames, PublishedChain> chains = new LinkedHashMap<>();
      found.forEach((own, records) -> chains.put(own, new PublishedChain(own, records)));
      return new Observer.Holdings(chains, unreadable, sums);
    };
  }

  /** Ends a wave. */
  Map<ChainNames, Decision.WriteResult> write(List<Decision.ChainWrites> writes) {
    Map<ChainNames, Decision.WriteResult> results = new ConcurrentHashMap<>();
    sideBySide(
        writes,
        it -> it.names().domain(),
        (account, own) ->
            results.putAll(
                new Rounds(account, services.timing(), services.progress(), this::remark)
                    .write(own)));
    accounts.values().forEach(Account::forgetChains);
    return results;
  }

  private void remark(DomainName domain, String remark) {
    remarks.computeIfAbsent(domain, unused -> new LinkedHashSet<>()).add(remark);
  }

  /** What the provider had to say of the name servers that a domain's writes were for. */
  List<String> remarks(DomainName domain) {
    return List.copyOf(remarks.getOrDefault(domain, Set.of()));
  }

  private <T> void sideBySide(
      List<T> items, Function<T, DomainName> domain, BiConsumer<Account, List<T>> work) {
    Map<Account, List<T>> shares =
        items.stream().collect(Collectors.groupingBy(it -> account(domain.apply(it))));
    if (shares.size() <= 1) {
      shares.forEach(work);
      return;
    }
    ExecutorService threads = Executors.newFixedThreadPool(Math.min(MOST_THREADS, shares.size()));
    try {
      CompletableFuture.allOf(
              shares.entrySet().stream()
                  .map(
                      it ->
                          CompletableFuture.runAsync(
                              () -> work.accept(it.getKey(), it.getValue()), threads))
                  .toArray(CompletableFuture<?>[]::new))
          .join();
    } finally {
      threads.shutdown();
    }
  }
}
