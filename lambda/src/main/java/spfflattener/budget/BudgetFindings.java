package spfflattener.budget;

import static java.util.stream.Collectors.joining;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import spfflattener.chain.ChainNames;
import spfflattener.flatten.Policy;
import spfflattener.flatten.SenderPolicy;
import spfflattener.spf.Directive;
import spfflattener.spf.Limits;
import spfflattener.text.Printable;

/** What each sender takes of a budget, and why there is none. */
public final class BudgetFindings {
  private BudgetFindings() {}

  /** Roughly the lookups that a sender takes: its live terms, and its part of the records. */
  public static double weight(ChainNames names, SenderPolicy sender, Allowance allowance) {
    return liveLookups(sender)
        + new Packer(names, sender.policy()).termBytes()
            / (double) allowance.firmSize().orElse(Fit.LARGEST_SIZE);
  }

  private static int liveLookups(SenderPolicy sender) {
    return sender.live().stream().mapToInt(term -> term.cost().lookups()).sum();
  }

  /** Why the senders do not fit, and what to do. */
  public static String whyNot(
      ChainNames names, Map<String, SenderPolicy> senders, Allowance allowance, LiveTerms today) {
    List<Directive> terms = Policy.ofSenders(senders.values()).live();
    int live = today.allowingFor(senders.values()).costOf(terms).lookups();
    if (allowance.freeNames() < allowance.lookups() - live) {
      return allowance.blocked().get(allowance.freeNames())
          + ", and the chain needs that name. Move or delete that record, or choose other names"
          + " with \"chain_names\"";
    }
    Room room = allowance.room();
    String neighbour =
        room.neighbour().isEmpty()
                || room.firm() >= allowance.anchor().chainBudget(allowance.maxLookups())
            ? ""
            : ", and "
                + room.neighbour().get()
                + ", which includes this domain, leaves the chain only "
                + room.firm();
    return "the policy does not fit "
        + Printable.count(allowance.maxLookups(), "lookup")
        + (allowance.maxLookups() < Limits.MAX_LOOKUPS ? " (max_lookups)" : "")
        + " with records of "
        + allowance.firmSize().orElse(Fit.LARGEST_SIZE)
        + " bytes"
        + (allowance.firmSize().isPresent()
            ? " (max_record_bytes)"
            : ", the most that one reply holds")
        + ": the anchor's own terms take "
        + allowance.anchor().own().lookups()
        + " and live terms "
        + live
        + neighbour
        + ". The costliest senders are "
        + costliest(names, senders, allowance)
        + ". Remove a sender, or move one to a subdomain; spf-flattener usage shows from DMARC"
        + " reports which senders really send";
  }

  private static String costliest(
      ChainNames names, Map<String, SenderPolicy> senders, Allowance allowance) {
    return senders.entrySet().stream()
        .sorted(Comparator.comparingDouble(it -> -weight(names, it.getValue(), allowance)))
        .limit(3)
        .map(it -> it.getKey() + " (" + size(it.getValue()) + ")")
        .collect(joining(", "));
  }

  private static String size(SenderPolicy sender) {
    return Printable.count(sender.addresses().networks().size(), "network")
        + ", "
        + Printable.count(liveLookups(sender), "live lookup");
  }
}
