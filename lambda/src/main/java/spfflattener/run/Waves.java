package spfflattener.run;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import spfflattener.dns.DomainName;
import spfflattener.observe.Observer;

/** Deals a run's domains into waves, each of which is decided and written together. */
final class Waves {
  /** A wave fits well into a Lambda's 15 minutes. */
  private static final int SIZE = 500;

  private final Observer observer;
  private final Set<DomainName> waiting;
  private final Iterator<DomainName> toPrefetch;

  Waves(List<DomainName> domains, Observer observer) {
    this.observer = observer;
    this.waiting = new LinkedHashSet<>(domains);
    this.toPrefetch = domains.iterator();
    prefetch();
  }

  /** One wave ahead: DNS is busy while we compute, and no answer is long stale when it is used. */
  private void prefetch() {
    for (int i = 0; i < SIZE && toPrefetch.hasNext(); i++) {
      observer.prefetch(toPrefetch.next());
    }
  }

  Set<DomainName> waiting() {
    return Collections.unmodifiableSet(waiting);
  }

  /**
   * A domain comes after those that it includes, and apart from those that it shares lookups with.
   */
  List<DomainName> next() {
    prefetch();
    List<DomainName> wave = new ArrayList<>();
    Set<DomainName> checks = new HashSet<>();
    for (Iterator<DomainName> candidates = waiting.iterator();
        candidates.hasNext() && wave.size() < SIZE; ) {
      DomainName domain = candidates.next();
      if (observer.ledToBy(domain).stream().noneMatch(waiting::contains)
          && observer.checksOf(domain).stream().noneMatch(checks::contains)) {
        wave.add(domain);
        checks.addAll(observer.checksOf(domain));
      }
    }
    // Domains that include each other in a circle have no right order.
    if (wave.isEmpty()) {
      wave.add(waiting.iterator().next());
    }
    wave.forEach(waiting::remove);
    return wave;
  }
}
