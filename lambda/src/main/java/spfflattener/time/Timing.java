package spfflattener.time;

import java.io.InterruptedIOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;

/**
 * A run's clock, its way of waiting, and the time by which it must stop starting work.
 *
 * @param deadline {@link Instant#MAX} if there is none
 */
public record Timing(Clock clock, Sleeper sleeper, Instant deadline) {
  @FunctionalInterface
  public interface Sleeper {
    void sleep(Duration duration) throws InterruptedException;
  }

  public static Timing system(Instant deadline) {
    return new Timing(
        Clock.systemUTC(), duration -> Thread.sleep(duration.toMillis() + 1), deadline);
  }

  public Instant now() {
    return clock.instant();
  }

  public boolean allows(Duration duration) {
    return now().plus(duration).isBefore(deadline);
  }

  public boolean expired() {
    return !allows(Duration.ZERO);
  }

  public void pause(Duration duration) throws InterruptedIOException {
    try {
      if (!duration.isNegative() && !duration.isZero()) {
        sleeper.sleep(duration);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    }
  }
}
