package spfflattener.decision;

import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spfflattener.chain.ChainNames;
import spfflattener.chain.RecordWrite;
import spfflattener.dns.DomainName;
import spfflattener.rollout.Step;
import spfflattener.rollout.Way;

/**
 * What one run does to one chain.
 *
 * @param intent its state before the first write
 * @param after its state once all are accepted; empty if the chain is gone then
 */
record ChainStep(
    ChainView view, Step step, Optional<ChainState> intent, Optional<ChainState> after) {

  static ChainStep of(ChainView view, Step step, Instant now) {
    return new ChainStep(
        view, step, Optional.of(view.intending(step)), Optional.of(view.after(step, now)));
  }

  static ChainStep leaving(ChainView view) {
    return new ChainStep(view, Step.deleting(List.of()), view.state(), view.state());
  }

  /** Removes a chain that nothing leads to any more. */
  static ChainStep deleting(ChainView view) {
    List<RecordWrite> deletions =
        view.owned().stream()
            .map(i -> new RecordWrite(i, Optional.empty(), view.published().ttlAt(i)))
            .toList();
    return new ChainStep(view, Step.deleting(deletions), view.state(), Optional.empty());
  }

  /** Whether it undoes an edit from outside, in a chain that stays. */
  boolean repairs() {
    return view.isEdited() && step.writes() && after.isPresent();
  }

  ChainStep retiring(ChainState.Retirement retirement) {
    UnaryOperator<ChainState> mark = it -> it.retiring(Optional.of(retirement));
    return new ChainStep(view, step, intent.map(mark), after.map(mark));
  }

  /** What happens to the records of a domain's chains, the configured one's first. */
  static Plan.Records plan(List<ChainStep> steps) {
    List<Plan.RecordChange> changes = new ArrayList<>();
    Set<DomainName> later = new LinkedHashSet<>();
    boolean pending = false;
    long unprotected = 0;
    for (ChainStep it : steps) {
      Optional<ChainState.Retirement> retirement = it.after.flatMap(ChainState::retirement);
      it.step.allWrites().forEach(write -> changes.add(it.describe(write)));
      IntStream going = IntStream.range(0, retirement.isPresent() ? it.step.texts().size() : 0);
      Stream.concat(going.boxed(), it.step.laterDeletions().stream())
          .map(it.view.names()::at)
          .forEach(later::add);
      if (it.step.way() == Way.UNPROTECTED) {
        unprotected = Math.max(unprotected, it.view.published().longestTtl());
      }
      pending |=
          it.step.pending() || retirement.flatMap(ChainState.Retirement::deleteAt).isPresent();
    }
    Step first = steps.get(0).step;
    List<Plan.Entry> records = new ArrayList<>();
    for (int i = 0; i < first.texts().size(); i++) {
      DomainName name = steps.get(0).view.names().at(i);
      records.add(new Plan.Entry(name, first.ttls().get(i), first.texts().get(i)));
    }
    return new Plan.Records(records, changes, List.copyOf(later), pending, unprotected);
  }

  private Plan.RecordChange describe(RecordWrite write) {
    List<String> old = view.published().valuesAt(write.index());
    Plan.Edit edit =
        write.text().isEmpty()
            ? Plan.Edit.DELETE
            : old.isEmpty() ? Plan.Edit.CREATE : Plan.Edit.UPDATE;
    String text = write.text().orElseGet(() -> old.get(0));
    return new Plan.RecordChange(
        edit, new Plan.Entry(view.names().at(write.index()), write.ttl(), text));
  }

  /**
   * The decision to take these steps, the configured chain's first.
   *
   * @param before the rest of the state before the writes
   * @param success the outcome, with the rest of the state after them
   */
  static Decision decide(
      List<ChainStep> steps, Observation seen, DomainState before, Outcome success) {
    List<Decision.ChainWrites> writes = new ArrayList<>();
    DomainState intent = before;
    DomainState after = success.state();
    Optional<List<String>> sums = Optional.empty();
    for (ChainStep it : steps) {
      ChainNames names = it.view.names();
      boolean former = !names.equals(seen.names());
      if (it.step.writes() && seen.settings().mode() != Mode.DRY_RUN) {
        writes.add(
            new Decision.ChainWrites(
                names, it.step.tail(), it.step.rest(), it.step.texts().size(), former));
        intent = intent.withChain(names, it.intent);
      }
      after = after.withChain(names, it.after);
      sums = former ? sums : it.after.map(ChainState::layout);
    }
    Outcome outcome =
        new Outcome(seen.domain(), success.action(), success.plan(), success.events(), after, sums);
    return new Decision(writes, intent, outcome);
  }
}
