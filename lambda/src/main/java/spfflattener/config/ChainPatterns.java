package spfflattener.config;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import spfflattener.chain.ChainIndex;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainPattern;
import spfflattener.dns.DomainName;
import spfflattener.json.Json;
import spfflattener.text.Printable;

/** The setting {@code chain_names}: a pattern for some domains, and one for the rest. */
public record ChainPatterns(Map<DomainName, ChainPattern> byDomain, ChainPattern rest) {
  static final ChainPatterns DEFAULT = new ChainPatterns(Map.of(), ChainPattern.DEFAULT);

  public ChainNames names(DomainName domain) {
    return new ChainNames(domain, byDomain.getOrDefault(domain, rest));
  }

  static ChainPatterns read(Json json, Set<DomainName> domains, Findings findings) {
    if (!(json instanceof Json.Obj object)) {
      return new ChainPatterns(Map.of(), ChainPattern.parse(json.asText()));
    }
    Map<DomainName, ChainPattern> byDomain = new HashMap<>();
    ChainPattern rest = ChainPattern.DEFAULT;
    Set<String> seen = new HashSet<>();
    for (Json.Member member : object.members()) {
      ChainPattern pattern =
          findings
              .read("chain_names", member.value(), it -> ChainPattern.parse(it.asText()))
              .orElse(rest);
      Optional<DomainName> domain = DomainName.typed(member.key()).filter(domains::contains);
      if (!seen.add(domain.map(DomainName::toString).orElse(member.key().strip()))) {
        findings.problem(
            member.place(), "chain_names: " + Printable.quoted(member.key()) + " is given twice");
      } else if (member.key().strip().equals("*")) {
        rest = pattern;
      } else if (domain.isPresent()) {
        byDomain.put(domain.get(), pattern);
      } else {
        findings.warning(
            member.place(),
            "chain_names: "
                + Printable.quoted(member.key())
                + " is not among the sending domains, and is ignored");
      }
    }
    return new ChainPatterns(byDomain, rest);
  }

  /** Why each domain cannot have its names, where it cannot. */
  Map<DomainName, String> conflicts(Set<DomainName> domains) {
    Map<DomainName, String> conflicts = new TreeMap<>();
    List<ChainNames> chains = new ArrayList<>();
    for (DomainName domain : domains) {
      ChainNames names = names(domain);
      if (names.areValid()) {
        chains.add(names);
      } else {
        conflicts.put(domain, "the names of its chain would be too long for DNS");
      }
    }
    ChainIndex index = new ChainIndex(chains);
    for (ChainNames names : chains) {
      index
          .holding(names.domain())
          .forEach(
              it ->
                  conflicts.put(
                      names.domain(),
                      "it is a name of the chain of "
                          + it.domain()
                          + ", so its anchor would be overwritten"));
      index.holding(names.at(0)).stream()
          .filter(it -> !it.equals(names))
          .forEach(
              it ->
                  conflicts.put(
                      names.domain(),
                      "its chain would share "
                          + names.at(0)
                          + " with that of "
                          + it.domain()
                          + "; put {domain} into chain_names"));
    }
    return conflicts;
  }
}
