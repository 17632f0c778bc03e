package spfflattener.rollout;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import spfflattener.budget.LiveTerms;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainRecord;
import spfflattener.flatten.Policy;
import spfflattener.net.AddressSet;
import spfflattener.net.Network;
import spfflattener.spf.Directive;

/**
 * Makes the chains that lie between the published one and the target.
 *
 * @param base the published records, as far as receivers reach them
 * @param settled what every cache finds where the target puts it
 * @param freeNames how many of the chain's names may be written
 */
record Bridges(
    ChainNames names,
    Policy policy,
    LiveTerms terms,
    List<ChainRecord> base,
    List<ChainRecord> target,
    Policy settled,
    int freeNames) {

  /** Route53 takes 4,000 characters in a value, quotes included; Cloudflare 4,096 bytes. */
  static final int LARGEST_WRITABLE = 3900;

  /** The longest come first, since their records are the smallest. */
  Stream<List<ChainRecord>> along(Way way) {
    int longer = Math.min(freeNames, Math.max(base.size(), target.size()));
    int shorter = Math.max(1, Math.min(base.size(), target.size()));
    List<Directive> wanted = policy.live();
    List<Directive> present = ChainRecord.liveIn(base);
    return switch (way) {
      case DIRECT -> Stream.of(target);
      case COPY_FIRST, LEAVE_TERMS, TERM_FIRST, KEEP_REVOKED ->
          bridges(way, longer, shorter, wanted);
      case FOLD -> bridges(way, shorter - 1, 1, wanted);
      case ADDRESSES_FIRST ->
          bridges(way, longer, shorter, wanted.stream().filter(present::contains).toList());
      case KEEP_TERMS ->
          bridges(
              way,
              longer,
              shorter,
              present.stream().filter(it -> wanted.contains(it) || !terms.isBroken(it)).toList());
      case WAIT -> Stream.of(base);
      case UNPROTECTED -> along(Way.COPY_FIRST);
    };
  }

  private Stream<List<ChainRecord>> bridges(Way way, int most, int least, List<Directive> live) {
    return Stream.iterate(most, length -> length >= least, length -> length - 1)
        .map(length -> withTerms(way, addresses(way, length, live), live));
  }

  /** The old copy of every address whose new place is not settled, and the new where it fits. */
  private List<AddressSet> addresses(Way way, int length, List<Directive> live) {
    List<ChainRecord> reached = target.subList(0, Math.min(length, target.size()));
    AddressSet safeElsewhere =
        settled.addresses().intersect(ChainRecord.policyOf(reached).addresses());
    List<AddressSet> records = new ArrayList<>(Collections.nCopies(length, AddressSet.EMPTY));
    for (int i = 0; i < base.size(); i++) {
      int place = Math.min(i, length - 1);
      records.set(place, records.get(place).union(kept(way, base.get(i), live, safeElsewhere)));
    }
    for (int i = 0; i < reached.size(); i++) {
      AddressSet wanted = reached.get(i).policy().addresses();
      AddressSet whole = records.get(i).union(wanted);
      records.set(
          i,
          isWritable(whole) ? whole : records.get(i).union(wanted.intersect(settled.addresses())));
    }
    for (Network homeless : policy.addresses().minus(AddressSet.unionOf(records)).networks()) {
      AddressSet emptiest =
          Collections.min(records, Comparator.comparingInt(it -> it.networks().size()));
      records.set(records.indexOf(emptiest), emptiest.union(AddressSet.of(homeless)));
    }
    while (records.size() > target.size() && records.get(records.size() - 1).isEmpty()) {
      records.remove(records.size() - 1);
    }
    return records;
  }

  private AddressSet kept(
      Way way, ChainRecord old, List<Directive> live, AddressSet safeElsewhere) {
    AddressSet own = old.policy().addresses();
    // What a live term passed moves into its record when the term goes.
    AddressSet inherited =
        terms.behind(old.live().stream().filter(it -> !live.contains(it)).toList());
    AddressSet kept = own.union(inherited).intersect(policy.addresses());
    if (way.compareTo(Way.TERM_FIRST) >= 0) {
      kept = kept.union(own.intersect(terms.behind(policy.live())));
    }
    return way == Way.KEEP_REVOKED && !isWritable(kept) ? own : kept.minus(safeElsewhere);
  }

  private boolean isWritable(AddressSet addresses) {
    return new ChainRecord(addresses.networks(), policy.live(), true).bytes(names, 0)
        <= LARGEST_WRITABLE;
  }

  /** Live terms end the last record. Only a chain that was taken over has any before that. */
  private List<ChainRecord> withTerms(Way way, List<AddressSet> records, List<Directive> live) {
    List<ChainRecord> chain = new ArrayList<>();
    List<Directive> atEnd = new ArrayList<>(live);
    int last = records.size() - 1;
    for (int i = 0; i < last; i++) {
      List<Directive> early = i < base.size() - 1 ? base.get(i).live() : List.of();
      List<Directive> staying =
          atEnd.stream().filter(it -> early.contains(it) && !settled.live().contains(it)).toList();
      if (way != Way.COPY_FIRST) {
        atEnd.removeAll(staying);
      }
      chain.add(new ChainRecord(records.get(i).networks(), staying, true));
    }
    chain.add(new ChainRecord(records.get(last).networks(), atEnd, false));
    return chain;
  }
}
