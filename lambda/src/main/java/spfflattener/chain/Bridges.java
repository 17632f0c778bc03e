package spfflattener.chain;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import spfflattener.flatten.Policy;
import spfflattener.net.AddressSet;
import spfflattener.net.Network;
import spfflattener.spf.Directive;

/** Chains that hold exactly the policy and lie between the live layout and the target. */
record Bridges(
    ChainNames names,
    Policy policy,
    List<ChainRecord> live,
    List<ChainRecord> target,
    AddressSet settled) {
  /** Where live terms stand. Only a chain taken over from another tool has them before the end. */
  private enum Terms {
    LAST,
    COPIED_TO_LAST,
    UNMOVED
  }

  /** The candidates of at most the given length, those that get furthest first. */
  Stream<List<ChainRecord>> candidates(int maxLength) {
    int longest = Math.min(maxLength, Math.max(live.size(), target.size()));
    List<Supplier<List<ChainRecord>>> candidates = new ArrayList<>();
    for (Terms terms : Terms.values()) {
      candidates.add(() -> withTerms(target.stream().map(ChainRecord::networks).toList(), terms));
      for (int length = longest;
          length >= Math.min(longest, Math.min(live.size(), target.size())) && length > 0;
          length--) {
        int records = length;
        candidates.add(() -> withTerms(bridge(records), terms));
      }
    }
    // Folding records into an earlier one is always safe, since link and copy change together.
    for (int length = Math.min(live.size(), target.size()) - 1; length > 0; length--) {
      int records = length;
      candidates.add(() -> withTerms(bridge(records), Terms.UNMOVED));
    }
    return candidates.stream().map(Supplier::get);
  }

  /** The target's records, plus the old copy of every address whose new place is not settled. */
  private List<List<Network>> bridge(int length) {
    List<AddressSet> records = new ArrayList<>();
    for (int i = 0; i < length; i++) {
      records.add(i < target.size() ? target.get(i).policy().addresses() : AddressSet.EMPTY);
    }
    AddressSet safeElsewhere = settled.intersect(AddressSet.unionOf(records));
    for (int i = 0; i < live.size(); i++) {
      int place = Math.min(i, length - 1);
      AddressSet kept =
          live.get(i).policy().addresses().intersect(policy.addresses()).minus(safeElsewhere);
      records.set(place, records.get(place).union(kept));
    }
    for (Network homeless : policy.addresses().minus(AddressSet.unionOf(records)).networks()) {
      AddressSet emptiest =
          Collections.min(records, Comparator.comparingInt(it -> it.networks().size()));
      records.set(records.indexOf(emptiest), emptiest.union(AddressSet.of(homeless)));
    }
    return records.stream().map(AddressSet::networks).toList();
  }

  private List<ChainRecord> withTerms(List<List<Network>> records, Terms terms) {
    List<ChainRecord> chain = new ArrayList<>();
    List<Directive> unplaced = new ArrayList<>(policy.live());
    int last = records.size() - 1;
    for (int i = 0; i < last; i++) {
      List<Directive> kept =
          new ArrayList<>(terms == Terms.LAST || i >= live.size() ? List.of() : unplaced);
      if (!kept.isEmpty()) {
        kept.retainAll(live.get(i).live());
      }
      if (terms == Terms.UNMOVED) {
        unplaced.removeAll(kept);
      }
      chain.add(new ChainRecord(records.get(i), kept, true));
    }
    chain.add(new ChainRecord(records.get(last), unplaced, false));
    return chain;
  }
}
