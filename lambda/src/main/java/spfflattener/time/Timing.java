package spfflattener.time;

import java.io.InterruptedIOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.function.BooleanSupplier;

/**
 * A run's clock, its way of waiting, and the time by which it must stop starting work.
 *
 * @param deadline {@link Instant#MAX} if there is none
 * @param stopped whether the process has been told to stop
 */
public record Timing(Clock clock, Sleeper sleeper, Instant deadline, BooleanSupplier stopped) {
  @FunctionalInterface
  public interface Sleeper {
    void sleep(Duration duration) throws InterruptedException;
  }

  public Timing(Clock clock, Sleeper sleeper, Instant deadline) {
    this(clock, sleeper, deadline, () -> false);
  }

  public static Timing system(Instant deadline) {
    return new Timing(
        Clock.systemUTC(), duration -> Thread.sleep(duration.toMillis() + 1), deadline);
  }

  public Timing stoppedWhen(BooleanSupplier told) {
    return new Timing(clock, sleeper, deadline, told);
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

  /** Whether to begin nothing new. What is begun may go on until the time has expired. */
  public boolean windingDown() {
    return stopped.getAsBoolean() || expired();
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
