package spfflattener.provider.route53;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import spfflattener.provider.Provider;
import spfflattener.provider.ProviderSettings;
import spfflattener.provider.ProviderType;
import spfflattener.provider.Surroundings;
import spfflattener.text.Printable;

/** The ids choose among zones that share a name, and vouch for a zone that is not delegated yet. */
public record Route53Settings(List<String> hostedZoneIds) implements ProviderSettings {
  public static final ProviderType TYPE =
      new ProviderType("route53", List.of("hosted_zone_ids"), (unused, options) -> read(options));

  public static Route53Settings read(ProviderType.Options options) {
    return new Route53Settings(options.list("hosted_zone_ids", Route53Settings::hostedZoneId));
  }

  /** Takes an id with or without {@code /hostedzone/}. */
  public static String hostedZoneId(String text) {
    String id = text.strip().replaceFirst("^/hostedzone/", "").toUpperCase(Locale.ROOT);
    if (!id.matches("[A-Z0-9]{1,32}")) {
      throw new IllegalArgumentException(Printable.quoted(text) + " is not a hosted zone id");
    }
    return id;
  }

  @Override
  public Provider open(Surroundings surroundings) {
    return Route53Provider.open(hostedZoneIds, surroundings);
  }

  @Override
  public ProviderSettings deployed(List<String> more) {
    return new Route53Settings(
        Stream.concat(hostedZoneIds.stream(), more.stream()).distinct().toList());
  }
}
