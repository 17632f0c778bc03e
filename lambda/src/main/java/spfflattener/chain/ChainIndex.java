package spfflattener.chain;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import spfflattener.dns.DomainName;

/** Finds the chain, of a whole fleet's, that a name belongs to. */
public final class ChainIndex {
  private final Map<DomainName, List<ChainNames>> byParent = new HashMap<>();

  public ChainIndex(Collection<ChainNames> chains) {
    chains.forEach(
        names -> byParent.computeIfAbsent(names.parent(), unused -> new ArrayList<>()).add(names));
  }

  /** More than one only if their patterns collide. */
  public List<ChainNames> holding(DomainName name) {
    List<ChainNames> found = new ArrayList<>(1);
    for (Optional<DomainName> above = name.parent();
        above.isPresent();
        above = above.get().parent()) {
      for (ChainNames names : byParent.getOrDefault(above.get(), List.of())) {
        if (names.contains(name)) {
          found.add(names);
        }
      }
    }
    return found;
  }
}
