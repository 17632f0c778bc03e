package spfflattener.config;

import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import spfflattener.provider.ProviderSettings;

/**
 * What a config does not say about itself.
 *
 * @param name what messages call it
 * @param location what the state knows it by
 * @param base what its {@code file:} paths are relative to
 * @param providers what the place where it runs makes of each provider
 */
public record ConfigSource(
    String name, String location, Path base, UnaryOperator<ProviderSettings> providers) {

  public static ConfigSource of(String name, Path base) {
    return new ConfigSource(name, name, base, UnaryOperator.identity());
  }

  /** The state knows a file by its whole path, however it was named. */
  public static ConfigSource of(Path file) {
    return of(file.toString(), ConfigReader.directoryOf(file))
        .at(file.toAbsolutePath().normalize().toString());
  }

  public ConfigSource at(String other) {
    return new ConfigSource(name, other, base, providers);
  }

  /** In the Lambda, where the stack may give more ids of Route53 zones. */
  public ConfigSource deployed(List<String> hostedZoneIds) {
    return new ConfigSource(name, location, base, it -> it.deployed(hostedZoneIds));
  }
}
