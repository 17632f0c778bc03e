package spfflattener.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import spfflattener.decision.ChainState;
import spfflattener.decision.Command;
import spfflattener.decision.Decide;
import spfflattener.decision.Decision;
import spfflattener.decision.DomainState;
import spfflattener.decision.Observation;
import spfflattener.decision.Outcome;
import spfflattener.rollout.ChainMemory;
import spfflattener.run.Pipeline;
import spfflattener.trust.Approval;
import spfflattener.verify.DomainCheck;

/** Random sequences through the real pipeline. {@code -Dsequences=100000} plays more of them. */
class SequenceSimulationTest {
  private static Stream<String> violations(
      long from, long count, Pipeline.Decider decider, Tally tally) {
    return (System.getProperty("seeds") == null
            ? LongStream.range(from, from + count)
            : Stream.of(System.getProperty("seeds").split(",", -1)).mapToLong(Long::parseLong))
        .parallel()
        .mapToObj(
            seed -> new Sequence(seed, decider, tally).play().map(it -> "seed " + seed + ": " + it))
        .flatMap(Optional::stream);
  }

  @Test
  void everySequenceIsSafeAtEachStepAndRecovers() {
    Tally tally = new Tally();
    List<String> found =
        violations(
                Long.getLong("firstSeed", 0), Long.getLong("sequences", 400), Decide::decide, tally)
            .peek(System.out::println)
            .toList();
    System.out.println(tally);
    assertThat(found).map(it -> it.lines().findFirst().orElseThrow()).isEmpty();
  }

  private static void assertCaught(Pipeline.Decider faulty, String violation) {
    assertThat(
            violations(0, 3000, faulty, new Tally())
                .filter(it -> it.lines().findFirst().orElseThrow().contains(violation))
                .findAny())
        .isPresent();
  }

  private static Observation with(
      Observation seen, DomainCheck check, Optional<Observation.Visible> visible) {
    return new Observation(
        seen.names(),
        seen.settings(),
        seen.senders(),
        seen.anchor(),
        seen.chains(),
        seen.unreadable(),
        seen.sums(),
        visible,
        seen.wildcard(),
        seen.terms(),
        seen.room(),
        seen.gate(),
        check);
  }

  @Test
  void itCatchesAWriteThatNoCheckOfTheWholeDomainHasSeen() {
    assertCaught(
        (state, seen, command, now) ->
            Decide.decide(
                state,
                with(
                    seen,
                    new DomainCheck(seen.check().receivers(), List.of(), Map.of(), seen.terms()),
                    seen.visible()),
                command,
                now),
        ": receivers, ");
  }

  @Test
  void itCatchesARolloutThatForgetsTheCaches() {
    assertCaught(
        (state, seen, command, now) -> {
          List<ChainState> chains =
              state.chains().stream()
                  .map(
                      it ->
                          new ChainState(
                              it.names(),
                              it.host(),
                              new ChainMemory(
                                  it.memory().owned(),
                                  List.of(),
                                  it.memory().target(),
                                  Instant.EPOCH,
                                  it.memory().unconfirmed()),
                              it.layout(),
                              it.ttl(),
                              it.unreported(),
                              it.deleted(),
                              it.retirement()))
                  .toList();
          return Decide.decide(
              new DomainState(
                  state.senders(),
                  state.history(),
                  chains,
                  state.anchor(),
                  state.visibility(),
                  state.custody()),
              seen,
              command,
              now);
        },
        ": caches since ");
  }

  @Test
  void itCatchesAnApprovalThatNobodyGave() {
    assertCaught(
        (state, seen, command, now) ->
            Decide.decide(
                state, seen, command.movesPin() ? command : new Command.Follow(Approval.ALL), now),
        "got what is held");
  }

  @Test
  void itCatchesARunThatDoesNotLookAtTheResolvers() {
    assertCaught(
        (state, seen, command, now) ->
            Decide.decide(state, with(seen, seen.check(), Optional.empty()), command, now),
        "nobody is told");
  }

  @Test
  void itCatchesADomainThatNeverRecovers() {
    assertCaught(
        (state, seen, command, now) ->
            state.history().pinned().isPresent()
                ? Decision.of(Outcome.deferred(seen.domain(), state))
                : Decide.decide(state, seen, command, now),
        "no recovery");
  }
}
