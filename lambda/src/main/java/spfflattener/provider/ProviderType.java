package spfflattener.provider;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * A kind of provider, as the config reader knows it.
 *
 * @param form how the setting {@code provider} is written: a name, and perhaps a colon and more
 * @param keys its other settings
 */
public record ProviderType(String form, List<String> keys, SettingsReader reader) {
  /** The config's settings. A value that a function rejects is reported with its place. */
  public interface Options {
    <T> Optional<T> text(String key, Function<String, T> reader);

    <T> List<T> list(String key, Function<String, T> reader);

    /** Relative to the config. */
    Path path(String typed);
  }

  /** Reads what follows the colon, and the provider's own keys. */
  @FunctionalInterface
  public interface SettingsReader {
    ProviderSettings read(String argument, Options options);
  }

  /** What follows the name, if the text names this type in its form. */
  public Optional<String> argumentIn(String text) {
    int colon = form.indexOf(':') + 1;
    if (colon == 0) {
      return Optional.of("").filter(unused -> form.equalsIgnoreCase(text));
    }
    return text.regionMatches(true, 0, form, 0, colon) && text.length() > colon
        ? Optional.of(text.substring(colon).strip())
        : Optional.empty();
  }
}
