package spfflattener.usage;

import static java.util.stream.Collectors.toSet;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import spfflattener.config.Config;
import spfflattener.dns.DomainName;
import spfflattener.observe.Resolution;
import spfflattener.spf.Published;

/** Tells which configured domains' records SPF reads when it checks a name. */
final class Reliance {
  /** The names come from strangers, who must not be able to keep the resolvers busy. */
  private static final int MOST_NAMES = 1000;

  private final Set<DomainName> domains;
  private final Resolution resolution;
  private final Map<DomainName, DomainName> entrances = new HashMap<>();
  private final Map<DomainName, Set<DomainName>> known = new HashMap<>();

  Reliance(Config config, Resolution resolution) {
    this.domains = config.domains().keySet();
    this.resolution = resolution;
    for (DomainName domain : domains) {
      entrances.put(domain, domain);
      entrances.put(config.names(domain).at(0), domain);
    }
  }

  /** The configured domains that the name is or lies beneath. */
  List<DomainName> enclosing(DomainName name) {
    return name.ancestry().stream().filter(domains::contains).toList();
  }

  /** A subdomain's record often includes its parent's. No name outside the domains is looked up. */
  Set<DomainName> of(DomainName checked) {
    Set<DomainName> found = known.get(checked);
    if (found != null) {
      return found;
    }
    if (enclosing(checked).isEmpty()
        || (known.size() >= MOST_NAMES && !domains.contains(checked))) {
      return Set.of();
    }
    List<DomainName> read = new ArrayList<>(List.of(checked));
    if (resolution.records().find(checked) instanceof Published.Present present) {
      read.addAll(resolution.inventory(present.record(), checked).includes());
    }
    found = read.stream().flatMap(it -> Stream.ofNullable(entrances.get(it))).collect(toSet());
    known.put(checked, found);
    return found;
  }
}
