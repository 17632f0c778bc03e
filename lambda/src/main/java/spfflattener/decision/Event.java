package spfflattener.decision;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import spfflattener.budget.Budget;
import spfflattener.chain.ChainNames;
import spfflattener.dns.DomainName;
import spfflattener.flatten.Policy;
import spfflattener.flatten.SenderPolicy;
import spfflattener.net.AddressSet;
import spfflattener.spf.Directive;
import spfflattener.trust.Review;
import spfflattener.verify.Loss;

/**
 * Something that the owner may need to know of a domain's run. Each kind of event is one method
 * below, so a new kind does not compile until the reports have words for it.
 */
@FunctionalInterface
public interface Event {
  void tell(Listener to);

  record Listener(OfSenders senders, OfChain chain, OfAnchor anchor) {}

  /** What stands for a sender while its answer does not. */
  enum Meanwhile {
    KEPT,
    /** It has no good answer on file. */
    NOTHING,
    /** A pin decides the records anyway. */
    PINNED
  }

  /**
   * What is in the records for a sender in trouble.
   *
   * @param followed its terms that receivers evaluate themselves, whatever the program does
   */
  record StandIn(Meanwhile meanwhile, boolean hasAddresses, List<Directive> followed) {}

  /**
   * The verified record to set.
   *
   * @param ready whether the resolvers return the chain, so that it can be set now
   */
  record Advice(DomainName place, String record, boolean ready) {}

  /** The sender is {@link History#INHERITED} for records that were taken over. */
  interface OfSenders {
    void fails(String sender, Review.Fails failure, StandIn standIn);

    void held(String sender, Review.Waits waits, StandIn standIn);

    void approved(String sender, Review.Approved hold);

    void lossBelieved(String sender);

    void remark(String sender, String remark);

    /** An include that the config keeps live, and that has been broken all along. */
    void halfBroken(String sender, String fault);

    void includesDomain(String sender);

    void keptRecently(String sender, AddressSet kept, Instant until);

    void poolKeepsTurning(String sender, Set<Directive> hosts);

    void termOverruns(String sender, Directive term, int lookups);

    /** A live term does harm, but cannot be taken out. */
    void termStays(String sender, Directive term, String harm);

    void pinned(History.Edition policy);

    void pinKeeps(String senderThatLeft);

    void pinWithholds(String sender, Policy added, Policy removed);
  }

  interface OfChain {
    void fitted(Budget budget, Map<String, SenderPolicy> senders, int chainLookups);

    void overBudget(String reason, int lookups);

    void notKept(Policy old);

    void edited(boolean deletedAgain);

    /** Only pools have turned, which the owner has heard of. */
    void routine();

    /** Part of the change waits until cached records have expired. */
    void staged();

    void notInSync();

    /** The resolvers do not return the chain, though its TTLs have passed. */
    void invisible(DomainName first, Instant since, boolean conclusive, Optional<Loss> loss);

    /** The same, where nothing on file says for how long. */
    void unseen(DomainName first);

    /** Records that are published by hand mean something else than the advised ones. */
    void notAsAdvised(DomainName first);

    void underWildcard(DomainName wildcard, DomainName first);

    void moved(String fromHost, String toHost);

    /** A former chain is kept current while something leads to it, and deleted some time after. */
    void former(ChainNames names, Optional<Instant> deleteAt);

    void formerStuck(ChainNames names, String reason, boolean inUse);

    void refused(String reason);

    /** A rollback or its end was not carried out. */
    void commandRefused();

    void providerFailed(String reason);

    void crashed(String exception);

    /** The domain has left the config. */
    void abandoned(List<ChainNames> chains);
  }

  interface OfAnchor {
    void remark(String remark);

    void lost(String finding, String lastGood);

    /** Its cost is taken from memory, as a lookup failed at the anchor itself or beneath it. */
    void uncounted(String finding, boolean itself);

    /** It includes a later record of the chain. */
    void entersLate(DomainName included, DomainName first);

    void advised(String finding, Advice advice);

    void notAdvised(String finding, String reason);

    /** The domain has no record of its own yet, and its first will hide the wildcard's. */
    void underWildcard(DomainName wildcard);
  }
}
