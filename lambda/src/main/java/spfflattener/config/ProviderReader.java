package spfflattener.config;

import static java.util.stream.Collectors.joining;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import spfflattener.json.Json;
import spfflattener.provider.ProviderSettings;
import spfflattener.provider.ProviderType;
import spfflattener.provider.cloudflare.CloudflareSettings;
import spfflattener.provider.file.FileSettings;
import spfflattener.provider.rfc2136.Rfc2136Settings;
import spfflattener.provider.route53.Route53Settings;
import spfflattener.provider.unstated.UnstatedSettings;
import spfflattener.text.Printable;

/** Reads the settings that choose and address the DNS provider. */
final class ProviderReader {
  /** Every provider is registered here, and nowhere else. */
  private static final List<ProviderType> TYPES =
      List.of(
          Route53Settings.TYPE, CloudflareSettings.TYPE, Rfc2136Settings.TYPE, FileSettings.TYPE);

  private ProviderReader() {}

  static List<String> keys() {
    return Stream.concat(
            Stream.of("provider"), TYPES.stream().flatMap(type -> type.keys().stream()))
        .toList();
  }

  static ProviderSettings read(Section root, Path base, Findings findings) {
    ProviderType.Options options = new RootOptions(root, base);
    Optional<Json> zone = root.find("cf_zone");
    if (root.find("provider").isEmpty()) {
      return zone.isPresent()
          ? CloudflareSettings.read(options)
          : new UnstatedSettings(Route53Settings.read(options), CloudflareSettings.read(options));
    }
    Optional<ProviderSettings> chosen = root.text("provider", text -> named(text, options));
    if (zone.isPresent() && chosen.filter(Route53Settings.class::isInstance).isPresent()) {
      findings.problem(zone.get().place(), "cf_zone means Cloudflare, but provider says route53");
    }
    return chosen.orElse(new Route53Settings(List.of()));
  }

  private static ProviderSettings named(String text, ProviderType.Options options) {
    for (ProviderType type : TYPES) {
      Optional<String> argument = type.argumentIn(text);
      if (argument.isPresent()) {
        return type.reader().read(argument.get(), options);
      }
    }
    throw new IllegalArgumentException(
        Printable.quoted(text)
            + " is not one of "
            + TYPES.stream().map(ProviderType::form).collect(joining(", ")));
  }

  private record RootOptions(Section root, Path base) implements ProviderType.Options {
    @Override
    public <T> Optional<T> text(String key, Function<String, T> reader) {
      return root.text(key, reader);
    }

    @Override
    public <T> List<T> list(String key, Function<String, T> reader) {
      return root.list(key, reader);
    }

    @Override
    public Path path(String typed) {
      return base.resolve(typed);
    }
  }
}
