package spfflattener.time;

import java.io.InterruptedIOException;
import java.time.Duration;
import java.time.Instant;

/** Keeps calls within a service's rate: a burst at once, then one each interval. */
public final class Pacer {
  private final Timing timing;
  private final Duration interval;
  private final Duration credit;
  private Instant due = Instant.EPOCH;

  public Pacer(Timing timing, int perSecond, int burst) {
    this.timing = timing;
    this.interval = Duration.ofSeconds(1).dividedBy(perSecond);
    this.credit = interval.multipliedBy(burst - 1L);
  }

  /** Waits until the next call may be made. */
  public void await() throws InterruptedIOException {
    await(1);
  }

  /** The same for a call that counts as several. */
  public synchronized void await(int weight) throws InterruptedIOException {
    Instant now = timing.now();
    due = (due.isBefore(now) ? now : due).plus(interval.multipliedBy(weight));
    timing.pause(Duration.between(now, due.minus(interval).minus(credit)));
  }
}
