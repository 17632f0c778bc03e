package spfflattener.provider.cloudflare;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import spfflattener.dns.DomainName;
import spfflattener.net.HostPort;
import spfflattener.provider.Provider;
import spfflattener.provider.ProviderSettings;
import spfflattener.provider.ProviderType;
import spfflattener.provider.Surroundings;
import spfflattener.text.Printable;

/** Without a zone, each domain's closest enclosing zone is used. */
public record CloudflareSettings(Optional<DomainName> zone, URI endpoint)
    implements ProviderSettings {
  public static final ProviderType TYPE =
      new ProviderType(
          "cloudflare", List.of("cf_zone", "cf_endpoint"), (unused, options) -> read(options));

  private static final String SECRET_CONTEXT = "cloudflareSecret";

  public static CloudflareSettings read(ProviderType.Options options) {
    return new CloudflareSettings(
        options.text("cf_zone", CloudflareSettings::zone),
        options
            .text("cf_endpoint", CloudflareSettings::endpoint)
            .orElse(URI.create("https://api.cloudflare.com/client/v4")));
  }

  private static DomainName zone(String text) {
    return DomainName.typed(text)
        .orElseThrow(
            () -> new IllegalArgumentException(Printable.quoted(text) + " is not a domain name"));
  }

  private static URI endpoint(String text) {
    URI uri = URI.create(text.replaceFirst("/+$", ""));
    if (!HostPort.isConfidential(uri)) {
      throw new IllegalArgumentException(
          "the token travels to this address, so it must be https (or http on loopback)");
    }
    return uri;
  }

  @Override
  public Provider open(Surroundings surroundings) throws IOException {
    CloudflareCredentials credentials =
        surroundings.inLambda()
            ? CloudflareCredentials.fromSecret(surroundings.secret(SECRET_CONTEXT))
            : CloudflareCredentials.discover(
                surroundings.environment(), Path.of(""), surroundings.home());
    return new CloudflareProvider(endpoint, zone, credentials, surroundings.timing());
  }

  @Override
  public Optional<String> secretContext() {
    return Optional.of(SECRET_CONTEXT);
  }
}
