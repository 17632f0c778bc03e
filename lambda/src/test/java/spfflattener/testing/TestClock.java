package spfflattener.testing;

import java.time.Instant;
import spfflattener.time.Timing;

/** A clock that moves only when told to, or when someone sleeps on it. */
public final class TestClock extends ManualClock {
  public Timing timing() {
    return new Timing(this, this::advance, Instant.MAX);
  }
}
