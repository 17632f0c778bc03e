package spfflattener.decision;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import spfflattener.anchor.Anchor;
import spfflattener.anchor.AnchorDraft;
import spfflattener.budget.LiveTerms;
import spfflattener.budget.Room;
import spfflattener.chain.ChainNames;
import spfflattener.chain.PublishedChain;
import spfflattener.dns.DomainName;
import spfflattener.flatten.Policy;
import spfflattener.net.AddressSet;
import spfflattener.trust.SenderAnswer;
import spfflattener.trust.Thresholds;
import spfflattener.verify.DomainCheck;
import spfflattener.verify.Gate;

/**
 * All that a run has found out about a domain. Deciding asks nothing more of the outside.
 *
 * @param names the chain that the config names
 * @param senders by label, in the config's order
 * @param chains the records of that chain and of former ones; in advisory mode, of the sums
 * @param unreadable why former chains could not be read
 * @param sums the records in the sums
 * @param visible the chain as the resolvers return it; empty if there is none to look for
 * @param wildcard the name whose wildcard is all that makes the domain exist
 * @param gate like the check, holds this run's DNS answers
 */
public record Observation(
    ChainNames names,
    Settings settings,
    Map<String, SenderSighting> senders,
    AnchorSighting anchor,
    Map<ChainNames, ChainSighting> chains,
    Map<ChainNames, String> unreadable,
    Optional<List<String>> sums,
    Optional<Visible> visible,
    Optional<DomainName> wildcard,
    LiveTerms terms,
    Room room,
    Gate gate,
    DomainCheck check) {

  /**
   * What the config and the run's mode say.
   *
   * @param config the config's location
   */
  public record Settings(
      Mode mode,
      Thresholds guards,
      OptionalLong ttl,
      OptionalInt maxRecordBytes,
      int maxLookups,
      String config) {}

  /**
   * One sender.
   *
   * @param reference the checker's survey of it, if it answered without fault
   * @param lookups what it would cost in the anchor
   * @param vetted the addresses that it has, or had lately, from managed domains
   * @param includesDomain whether its tree leads to the sending domain's own record
   */
  public record SenderSighting(
      SenderAnswer answer,
      Optional<Gate.Reference> reference,
      List<String> warnings,
      int lookups,
      AddressSet vetted,
      boolean includesDomain) {}

  /**
   * The domain's own record.
   *
   * @param draft what could replace it, if it does not lead to the chain
   * @param place where it stands, which is not the domain if that is a CNAME
   * @param othersServed whether the resolvers return the managed chains that the draft relies on
   */
  public record AnchorSighting(
      Anchor anchor,
      Optional<AnchorDraft> draft,
      DomainName place,
      long ttl,
      boolean othersServed) {}

  /**
   * The records under a chain's names.
   *
   * @param included the positions that other managed domains include directly
   */
  public record ChainSighting(String host, PublishedChain published, Set<Integer> included) {}

  /**
   * A chain as far as the resolvers return valid records for it.
   *
   * @param whole whether they get to its end
   * @param ttl how much longer they may repeat their last answer
   * @param longestTtl how long they may have kept it in all
   * @param conclusive false if only zone files without the name's zone answer
   */
  public record Visible(
      List<String> texts,
      boolean whole,
      long ttl,
      long longestTtl,
      boolean failed,
      boolean conclusive) {}

  public DomainName domain() {
    return names.domain();
  }

  /** Whom the senders that answer authorise. */
  Policy said() {
    return SenderAnswer.policyOf(senders.values().stream().map(SenderSighting::answer));
  }

  boolean isSwitched() {
    return anchor.anchor().reaches(names);
  }

  boolean isAdvisory() {
    return settings.mode() == Mode.ADVISORY;
  }

  PublishedChain published() {
    return requireNonNull(chains.get(names)).published();
  }
}
