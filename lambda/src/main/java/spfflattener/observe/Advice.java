package spfflattener.observe;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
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
      // The a mechanism means both families, which takes the types a and aaaa.
      List<Sender> both =
          Stream.of(Sender.Type.A, Sender.Type.AAAA)
              .map(it -> new Sender(sender.name(), it))
              .toList();
      if (!both.contains(sender) || senders.containsAll(both)) {
        terms.add(sender.boundTo(domain).directive());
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
      boolean loops = inventory.includes().contains(domain);
      Optional<String> fault = Optional.of("it loops back to " + domain).filter(unused -> loops);
      return Optional.of(new Copies.Found(exact.policy().policy(), fault));
    }
    Optional<String> fault = Optional.of(((Flattened.Broken) flattened).reason());
    Policy passed = apart.passedToday(record, domain, inventory);
    return Optional.of(new Copies.Found(passed, fault)).filter(unused -> !inventory.failed());
  }
}
