package spfflattener.trust;

import java.time.Instant;
import java.util.Optional;
import spfflattener.flatten.SenderPolicy;

/** What is made of a sender's answer in this run. */
public record Review(Standing standing, Reason reason) {
  /** Why the sender stands as it does. */
  public sealed interface Reason {}

  public record InOrder() implements Reason {}

  public record Approved(String id, Finding finding) implements Reason {}

  /** A loss that has stood long enough to be believed. */
  public record Outlasted(Finding finding) implements Reason {}

  /** The time is when the hold ends by itself, if it does. */
  public record Waits(Hold hold, Finding finding, Optional<Instant> until) implements Reason {}

  public record Fails(String cause, Instant since, boolean gone) implements Reason {}

  /** What stands for the sender; empty if nothing can. */
  public Optional<SenderPolicy> serving() {
    return standing.accepted().map(Accepted::serving);
  }

  public Review serving(SenderPolicy policy) {
    Optional<Accepted> file = standing.accepted().map(it -> it.serving(policy));
    return new Review(standing.with(file, standing.vanished()).orElseThrow(), reason);
  }

  /** The same answer on file, but failing, unless it fails already or can be approved. */
  public Review failing(String cause, Instant since) {
    return standing instanceof Standing.Trusted
            || (reason instanceof Waits it && it.hold().candidate().halfBroken())
        ? new Review(
            new Standing.Failing(
                standing.accepted(), standing.vanished(), since, standing.openHold()),
            new Fails(cause, since, false))
        : this;
  }
}
