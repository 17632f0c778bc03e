package spfflattener.trust;

import java.time.Instant;
import java.util.Optional;
import spfflattener.flatten.SenderPolicy;

/** How far a sender is believed. */
public sealed interface Standing {
  /** Empty if the sender has never given a good answer. */
  Optional<Accepted> accepted();

  Vanished vanished();

  /** The hold that stands, or that stood when the sender began to fail. */
  default Optional<Hold> openHold() {
    return this instanceof Held it ? Optional.of(it.hold()) : Optional.empty();
  }

  record Trusted(Accepted answer, Vanished vanished) implements Standing {
    @Override
    public Optional<Accepted> accepted() {
      return Optional.of(answer);
    }
  }

  record Failing(
      Optional<Accepted> accepted, Vanished vanished, Instant since, Optional<Hold> openHold)
      implements Standing {}

  record Held(Optional<Accepted> accepted, Vanished vanished, Hold hold) implements Standing {}

  /** With an earlier policy as the measure of the next answers. */
  default Standing restoring(SenderPolicy then) {
    return with(accepted().map(it -> Accepted.of(it.good().with(then))), vanished()).orElse(this);
  }

  /** The same trouble with another answer on file; empty if that leaves nothing to remember. */
  default Optional<Standing> with(Optional<Accepted> answer, Vanished gone) {
    if (this instanceof Failing failing) {
      return Optional.of(new Failing(answer, gone, failing.since(), failing.openHold()));
    }
    return this instanceof Held held
        ? Optional.of(new Held(answer, gone, held.hold()))
        : answer.map(it -> new Trusted(it, gone));
  }
}
