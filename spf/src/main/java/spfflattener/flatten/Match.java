package spfflattener.flatten;

import java.util.List;
import spfflattener.net.AddressSet;

/**
 * What a term or a whole record matches.
 *
 * @param hidesIgnored whether an ignored include lies beneath it
 */
record Match(SenderPolicy policy, boolean hidesIgnored) {
  static Match of(AddressSet addresses) {
    return new Match(new SenderPolicy(addresses, List.of(), AddressSet.EMPTY), false);
  }

  static Match live(LiveTerm term, AddressSet behind) {
    return new Match(new SenderPolicy(AddressSet.EMPTY, List.of(term), behind), false);
  }
}
