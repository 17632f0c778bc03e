package spfflattener.observe;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import spfflattener.chain.ChainIndex;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainRecord;
import spfflattener.dns.DomainName;
import spfflattener.spf.Published;
import spfflattener.spf.RecordSource;

/**
 * The chains of the config's own domains. One domain sees another's as this program last wrote it,
 * since the resolvers may lag behind, and on a first run have nothing at all.
 */
final class ManagedChains {
  private final ChainIndex index;
  private final Map<ChainNames, List<String>> layouts = new ConcurrentHashMap<>();
  private final Map<DomainName, List<ChainNames>> held = new ConcurrentHashMap<>();
  private final Map<String, Published> parsed = new ConcurrentHashMap<>();

  ManagedChains(Collection<ChainNames> chains) {
    this.index = new ChainIndex(chains);
  }

  void note(ChainNames names, List<String> layout) {
    if (!layout.isEmpty()) {
      layouts.put(names, layout);
    }
  }

  private List<ChainNames> holding(DomainName name) {
    List<ChainNames> known = held.get(name);
    return known != null ? known : held.computeIfAbsent(name, it -> List.copyOf(index.holding(it)));
  }

  Set<ChainNames> holdingAny(Set<DomainName> names) {
    Set<ChainNames> chains = new HashSet<>();
    names.forEach(it -> chains.addAll(holding(it)));
    return chains;
  }

  boolean holds(DomainName name) {
    return !holding(name).isEmpty();
  }

  ChainNames owner(DomainName name) {
    return holding(name).get(0);
  }

  /** The gate asks this of invented names too, which are not worth remembering. */
  boolean knows(DomainName name) {
    return !held.getOrDefault(name, List.of()).isEmpty() && text(name).isPresent();
  }

  private Optional<String> text(DomainName name) {
    ChainNames names = owner(name);
    List<String> layout = layouts.getOrDefault(names, List.of());
    return Optional.of(names.indexOf(name)).filter(i -> i < layout.size()).map(layout::get);
  }

  RecordSource over(RecordSource resolvers) {
    return name -> {
      String text = holds(name) ? text(name).orElse(null) : null;
      return text == null ? resolvers.find(name) : parsed.computeIfAbsent(text, Published::parse);
    };
  }

  /** Whether the resolvers' version of a chain means the same as the one that is seen here. */
  boolean isServed(ChainNames names, RecordSource resolvers) {
    return ChainRecord.policyOf(read(names, resolvers))
        .meansSameAs(ChainRecord.policyOf(read(names, over(resolvers))));
  }

  static List<ChainRecord> read(ChainNames names, RecordSource records) {
    List<ChainRecord> chain = new ArrayList<>();
    while ((chain.isEmpty() || chain.get(chain.size() - 1).links())
        && records.find(names.at(chain.size())) instanceof Published.Present present) {
      chain.add(ChainRecord.read(present.text(), names, chain.size()));
    }
    return chain;
  }
}
