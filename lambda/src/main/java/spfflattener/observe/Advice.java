package spfflattener.observe;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import spfflattener.anchor.AnchorDraft;
import spfflattener.anchor.Copies;
import spfflattener.chain.ChainNames;
import spfflattener.config.Sender;
import spfflattener.dns.DomainName;
import spfflattener.flatten.Flattened;
import spfflattener.flatten.Inventory;
import spfflattener.flatten.Policy;
import spfflattener.spf.Directive;
import spfflattener.spf.SpfRecord;
import spfflattener.trust.SenderAnswer;

/**
 * Drafts the anchor for a config's senders, the same way for a run, {@code init} and {@code
 * explain}.
 */
public final class Advice {
  private Advice() {}

  /** The chain takes the place of the senders' terms, and of the domain's former chains. */
  public static AnchorDraft draft(
      ChainNames names, List<ChainNames> formers, List<Sender> senders, Resolution resolution) {
    DomainName domain = names.domain();
    Set<Directive> terms = new HashSet<>();

    for (Sender sender : senders) {
      Sender bound = sender.boundTo(domain);

      // The a mechanism means both families, which takes the types a and aaaa.
      boolean half = sender.type() == Sender.Type.A || sender.type() == Sender.Type.AAAA;
      if (!half
          || senders.containsAll(
              List.of(
                  new Sender(sender.name(), Sender.Type.A),
                  new Sender(sender.name(), Sender.Type.AAAA)))) {
        terms.add(bound.directive());
      }
    }
    formers.forEach(former -> terms.add(former.entry()));
    Policy policy =
        SenderAnswer.policyOf(senders.stream().map(it -> resolution.tree(it, domain).answer()));
    AnchorDraft.Contents contents =
        new AnchorDraft.Contents(terms, policy, include -> found(include, domain, resolution));
    return AnchorDraft.of(names, contents, resolution.dns(), resolution.records());
  }

  /**
   * What an include in a domain's record passes today, apart from what it passes only by looping
   * back to that record. Empty if a lookup failed, since nobody knows what that hides.
   */
  public static Optional<Copies.Found> found(
      Directive include, DomainName domain, Resolution resolution) {
    SpfRecord record = SpfRecord.of(List.of(include));
    Resolution apart = resolution.ignoring(Set.of(domain));
    Inventory inventory = apart.inventory(record, domain);
    Flattened flattened = apart.flattener().flatten(record, domain);
    if (flattened instanceof Flattened.Exact exact) {
      return Optional.of(
          new Copies.Found(
              exact.policy().policy(),
              Optional.of("it loops back to " + domain)
                  .filter(unused -> inventory.includes().contains(domain))));
    }
    Policy passed =
        new Policy(apart.passedToday(record, domain, inventory), List.copyOf(inventory.dynamic()));
    return inventory.failed()
        ? Optional.empty()
        : Optional.of(
            new Copies.Found(passed, Optional.of(((Flattened.Broken) flattened).reason())));
  }
}
