package spfflattener.budget;

import java.util.OptionalInt;
import java.util.SortedMap;
import spfflattener.chain.ChainNames;
import spfflattener.spf.Limits;

/**
 * What a chain must fit into.
 *
 * @param maxLookups the configured limit on a whole check
 * @param firmSize the configured size of a record
 * @param blocked the names that hold something else, by position; the chain ends before them
 */
public record Allowance(
    AnchorCost anchor,
    int maxLookups,
    Room room,
    OptionalInt firmSize,
    SortedMap<Integer, String> blocked) {

  /** What the finished chain may cost. */
  int lookups() {
    return Math.min(anchor.chainBudget(maxLookups), room.firm());
  }

  /** What it may cost on the way there: headroom is there to be used. */
  public int lookupsInTransit() {
    return Math.min(anchor.chainBudget(Limits.MAX_LOOKUPS), room.firm());
  }

  int freeNames() {
    return blocked.isEmpty() ? ChainNames.COUNT : blocked.firstKey();
  }
}
