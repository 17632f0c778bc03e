package spfflattener.trust;

import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import spfflattener.flatten.Cost;
import spfflattener.flatten.LiveTerm;
import spfflattener.flatten.Policy;
import spfflattener.flatten.SenderPolicy;
import spfflattener.net.AddressSet;
import spfflattener.spf.Directive;

/** Accepts an answer so that hosts that move lose no mail, and pools that rotate settle. */
record Hosts(Thresholds limits, Baseline baseline, Approval approval, Instant now) {
  /** The addresses that hosts have given up while their terms stayed. */
  static AddressSet movedFrom(Reading good, Reading fresh) {
    List<AddressSet> left = new ArrayList<>();
    fresh
        .hosts()
        .forEach(
            (term, addresses) ->
                left.add(good.hosts().getOrDefault(term, addresses).minus(addresses)));
    return AddressSet.unionOf(left);
  }

  /** The given terms are kept live if they rotate, each at its cost. */
  Accepted accept(
      Optional<Accepted> earlier, SenderAnswer.Answered answer, Map<Directive, Cost> keepLive) {
    Reading fresh = answer.reading();
    if (earlier.isEmpty() || fresh.hosts().isEmpty()) {
      return Accepted.of(fresh);
    }
    Accepted file = earlier.get();
    Map<Directive, HostMemory> memories = new LinkedHashMap<>();
    List<AddressSet> addresses = new ArrayList<>();
    List<LiveTerm> live = new ArrayList<>(fresh.policy().live());
    AddressSet leftToTerms = AddressSet.EMPTY;
    boolean settled = fresh.differsOnlyInHostsFrom(file.good());
    for (Map.Entry<Directive, AddressSet> host : fresh.hosts().entrySet()) {
      Directive term = host.getKey();
      HostMemory memory = remember(term, file, host.getValue());
      if (!memory.stays().isEmpty()) {
        memories.put(term, memory);
      }
      settled &= memory.rotates() || host.getValue().equals(file.good().hosts().get(term));
      Cost cost = memory.rotates() ? keepLive.get(term) : null;
      if (cost == null) {
        addresses.add(host.getValue().union(memory.addresses()));
        continue;
      }
      live.add(new LiveTerm(term, cost, "its addresses rotate"));
      leftToTerms = leftToTerms.union(host.getValue());
      // Receivers may get other answers than we do, so what was seen stays; but nothing is added.
      addresses.add(
          file.serving().policy().live().contains(term)
              ? memory.addresses().intersect(file.serving().addresses())
              : memory.addresses());
    }
    addresses.add(fresh.policy().addresses().minus(leftToTerms.minus(answer.literal())));
    return new Accepted(
        settled && memories.values().stream().anyMatch(HostMemory::rotates) ? file.good() : fresh,
        memories.isEmpty()
            ? fresh.policy()
            : new SenderPolicy(AddressSet.unionOf(addresses), live, fresh.policy().behindLive()),
        memories);
  }

  private HostMemory remember(Directive term, Accepted file, AddressSet fresh) {
    HostMemory memory = file.hosts().getOrDefault(term, HostMemory.NONE);
    AddressSet before = file.good().hosts().getOrDefault(term, fresh);
    if (limits.holdLossesFor().isEmpty() && approval.all() && !memory.rotates()) {
      return HostMemory.NONE;
    }
    Policy published = baseline.published().orElse(null);
    if (published != null && !published.live().contains(term)) {
      memory = memory.within(published.addresses());
      before = before.intersect(published.addresses());
    }
    return memory.next(before, fresh, now, limits.holdLossesFor());
  }
}
