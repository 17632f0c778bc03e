package spfflattener.run;

import static java.util.stream.Collectors.toSet;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import spfflattener.chain.ChainNames;
import spfflattener.chain.RecordWrite;
import spfflattener.decision.Decision;
import spfflattener.dns.DomainName;
import spfflattener.provider.Provider;
import spfflattener.text.Printable;
import spfflattener.time.Timing;

/**
 * Writes many chains in two rounds: new tail records, then everything else. All of them wait for
 * the name servers together, so a fleet waits about as long as one domain.
 */
final class Rounds {
  /** Route53 is usually in sync within a minute. */
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  private static final Duration LONGEST_PAUSE = Duration.ofSeconds(5);

  private final Account account;
  private final Timing timing;
  private final Consumer<String> progress;
  private final BiConsumer<DomainName, String> remarks;
  private final Map<ChainNames, Decision.WriteResult> results = new HashMap<>();

  private record Sent(Decision.ChainWrites chain, Provider.Propagation propagation) {}

  private record Awaited(Decision.ChainWrites chain, Optional<Instant> inSync) {}

  Rounds(
      Account account,
      Timing timing,
      Consumer<String> progress,
      BiConsumer<DomainName, String> remarks) {
    this.account = account;
    this.remarks = remarks;
    this.timing = timing;
    this.progress = progress;
  }

  Map<ChainNames, Decision.WriteResult> write(List<Decision.ChainWrites> chains) {
    List<Decision.ChainWrites> linkable =
        new ArrayList<>(chains.stream().filter(it -> it.tail().isEmpty()).toList());
    for (Awaited tail :
        await(send(chains.stream().filter(it -> !it.tail().isEmpty()).toList(), true))) {
      if (tail.inSync().isPresent() && waitedUntil(tail.inSync().get())) {
        linkable.add(tail.chain());
      } else {
        results.put(
            tail.chain().names(),
            timing.expired()
                ? new Decision.OutOfTime()
                : new Decision.WriteFailed(
                    "new records were not in sync after "
                        + PATIENCE.toMinutes()
                        + " minutes, so nothing links to them yet; the next run carries on"));
      }
    }
    for (Awaited written : await(send(linkable, false))) {
      results.put(
          written.chain().names(),
          written
              .inSync()
              .<Decision.WriteResult>map(Decision.InSync::new)
              .orElse(new Decision.Unconfirmed()));
    }
    return results;
  }

  private boolean waitedUntil(Instant time) {
    try {
      timing.pause(Duration.between(timing.now(), time));
      return true;
    } catch (InterruptedIOException e) {
      return false;
    }
  }

  private List<Sent> send(List<Decision.ChainWrites> chains, boolean tail) {
    List<Sent> sent = new ArrayList<>();
    for (Decision.ChainWrites chain : chains) {
      boolean begun = !tail && !chain.tail().isEmpty();
      if (begun ? timing.expired() : timing.windingDown()) {
        results.put(chain.names(), new Decision.OutOfTime());
        continue;
      }
      progress.accept("writing " + chain.names().domain());
      Set<Integer> reliesOn =
          IntStream.range(0, tail ? 0 : chain.length()).boxed().collect(toSet());
      List<RecordWrite> writes = tail ? chain.tail() : chain.rest();
      try {
        sent.add(
            new Sent(
                chain,
                writes.isEmpty()
                    ? () -> Optional.of(timing.now())
                    : account.write(chain.names(), writes, reliesOn)));
      } catch (IOException e) {
        results.put(chain.names(), new Decision.WriteFailed(Printable.cause(e)));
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
        awaited.add(new Awaited(change.chain(), poll(change, giveUp)));
        change
            .propagation()
            .remarks()
            .forEach(it -> remarks.accept(change.chain().names().domain(), it));
      } catch (IOException e) {
        results.put(change.chain().names(), new Decision.WriteFailed(Printable.cause(e)));
      }
    }
    return awaited;
  }

  private Optional<Instant> poll(Sent change, Instant giveUp) throws IOException {
    Duration pause = Duration.ofMillis(500);
    while (!timing.expired()) {
      Optional<Instant> inSync = account.call(change.propagation()::inSyncAt);
      if (inSync.isPresent() || timing.now().isAfter(giveUp)) {
        return inSync;
      }
      progress.accept("waiting for the name servers of " + change.chain().names().domain());
      timing.pause(pause);
      pause = Collections.min(List.of(pause.multipliedBy(2), LONGEST_PAUSE));
    }
    return Optional.empty();
  }
}
