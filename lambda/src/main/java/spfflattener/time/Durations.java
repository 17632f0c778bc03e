package spfflattener.time;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Durations as users write them: a number with s, m, h or d. */
public final class Durations {
  private static final Pattern FORM = Pattern.compile("([0-9]{1,6}) ?([smhd])");

  private Durations() {}

  public static Optional<Duration> parse(String text) {
    Matcher form = FORM.matcher(text.strip().toLowerCase(Locale.ROOT));
    if (!form.matches()) {
      return Optional.empty();
    }
    ChronoUnit unit =
        List.of(ChronoUnit.SECONDS, ChronoUnit.MINUTES, ChronoUnit.HOURS, ChronoUnit.DAYS)
            .get("smhd".indexOf(form.group(2)));
    return Optional.of(Duration.of(Long.parseLong(form.group(1)), unit));
  }
}
