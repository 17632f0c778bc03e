package spfflattener.observe;

import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import spfflattener.chain.Refusal;
import spfflattener.config.Sender;
import spfflattener.dns.DomainName;
import spfflattener.flatten.Cost;
import spfflattener.flatten.Flattened;
import spfflattener.flatten.Flattener;
import spfflattener.flatten.Inventory;
import spfflattener.flatten.LiveTerm;
import spfflattener.flatten.LookupCounter;
import spfflattener.flatten.SenderPolicy;
import spfflattener.net.AddressSet;
import spfflattener.spf.Directive;
import spfflattener.spf.SpfRecord;
import spfflattener.trust.Reading;
import spfflattener.trust.SenderAnswer;
import spfflattener.verify.Gate;

/**
 * All that one walk of a sender's tree gives. It holds for every domain that has the sender.
 *
 * @param reference the checker's survey of it, if it answered without fault
 * @param lookups what it would cost in the anchor
 * @param includes the names whose SPF records it reads
 */
public record SenderTree(
    SenderAnswer answer,
    Optional<Gate.Reference> reference,
    List<String> warnings,
    int lookups,
    Set<DomainName> includes) {

  static SenderTree of(Sender sender, DomainName domain, Resolution resolution) {
    SpfRecord record = sender.record();
    Flattener flattener = resolution.flattener();
    boolean live = sender.type() == Sender.Type.INCLUDE;
    Flattened flattened =
        live ? flattener.keepLive(record, domain) : flattener.flatten(record, domain);
    Inventory inventory = resolution.inventory(record, domain);
    if (flattened instanceof Flattened.Broken broken) {
      return live
          ? halfBroken(sender, domain, broken.reason(), inventory, resolution)
          : failed(broken.reason(), inventory);
    }
    Flattened.Exact exact = (Flattened.Exact) flattened;
    LookupCounter counter =
        new LookupCounter(resolution.dns(), resolution.records(), resolution.ignored()::contains);
    try {
      return new SenderTree(
          asReceived(exact.policy(), Optional.empty(), record, domain, inventory, resolution),
          Optional.of(resolution.gate().survey(record, domain, exact.mentioned(), exact.dynamic())),
          exact.warnings(),
          counter.count(record, domain).cost().lookups(),
          Set.copyOf(inventory.includes()));
    } catch (Refusal e) {
      return failed(e.getMessage(), inventory);
    }
  }

  private static SenderTree failed(String reason, Inventory inventory) {
    SenderAnswer failed = new SenderAnswer.Failed(reason, inventory.names());
    return new SenderTree(failed, Optional.empty(), List.of(), 0, inventory.includes());
  }

  /** Receivers follow a live include as far as it works, so it can always be published. */
  private static SenderTree halfBroken(
      Sender sender, DomainName domain, String fault, Inventory inventory, Resolution resolution) {
    Cost counted = resolution.counter().count(sender.record(), domain).cost();
    // A loop counts as ten lookups, but passes nobody new after its first round.
    int lookups =
        Math.max(
            1, Math.min(counted.lookups(), inventory.names().size() + inventory.dynamic().size()));
    Cost cost = new Cost(lookups, counted.voids(), true);
    LiveTerm term = new LiveTerm(sender.directive(), cost, LiveTerm.ASKED);
    AddressSet passed = resolution.passedToday(sender.record(), domain, inventory).addresses();
    SenderPolicy policy = new SenderPolicy(AddressSet.EMPTY, List.of(term), passed);
    SenderAnswer answer =
        asReceived(policy, Optional.of(fault), sender.record(), domain, inventory, resolution);
    return new SenderTree(answer, Optional.empty(), List.of(), lookups, inventory.includes());
  }

  /** Receivers ignore nothing beneath a live term, so the guards must see all that lies there. */
  private static SenderAnswer asReceived(
      SenderPolicy policy,
      Optional<String> fault,
      SpfRecord record,
      DomainName domain,
      Inventory inventory,
      Resolution resolution) {
    List<Directive> live = policy.policy().live();
    if (live.isEmpty() || Collections.disjoint(inventory.includes(), resolution.ignored())) {
      return answered(policy, inventory, fault);
    }
    Resolution whole = resolution.ignoring(Set.of());
    AddressSet behind = policy.behindLive().union(whole.terms(live, domain).behind(live));
    Set<DomainName> unseen = new HashSet<>(resolution.ignored());
    unseen.removeAll(whole.inventory(SpfRecord.of(live), domain).includes());
    Inventory seen = resolution.ignoring(unseen).inventory(record, domain);
    return answered(new SenderPolicy(policy.addresses(), policy.live(), behind), seen, fault);
  }

  private static SenderAnswer.Answered answered(
      SenderPolicy policy, Inventory inventory, Optional<String> fault) {
    Map<Directive, AddressSet> hosts = new LinkedHashMap<>(inventory.hosts());
    hosts.replaceAll(
        (term, addresses) -> addresses.intersect(policy.reach()).minus(inventory.literal()));
    Map<String, Inventory.Presence> names = new HashMap<>(inventory.names());
    if (fault.isEmpty()) {
      names.put(
          SenderAnswer.WHOLE,
          policy.policy().isEmpty() ? Inventory.Presence.EMPTY : Inventory.Presence.ANSWERS);
    }
    Set<String> answering = new HashSet<>(names.keySet());
    answering.removeIf(it -> names.get(it) != Inventory.Presence.ANSWERS);
    return new SenderAnswer.Answered(
        new Reading(
            policy,
            hosts.isEmpty() ? Map.of() : hosts,
            Optional.of(Set.copyOf(inventory.dynamic())),
            Set.copyOf(answering),
            fault.isPresent(),
            !policy.live().isEmpty() && !inventory.dependsOnMessage()),
        Map.copyOf(names),
        fault);
  }
}
