package spfflattener.run;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import spfflattener.dns.DomainName;
import spfflattener.observe.Neighbours;
import spfflattener.observe.Observer;

/** Deals a run's domains into waves, each of which is decided and written together. */
final class Waves {
  /** At one account's pace, this many fit well into a Lambda's 15 minutes. */
  private static final int SHARE = 500;

  /** Accounts go side by side, but a wave is held in memory. */
  private static final int LARGEST = 2_000;

  private final Observer observer;
  private final Map<DomainName, Account> accounts = new HashMap<>();
  private final Set<DomainName> waiting;
  private final Set<DomainName> toPrefetch;

  Waves(List<DomainName> domains, Observer observer, Function<DomainName, Account> account) {
    this.observer = observer;
    domains.forEach(it -> accounts.put(it, account.apply(it)));
    this.waiting = new LinkedHashSet<>(domains);
    this.toPrefetch = new LinkedHashSet<>(domains);
    prefetch();
  }

  /** One wave ahead: DNS is busy while we compute, and no answer is long stale when it is used. */
  private void prefetch() {
    take(toPrefetch, domain -> true).forEach(observer::prefetch);
  }

  Set<DomainName> waiting() {
    return Collections.unmodifiableSet(waiting);
  }

  /**
   * A domain comes after those that it includes, and apart from those that it shares lookups with.
   */
  List<DomainName> next() {
    prefetch();
    Neighbours neighbours = observer.neighbours();
    Set<DomainName> checks = new HashSet<>();
    List<DomainName> wave =
        take(
            waiting,
            domain -> {
              boolean ready =
                  neighbours.ledToBy(domain).stream().noneMatch(waiting::contains)
                      && neighbours.checksOf(domain).stream().noneMatch(checks::contains);
              if (ready) {
                checks.addAll(neighbours.checksOf(domain));
              }
              return ready;
            });
    if (!wave.isEmpty()) {
      return wave;
    }
    // Domains that include each other in a circle have no right order.
    DomainName first = waiting.iterator().next();
    waiting.remove(first);
    return List.of(first);
  }

  /** Takes out each account's share of the domains, first come first. */
  private List<DomainName> take(Set<DomainName> domains, Predicate<DomainName> admit) {
    long open = domains.stream().map(accounts::get).distinct().count();
    long share = Math.max(1, Math.min(SHARE, LARGEST / Math.max(1, open)));
    Map<Account, Integer> counts = new HashMap<>();
    List<DomainName> taken = new ArrayList<>();
    for (DomainName domain : domains) {
      Account account = requireNonNull(accounts.get(domain));
      if (counts.getOrDefault(account, 0) < share && admit.test(domain)) {
        counts.merge(account, 1, Integer::sum);
        taken.add(domain);
      }
    }
    taken.forEach(domains::remove);
    return taken;
  }
}
