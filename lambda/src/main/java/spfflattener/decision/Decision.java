package spfflattener.decision;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import spfflattener.chain.ChainNames;
import spfflattener.chain.RecordWrite;

/**
 * What is to happen to a domain.
 *
 * @param writes those of the configured chain first; empty if DNS is left as it is
 * @param intent the state to store before the first write
 * @param success the outcome if every write succeeds, before any is known to be in sync
 */
public record Decision(List<ChainWrites> writes, DomainState intent, Outcome success) {
  /**
   * The writes to one chain.
   *
   * @param tail those that nothing links to yet; they must be in sync before the rest
   * @param length the records that the rest relies on
   * @param former whether the config has given the domain other names since
   */
  public record ChainWrites(
      ChainNames names,
      List<RecordWrite> tail,
      List<RecordWrite> rest,
      int length,
      boolean former) {}

  /** How the writes to one chain ended. */
  public sealed interface WriteResult {}

  public record InSync(Instant at) implements WriteResult {}

  /** The provider took them, but has not said that every name server has them. */
  public record Unconfirmed() implements WriteResult {}

  public record WriteFailed(String reason) implements WriteResult {}

  public record OutOfTime() implements WriteResult {}

  public static Decision of(Outcome outcome) {
    return new Decision(List.of(), outcome.state(), outcome);
  }

  /** The intent of a failed write stays on file, because the write may have happened even so. */
  public Outcome conclude(Map<ChainNames, WriteResult> results) {
    Outcome outcome = success;
    DomainState state = success.state();
    for (ChainWrites chain : writes) {
      ChainNames names = chain.names();
      WriteResult result = results.get(names);
      if (result instanceof InSync inSync) {
        state =
            state.withChain(
                names, state.chain(names).map(it -> it.confirmed(chain.rest(), inSync.at())));
        state = chain.former() ? state : state.with(state.visibility().written(inSync.at()));
      } else if (result instanceof Unconfirmed) {
        outcome = outcome.plus(to -> to.chain().notInSync());
      } else {
        state = state.withChain(names, intent.chain(names));
        // The plan is the configured chain's, unless a former one alone is repaired.
        if (outcome.plan().stream()
            .flatMap(it -> it.records().chain().stream())
            .anyMatch(it -> names.contains(it.name()))) {
          state = state.with(intent.history());
          outcome =
              outcome.without(result instanceof WriteFailed ? Action.SKIPPED : Action.DEFERRED);
        }
        if (result instanceof WriteFailed failed) {
          outcome =
              outcome.plus(
                  chain.former()
                      ? to -> to.chain().formerStuck(names, failed.reason(), true)
                      : to -> to.chain().providerFailed(failed.reason()));
        }
      }
    }
    return outcome.with(state);
  }
}
