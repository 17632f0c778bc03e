package spfflattener.decision;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainRecord;
import spfflattener.flatten.LiveTerm;
import spfflattener.flatten.Policy;
import spfflattener.flatten.SenderPolicy;
import spfflattener.net.AddressSet;
import spfflattener.spf.Directive;
import spfflattener.spf.Mechanism;
import spfflattener.trust.Baseline;

/**
 * A domain's chains.
 *
 * @param current the one that the config names
 * @param formers those that it named before
 * @param baseline what the domain authorises already
 * @param inherited what another tool's records authorise, when they are seen for the first time
 * @param lookups what the chain in use costs, or 0 if there is none
 */
record Chains(
    ChainView current,
    List<ChainView> formers,
    Baseline baseline,
    Optional<SenderPolicy> inherited,
    int lookups) {

  static Chains of(DomainState state, Observation seen) {
    ChainNames names = seen.names();
    boolean advisory = seen.isAdvisory();
    Optional<ChainState> known = state.chain(names).filter(unused -> !advisory);
    ChainView found = ChainView.of(requireNonNull(seen.chains().get(names)), known);
    boolean ours = !advisory && !state.chains().isEmpty() && !found.hasMoved();
    ChainView current = ours || advisory ? found : found.takenOver(seen);
    List<ChainView> formers =
        seen.chains().entrySet().stream()
            .filter(it -> !it.getKey().equals(names))
            .map(it -> ChainView.of(it.getValue(), state.chain(it.getKey())))
            .toList();
    boolean managed = !state.history().editions().isEmpty();
    ChainView inUse = current.isOurs() || formers.isEmpty() ? current : formers.get(0);
    // The records of a former chain that cannot be read are known from the state alone.
    Policy policy =
        ours && !inUse.isOurs()
            ? ChainRecord.policyOf(state.chains().get(0).records())
            : inUse.policy();
    Policy authorised =
        current
            .elsewhere()
            .map(it -> ChainRecord.policyOf(it.records()).union(policy))
            .orElse(policy);
    AddressSet reach =
        authorised.live().stream()
            .filter(seen.terms()::isBroken)
            .map(state.history()::lastBehind)
            .reduce(seen.terms().expanded(authorised).addresses(), AddressSet::union);
    Optional<Policy> published = advisory ? Optional.empty() : Optional.of(authorised);
    Baseline baseline = new Baseline(published, ours, authorised.addresses(), reach, managed);
    boolean takingOver = !(advisory ? managed : ours) && !current.published().records().isEmpty();
    Optional<SenderPolicy> inherited =
        takingOver ? Optional.of(restorable(policy, seen)) : Optional.empty();
    int lookups = seen.terms().lookups(inUse.start().records());
    return new Chains(current, formers, baseline, inherited, lookups);
  }

  /** Of another tool's terms, those that mean the same wherever in a chain they stand. */
  private static SenderPolicy restorable(Policy found, Observation seen) {
    List<Directive> terms =
        found.live().stream()
            .filter(term -> term.passes() && term.mechanism() instanceof Mechanism.Lookup)
            .filter(term -> term.boundTo(seen.domain()).equals(term))
            .toList();
    Function<Directive, LiveTerm> kept =
        it -> new LiveTerm(it, seen.terms().of(it).cost(), "it stood in the previous records");
    return new SenderPolicy(
        found.addresses(), terms.stream().map(kept).toList(), seen.terms().behind(terms));
  }
}
