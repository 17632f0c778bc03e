package spfflattener.run;

import static java.util.Objects.requireNonNull;

import java.time.Clock;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.function.Function;
import spfflattener.chain.Anchor;
import spfflattener.chain.ChainNames;
import spfflattener.chain.Refusal;
import spfflattener.config.Config;
import spfflattener.config.Sender;
import spfflattener.dns.DomainName;
import spfflattener.flatten.Policy;
import spfflattener.report.Problem;
import spfflattener.spf.Directive;
import spfflattener.spf.Mechanism;
import spfflattener.storage.DomainState;
import spfflattener.storage.SenderMemory;

/** The steps that every mode shares: select, fit, and verify. Safe for concurrent use. */
record Proposer(Config config, Resolution resolution, boolean approve, Clock clock) {
  /** The mode's own part of the work. */
  @FunctionalInterface
  interface Planning<T> {
    T plan(Selection selection) throws Refusal;
  }

  Instant now() {
    return clock.instant().truncatedTo(ChronoUnit.MILLIS);
  }

  /** Plans a domain, or says why it is left alone; one domain's trouble never stops the others. */
  <T> T attempt(
      DomainName domain,
      DomainState state,
      Policy chain,
      boolean takingOver,
      Planning<T> planning,
      Function<Outcome, T> leftAlone) {
    List<Problem> problems = new ArrayList<>();
    DomainState next = state;
    try {
      Selection selection =
          new Selector(resolution, new Guards(config.guards()), domain, state, approve, now())
              .select(senders(domain), chain, takingOver);
      problems.addAll(selection.problems());
      // No new answer is accepted unless it gets as far as a plan, and no suspicion is lifted.
      Map<String, SenderMemory.Outage> outages = new LinkedHashMap<>(state.senders().outages());
      outages.values().removeIf(outage -> !outage.vanished());
      outages.putAll(selection.memory().outages());
      next = state.with(new SenderMemory(state.senders().accepted(), outages));
      if (selection.complete()) {
        return planning.plan(selection);
      }
    } catch (Refusal e) {
      problems.add(Problem.error("refusal", e.getMessage()));
    } catch (RuntimeException e) {
      problems.add(Problem.error("internal", "internal error, please report it: " + e));
    }
    return leftAlone.apply(Outcome.leftAlone(domain, next, problems));
  }

  Proposal propose(ChainNames names, Selection selection, SortedMap<Integer, String> blocked)
      throws Refusal {
    Anchor anchor =
        Anchor.inspect(
            names, resolution.dns(), resolution.records(), term -> isCovered(term, names.domain()));
    return new Proposal(
        names,
        selection,
        Budget.of(
            names,
            selection.senders(),
            anchor,
            resolution.counter(),
            config.maxRecordBytes(),
            blocked));
  }

  void verify(Proposal proposal, List<String> texts) throws Refusal {
    resolution
        .gate()
        .verify(proposal.names(), texts, proposal.policy(), proposal.selection().references());
  }

  /** Whether the chain makes a term of the anchor needless. */
  private boolean isCovered(Directive term, DomainName domain) {
    Directive bound =
        term.mechanism() instanceof Mechanism.Lookup lookup
            ? new Directive(
                term.qualifier(),
                lookup.withTarget(lookup.target().bind(domain).orElse(lookup.target())))
            : term;
    long senders =
        senders(domain).stream()
            .filter(sender -> sender.boundTo(domain).directive().equals(bound))
            .count();
    // The a mechanism means both families, which takes the types a and aaaa.
    return senders >= (term.mechanism() instanceof Mechanism.A ? 2 : 1);
  }

  private List<Sender> senders(DomainName domain) {
    return requireNonNull(config.domains().get(domain));
  }
}
