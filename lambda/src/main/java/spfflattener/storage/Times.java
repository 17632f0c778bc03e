package spfflattener.storage;

import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Stored times are milliseconds since 1970, and absent for one that never comes or is not known.
 */
final class Times {
  private Times() {}

  static @Nullable Long unlessNever(Instant time) {
    return time.equals(Instant.MAX) ? null : time.toEpochMilli();
  }

  static Instant orNever(@Nullable Long millis) {
    return read(millis).orElse(Instant.MAX);
  }

  static Optional<Instant> read(@Nullable Long millis) {
    return Optional.ofNullable(millis).map(Instant::ofEpochMilli);
  }

  static @Nullable Long write(Optional<Instant> time) {
    return time.map(Instant::toEpochMilli).orElse(null);
  }
}
