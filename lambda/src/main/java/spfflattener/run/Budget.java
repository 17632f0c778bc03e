package spfflattener.run;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.SortedMap;
import java.util.function.ToIntFunction;
import spfflattener.chain.Anchor;
import spfflattener.chain.ChainNames;
import spfflattener.chain.Fit;
import spfflattener.chain.Packer;
import spfflattener.chain.Refusal;
import spfflattener.flatten.Cost;
import spfflattener.flatten.LookupCounter;
import spfflattener.flatten.Policy;
import spfflattener.flatten.SenderPolicy;
import spfflattener.net.AddressSet;
import spfflattener.spf.Directive;
import spfflattener.spf.Limits;
import spfflattener.text.Printable;

/**
 * A domain's policy fitted into ten lookups.
 *
 * @param cost what a live term costs a receiver today
 */
record Budget(Fit fit, Anchor anchor, ToIntFunction<Directive> cost, List<String> warnings) {
  private static final AddressSet PRIVATE =
      AddressSet.parse(
          "10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 169.254.0.0/16 172.16.0.0/12 192.168.0.0/16 ::1"
              + " fc00::/7 fe80::/10");

  /** Fits the senders into a chain that must end before any blocked name. */
  static Budget of(
      ChainNames names,
      Map<String, SenderPolicy> senders,
      Anchor anchor,
      LookupCounter counter,
      OptionalInt firmSize,
      SortedMap<Integer, String> blocked)
      throws Refusal {
    Map<Directive, Cost> costs = new HashMap<>();
    List<AddressSet> sets = new ArrayList<>();
    for (SenderPolicy sender : senders.values()) {
      sets.add(sender.addresses());
      // A stored term may have grown since; one that is broken for now may come back.
      sender
          .live()
          .forEach(
              term ->
                  costs.merge(
                      term.directive(),
                      term.cost().max(counter.count(term.directive(), names.domain()).cost()),
                      Cost::max));
    }
    // A term that can end the check with an error would hide those after it.
    List<Directive> live =
        costs.entrySet().stream()
            .sorted(
                Comparator.comparing((Map.Entry<Directive, Cost> it) -> it.getValue().mayError())
                    .thenComparing(it -> it.getKey().toString()))
            .map(Map.Entry::getKey)
            .toList();
    Policy policy = new Policy(AddressSet.unionOf(sets), live);
    Cost liveCost = costs.values().stream().reduce(Cost.FREE, Cost::plus);
    int free = blocked.isEmpty() ? ChainNames.COUNT : blocked.firstKey();
    for (Anchor assumed :
        anchor.bypass().isPresent() ? List.of(anchor, anchor.stripped()) : List.of(anchor)) {
      Optional<Fit> fit =
          Fit.find(
              names, policy, Math.min(free, assumed.chainBudget() - liveCost.lookups()), firmSize);
      if (fit.isPresent()) {
        List<String> warnings = new ArrayList<>(assumed.warnings());
        blocked
            .values()
            .forEach(
                reason ->
                    warnings.add(reason + "; it is left alone, and the chain cannot grow past it"));
        warnings.addAll(
            warnings(fit.get(), firmSize, assumed.own().plus(liveCost), costs, senders));
        return new Budget(
            fit.get(),
            assumed,
            term ->
                (costs.containsKey(term)
                        ? costs.get(term)
                        : counter.count(term, names.domain()).cost())
                    .lookups(),
            warnings);
      }
    }
    if (free < anchor.chainBudget() - liveCost.lookups()) {
      throw new Refusal(
          blocked.get(free) + ", and the chain needs that name. Move or delete that record");
    }
    throw new Refusal(tooCostly(names, senders, anchor, liveCost, firmSize));
  }

  private static List<String> warnings(
      Fit fit,
      OptionalInt firmSize,
      Cost total,
      Map<Directive, Cost> costs,
      Map<String, SenderPolicy> senders) {
    List<String> warnings = new ArrayList<>();
    if (firmSize.isEmpty() && fit.size() > Fit.DEFAULT_SIZE) {
      warnings.add(
          "to fit ten lookups, records may grow to "
              + fit.size()
              + " bytes, past the usual "
              + Fit.DEFAULT_SIZE
              + "; receivers then need EDNS or TCP");
    }
    if (total.voids() > Limits.MAX_VOID_LOOKUPS) {
      warnings.add(
          total.voids()
              + " lookups may be void (find nothing), and receivers may give permerror after "
              + Limits.MAX_VOID_LOOKUPS
              + "; mail that depends on a later live term can fail");
    }
    if (costs.values().stream().filter(Cost::mayError).count() > 1) {
      warnings.add(
          "several live includes can end in permerror, and an error in one hides those after it");
    }
    if (!PRIVATE.intersect(fit.policy().addresses()).isEmpty()) {
      senders.forEach(
          (label, sender) -> {
            AddressSet found = PRIVATE.intersect(sender.addresses());
            if (!found.isEmpty()) {
              warnings.add(
                  "sender "
                      + label
                      + " authorises private addresses, which anyone can use inside a receiver's"
                      + " network: "
                      + found);
            }
          });
    }
    return warnings;
  }

  private static String tooCostly(
      ChainNames names,
      Map<String, SenderPolicy> senders,
      Anchor anchor,
      Cost live,
      OptionalInt firmSize) {
    int size = firmSize.orElse(Fit.LARGEST_SIZE);
    record Share(String sender, int networks, int liveLookups, double weight) {}
    List<Share> shares = new ArrayList<>();
    senders.forEach(
        (label, sender) -> {
          int lookups = sender.live().stream().mapToInt(term -> term.cost().lookups()).sum();
          shares.add(
              new Share(
                  label,
                  sender.addresses().networks().size(),
                  lookups,
                  lookups + new Packer(names, sender.policy()).termBytes() / (double) size));
        });
    String costliest =
        shares.stream()
            .sorted(Comparator.comparingDouble(Share::weight).reversed())
            .limit(3)
            .map(
                it ->
                    it.sender()
                        + " ("
                        + Printable.count(it.networks(), "network")
                        + ", "
                        + Printable.count(it.liveLookups(), "live lookup")
                        + ")")
            .collect(joining(", "));
    return "the policy does not fit "
        + Limits.MAX_LOOKUPS
        + " lookups with records of "
        + size
        + " bytes"
        + (firmSize.isPresent() ? " (max_record_bytes)" : ", the most that one reply holds")
        + ": the anchor's own terms take "
        + anchor.own().lookups()
        + " and live terms "
        + live.lookups()
        + ". The costliest senders are "
        + costliest
        + ". Remove a sender, or move one to a subdomain";
  }

  /** The warnings for a chain that costs the given lookups. */
  List<String> warningsAt(int chainLookups) {
    int total = anchor.total(chainLookups);
    List<String> all = new ArrayList<>(warnings);
    if (total >= Limits.MAX_LOOKUPS - 1) {
      all.add(
          total
              + " of "
              + Limits.MAX_LOOKUPS
              + " lookups are used; "
              + (total > Limits.MAX_LOOKUPS
                  ? "receivers give up before the end"
                  : "there is little room left"));
    }
    return all;
  }
}
