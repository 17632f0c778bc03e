package spfflattener.run;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import spfflattener.chain.ChainMemory;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainRecord;
import spfflattener.chain.PublishedChain;
import spfflattener.chain.RecordWrite;
import spfflattener.chain.Refusal;
import spfflattener.chain.Rollout;
import spfflattener.chain.Step;
import spfflattener.dns.DomainName;
import spfflattener.flatten.Policy;
import spfflattener.provider.Provider;
import spfflattener.report.Action;
import spfflattener.report.DomainReport;
import spfflattener.report.Mode;
import spfflattener.report.Plan;
import spfflattener.storage.DomainState;

/** The modes that compare with the live records: works out a domain's verified next step. */
record Planner(Proposer proposer, Mode mode) {
  sealed interface Planned {}

  /** Nothing is to be written. */
  record Settled(Outcome outcome) implements Planned {}

  /**
   * A step with writes.
   *
   * @param intent the state to store before the first write
   * @param success the outcome if every write succeeds, with its rollout still unconfirmed
   */
  record Writing(Provider.HostedChain hosted, Step step, DomainState intent, Outcome success)
      implements Planned {}

  Planned plan(
      DomainName domain,
      DomainState state,
      Optional<List<String>> sums,
      Provider.HostedChain hosted) {
    ChainNames names = new ChainNames(domain);
    PublishedChain live = new PublishedChain(names, hosted.records());
    boolean takingOver = state.published().isEmpty() && state.unreported().isEmpty();
    return proposer.<Planned>attempt(
        domain,
        state,
        ChainRecord.policyOf(live.records()),
        takingOver,
        selection -> {
          Instant now = proposer.now();
          boolean drifted = hasDrifted(live, state);
          ChainMemory memory =
              drifted
                  ? state.chain().overwritten(sums.orElse(List.of()), live.longestTtl(), now)
                  : state.chain();
          Policy wanted = Policy.ofSenders(selection.senders().values());
          Rollout rollout = new Rollout(live, memory, wanted, now);
          Proposal proposal = proposer.propose(names, selection, rollout.blocked());
          Budget budget = proposal.budget();
          if (budget.anchor().obstacle().isPresent()) {
            throw new Refusal(budget.anchor().obstacle().get());
          }
          Step step =
              rollout.next(
                  new Rollout.Goal(
                      budget.fit(),
                      budget.anchor().chainBudget(),
                      budget.cost(),
                      proposer.config().ttl(),
                      mode == Mode.FORCE_UPDATE));
          proposer.verify(proposal, step.texts());
          boolean repair =
              drifted
                  && ChainRecord.policyOf(ChainRecord.readChain(sums.orElse(List.of()), names))
                      .meansSameAs(proposal.policy());
          return conclude(proposal, live, state, step, hosted, drifted, repair);
        },
        Settled::new);
  }

  /** Whether the records are no longer as this program left them. */
  private static boolean hasDrifted(PublishedChain live, DomainState state) {
    List<String> values =
        IntStream.range(0, live.texts().size())
            .boxed()
            .flatMap(i -> live.valuesAt(i).stream())
            .toList();
    return state.unreported().isEmpty()
        && state
            .published()
            .filter(digest -> !digest.equals(DomainState.digest(values)))
            .isPresent();
  }

  private Planned conclude(
      Proposal proposal,
      PublishedChain live,
      DomainState state,
      Step step,
      Provider.HostedChain hosted,
      boolean drifted,
      boolean repair) {
    // After an interrupted run, the owner has yet to hear of what that run changed.
    List<String> beforeTexts = state.unreported().orElse(live.texts());
    List<ChainRecord> before =
        state.unreported().isPresent()
            ? ChainRecord.readChain(beforeTexts, live.names())
            : live.records();
    List<Plan.Entry> records =
        IntStream.range(0, step.texts().size())
            .mapToObj(
                i -> new Plan.Entry(live.names().at(i), step.ttls().get(i), step.texts().get(i)))
            .toList();
    List<Plan.RecordChange> changes =
        step.writes().stream().map(write -> describe(write, live)).toList();
    Plan plan =
        proposal.plan(before, state.history(), changes, records, step.lookups(), step.pending());
    boolean writes = !changes.isEmpty();
    DomainReport report =
        proposal.report(
            action(plan.changed() || before.isEmpty(), writes, repair),
            plan,
            step.lookups(),
            state.history());
    if (drifted && writes) {
      report =
          report.withWarning(
              "the records were edited or deleted from outside since the last run (drift)");
    }
    DomainState accepted = state.with(proposal.selection().memory()).with(step.memory());
    Outcome success =
        new Outcome(
            report,
            accepted
                .with(proposal.recordedIn(state.history(), before, proposer.now()))
                .written(step.texts()),
            Optional.of(step.texts()));
    return writes && mode != Mode.DRY_RUN
        ? new Writing(hosted, step, accepted.writing(beforeTexts), success)
        : new Settled(success);
  }

  private Action action(boolean changed, boolean writes, boolean repair) {
    if (mode == Mode.DRY_RUN) {
      return changed || (repair && writes) ? Action.CHANGED : Action.UNCHANGED;
    }
    if (repair && writes) {
      return Action.REPAIRED;
    }
    if (changed) {
      return Action.UPDATED;
    }
    return mode == Mode.FORCE_UPDATE ? Action.REWRITTEN : writes ? Action.TIDIED : Action.UNCHANGED;
  }

  private static Plan.RecordChange describe(RecordWrite write, PublishedChain live) {
    List<String> old = live.valuesAt(write.index());
    Plan.RecordChange.Kind kind =
        write.text().isEmpty()
            ? Plan.RecordChange.Kind.DELETE
            : old.isEmpty() ? Plan.RecordChange.Kind.CREATE : Plan.RecordChange.Kind.UPDATE;
    return new Plan.RecordChange(
        kind,
        new Plan.Entry(
            live.names().at(write.index()), write.ttl(), write.text().orElseGet(() -> old.get(0))));
  }
}
