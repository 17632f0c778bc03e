package spfflattener.run;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainRecord;
import spfflattener.chain.PublishedRecord;
import spfflattener.chain.Rollout;
import spfflattener.dns.DomainName;
import spfflattener.dns.Question;
import spfflattener.dns.RecordType;
import spfflattener.flatten.Policy;
import spfflattener.report.Action;
import spfflattener.report.DomainReport;
import spfflattener.report.Plan;
import spfflattener.spf.Published;
import spfflattener.storage.DomainState;
import spfflattener.storage.History;

/** Advisory mode: compares a domain with its sums, and never touches DNS. */
record Adviser(Proposer proposer) {
  /** The outcome is supplied later, so that many domains can await DNS together. */
  Supplier<Outcome> advise(DomainName domain, DomainState state, Optional<List<String>> sums) {
    ChainNames names = new ChainNames(domain);
    List<ChainRecord> before = ChainRecord.readChain(sums.orElse(List.of()), names);
    Policy recorded = ChainRecord.policyOf(before);
    return proposer.<Supplier<Outcome>>attempt(
        domain,
        state,
        recorded,
        state.senders().accepted().isEmpty(),
        selection -> {
          Proposal proposal = proposer.propose(names, selection, Collections.emptySortedMap());
          List<String> fresh = ChainRecord.texts(proposal.budget().fit().records(), names);
          proposer.verify(proposal, fresh);
          Advice advice =
              new Advice(proposal, state.with(selection.memory()), before, sums.orElse(List.of()));
          if (sums.isPresent() && recorded.meansSameAs(proposal.policy())) {
            return ready(outcome(advice, Action.UNCHANGED, sums.get(), before));
          }
          if (sums.isEmpty() || proposer.approve()) {
            return ready(
                outcome(advice, Action.RECORDED, fresh, proposal.budget().fit().records()));
          }
          CompletableFuture<List<String>> inDns = published(names, List.of());
          return () -> changed(advice, fresh, inDns.join());
        },
        Adviser::ready);
  }

  private record Advice(
      Proposal proposal, DomainState state, List<ChainRecord> before, List<String> beforeTexts) {}

  private static Supplier<Outcome> ready(Outcome outcome) {
    return () -> outcome;
  }

  private Outcome changed(Advice advice, List<String> fresh, List<String> inDns) {
    Proposal proposal = advice.proposal();
    List<ChainRecord> byHand = ChainRecord.readChain(inDns, proposal.names());
    return !inDns.isEmpty() && ChainRecord.policyOf(byHand).meansSameAs(proposal.policy())
        ? outcome(advice, Action.RECORDED, inDns, byHand)
        : outcome(advice, Action.CHANGED, fresh, proposal.budget().fit().records());
  }

  /** The chain as DNS shows it; empty unless every link leads to one valid record. */
  private CompletableFuture<List<String>> published(ChainNames names, List<String> earlier) {
    int index = earlier.size();
    return proposer
        .resolution()
        .dns()
        .ask(new Question(names.at(index), RecordType.TXT))
        .thenCompose(
            answer -> {
              if (!(Published.of(answer) instanceof Published.Present present)) {
                return CompletableFuture.completedFuture(List.of());
              }
              List<String> texts =
                  Stream.concat(earlier.stream(), Stream.of(present.text())).toList();
              return ChainRecord.read(present.text(), names, index).links()
                  ? published(names, texts)
                  : CompletableFuture.completedFuture(texts);
            });
  }

  private Outcome outcome(
      Advice advice, Action action, List<String> texts, List<ChainRecord> chain) {
    Proposal proposal = advice.proposal();
    History history = advice.state().history();
    List<String> old = advice.beforeTexts();
    long ttl = proposer.config().ttl().orElse(PublishedRecord.DEFAULT_TTL);
    List<Plan.Entry> records = new ArrayList<>();
    List<Plan.RecordChange> changes = new ArrayList<>();
    for (int i = 0; i < Math.max(texts.size(), old.size()); i++) {
      Plan.Entry entry =
          new Plan.Entry(proposal.names().at(i), ttl, (i < texts.size() ? texts : old).get(i));
      if (i >= texts.size()) {
        changes.add(new Plan.RecordChange(Plan.RecordChange.Kind.DELETE, entry));
        continue;
      }
      records.add(entry);
      if (i >= old.size() || !old.get(i).equals(entry.text())) {
        changes.add(
            new Plan.RecordChange(
                i < old.size() ? Plan.RecordChange.Kind.UPDATE : Plan.RecordChange.Kind.CREATE,
                entry));
      }
    }
    int lookups = Rollout.lookups(chain, proposal.budget().cost());
    DomainReport report =
        proposal.report(
            action,
            proposal.plan(advice.before(), history, changes, records, lookups, false),
            lookups,
            history);
    return action == Action.CHANGED
        ? new Outcome(report, advice.state(), Optional.empty())
        : new Outcome(
            report,
            advice.state().with(proposal.recordedIn(history, advice.before(), proposer.now())),
            Optional.of(texts));
  }
}
