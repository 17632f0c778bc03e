package spfflattener.decision;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import spfflattener.budget.Budget;
import spfflattener.budget.BudgetFindings;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainRecord;
import spfflattener.chain.Refusal;
import spfflattener.flatten.Policy;
import spfflattener.flatten.SenderPolicy;
import spfflattener.spf.Directive;
import spfflattener.spf.Limits;

/**
 * The senders as they fit the lookups, with their budget.
 *
 * @param notKept old addresses that had to make room
 */
record Fitted(Senders senders, Budget budget, Fitting fitting, Policy notKept) {
  Policy policy() {
    return budget.policy();
  }

  /** The gate: passes silently only if the texts mean what the senders say. */
  void verify(ChainNames names, List<String> texts) throws Refusal {
    fitting.seen().gate().verify(names, texts, policy(), senders.references(), budget.broken());
  }

  /** What there is to tell of the senders and the budget, once the given chain stands. */
  List<Event> events(List<ChainRecord> chain) {
    int chainLookups = budget.terms().lookups(chain);
    Map<String, SenderPolicy> serving = senders.serving();
    List<Event> events = new ArrayList<>();
    events.add(to -> to.chain().fitted(budget, serving, chainLookups));
    events.addAll(new SenderEvents(senders).all());
    if (!notKept.isEmpty()) {
      events.add(to -> to.chain().notKept(notKept));
    }
    int total = budget.total();
    // A broken term counts as ten lookups if it loops, and is told of as its sender's fault.
    boolean blamed =
        budget.broken().stream().anyMatch(it -> budget.terms().lookups(it) >= Limits.MAX_LOOKUPS);
    for (Directive term : fitting.suspects(policy().live())) {
      Predicate<String> has = it -> requireNonNull(serving.get(it)).policy().live().contains(term);
      String label = serving.keySet().stream().filter(has).findFirst().orElseThrow();
      Optional<String> harm = fitting.harm(term, policy());
      int lookups = budget.terms().lookups(term);
      int excess = total - Limits.MAX_LOOKUPS;
      boolean overruns = !budget.terms().isBroken(term) && excess > 0 && excess < lookups;
      if (harm.isPresent()) {
        events.add(to -> to.senders().termStays(label, term, harm.get()));
      } else if (overruns) {
        events.add(to -> to.senders().termOverruns(label, term, lookups));
      }
      blamed |= overruns;
    }
    if (budget.over() && !blamed) {
      String reason =
          BudgetFindings.whyNot(fitting.names(), serving, budget.allowance(), budget.terms());
      events.add(to -> to.chain().overBudget(reason, total));
    }
    return events;
  }

  Plan plan(List<ChainRecord> before, List<ChainRecord> after, Plan.Records records) {
    History history = senders.situation().history();
    return new Changes(fitting.seen(), history, budget.allowance().anchor(), budget.terms())
        .plan(senders.serving(), before, after, records);
  }

  /** The state with the senders' new standings and, for records taken over, a way back to them. */
  DomainState accepted() {
    Situation situation = senders.situation();
    Function<SenderPolicy, History> noted =
        old -> situation.history().with(Map.of(History.INHERITED, old), false, situation.now());
    History history = situation.chains().inherited().map(noted).orElse(situation.history());
    return situation.state().withSenders(senders.standings()).with(history);
  }

  /** The state with the policy in its history. */
  DomainState recorded(DomainState state) {
    Instant now = senders.situation().now();
    return senders.isPinned()
        ? state
        : state.with(state.history().with(senders.serving(), senders.onlyPoolsTurned(), now));
  }
}
