package spfflattener.run;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import spfflattener.chain.RecordWrite;
import spfflattener.chain.Step;
import spfflattener.provider.Provider;
import spfflattener.report.Action;
import spfflattener.report.Problem;
import spfflattener.text.Printable;
import spfflattener.time.Timing;

/**
 * Carries out the steps of many domains in two rounds: new tail records, then everything else. All
 * the domains wait for the name servers together, so a fleet waits about as long as one domain.
 */
final class Applier {
  /** Route53 is usually in sync within a minute. */
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  private static final Duration LONGEST_PAUSE = Duration.ofSeconds(5);

  private final Timing timing;
  private final Consumer<String> progress;
  private final List<Outcome> outcomes = new ArrayList<>();

  private record Sent(Planner.Writing plan, Provider.Propagation propagation) {}

  private record Awaited(Planner.Writing plan, Optional<Instant> inSync) {}

  Applier(Timing timing, Consumer<String> progress) {
    this.timing = timing;
    this.progress = progress;
  }

  List<Outcome> apply(List<Planner.Writing> plans) throws InterruptedIOException {
    List<Planner.Writing> linkable =
        new ArrayList<>(plans.stream().filter(plan -> plan.step().tail().isEmpty()).toList());
    for (Awaited tail :
        await(send(plans.stream().filter(plan -> !plan.step().tail().isEmpty()).toList(), true))) {
      if (tail.inSync().isPresent()) {
        timing.pause(Duration.between(timing.now(), tail.inSync().get()));
        linkable.add(tail.plan());
      } else if (timing.expired()) {
        abandon(tail.plan(), Action.DEFERRED, List.of());
      } else {
        fail(
            tail.plan(),
            "new records were not in sync after "
                + PATIENCE.toMinutes()
                + " minutes, so nothing links to them yet; the next run carries on");
      }
    }
    for (Awaited written : await(send(linkable, false))) {
      Outcome success = written.plan().success();
      outcomes.add(
          written.inSync().isPresent()
              ? new Outcome(
                  success.report(),
                  success.state().with(success.state().chain().confirmed(written.inSync().get())),
                  success.records())
              : new Outcome(
                  success
                      .report()
                      .withWarning(
                          "the change was accepted but is not in sync yet; the next run confirms"
                              + " it"),
                  success.state(),
                  success.records()));
    }
    return outcomes;
  }

  private List<Sent> send(List<Planner.Writing> plans, boolean tail) {
    List<Sent> sent = new ArrayList<>();
    for (Planner.Writing plan : plans) {
      Step step = plan.step();
      if (timing.expired()) {
        abandon(plan, Action.DEFERRED, List.of());
        continue;
      }
      progress.accept("writing " + plan.success().report().domain());
      try {
        Set<Integer> reliesOn =
            tail
                ? Set.of()
                : IntStream.range(0, step.texts().size()).boxed().collect(Collectors.toSet());
        List<RecordWrite> writes = tail ? step.tail() : step.rest();
        sent.add(
            new Sent(
                plan,
                writes.isEmpty()
                    ? () -> Optional.of(timing.now())
                    : plan.hosted().write(writes, reliesOn)));
      } catch (IOException e) {
        fail(plan, Printable.cause(e));
      }
    }
    return sent;
  }

  /**
   * Polls in order of writing: while the oldest change is pending, asking after others is waste.
   */
  private List<Awaited> await(List<Sent> sent) {
    List<Awaited> awaited = new ArrayList<>();
    Instant giveUp = timing.now().plus(PATIENCE);
    for (Sent change : sent) {
      try {
        Optional<Instant> inSync = poll(change, giveUp);
        awaited.add(new Awaited(change.plan(), inSync));
      } catch (IOException e) {
        fail(change.plan(), Printable.cause(e));
      }
    }
    return awaited;
  }

  private Optional<Instant> poll(Sent change, Instant giveUp) throws IOException {
    Duration pause = Duration.ofMillis(500);
    while (!timing.expired()) {
      Optional<Instant> inSync = change.propagation().inSyncAt();
      if (inSync.isPresent() || timing.now().isAfter(giveUp)) {
        return inSync;
      }
      progress.accept(
          "waiting for the name servers of " + change.plan().success().report().domain());
      timing.pause(pause);
      pause = Collections.min(List.of(pause.multipliedBy(2), LONGEST_PAUSE));
    }
    return Optional.empty();
  }

  private void fail(Planner.Writing plan, String reason) {
    abandon(plan, Action.SKIPPED, List.of(Problem.error("provider", reason)));
  }

  /** The intent stays on file, because a write that reported failure may still have happened. */
  private void abandon(Planner.Writing plan, Action action, List<Problem> problems) {
    outcomes.add(
        new Outcome(
            plan.success().report().abandoned(action, problems), plan.intent(), Optional.empty()));
  }
}
