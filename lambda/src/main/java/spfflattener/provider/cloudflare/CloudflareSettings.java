package spfflattener.provider.cloudflare;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import spfflattener.dns.DomainName;
import spfflattener.net.HostPort;
import spfflattener.provider.Provider;
import spfflattener.provider.ProviderSecret;
import spfflattener.provider.ProviderSettings;
import spfflattener.provider.ProviderType;
import spfflattener.provider.Surroundings;
import spfflattener.proxy.Proxies;
import spfflattener.text.Printable;

/** Without a zone, each domain's closest enclosing zone is used. */
public record CloudflareSettings(Optional<DomainName> zone, URI endpoint)
    implements ProviderSettings {
  public static final ProviderType TYPE =
      new ProviderType(
          "cloudflare", List.of("cf_zone", "cf_endpoint"), (unused, options) -> read(options));

  public static final ProviderSecret SECRET =
      new ProviderSecret("cloudflareSecret", "SPF_CLOUDFLARE_SECRET");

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
    CloudflareApi api =
        surroundings.shared().get(CloudflareApi.class, endpoint, () -> connect(surroundings));
    return new CloudflareProvider(api, zone, surroundings.timing().clock());
  }

  private CloudflareApi connect(Surroundings surroundings) throws IOException {
    CloudflareCredentials credentials =
        surroundings.inLambda()
            ? CloudflareCredentials.fromSecret(surroundings.secret(SECRET))
            : CloudflareCredentials.discover(
                surroundings.environment(), Path.of(""), surroundings.home());
    return new CloudflareApi(
        endpoint, credentials, new Proxies(surroundings.environment()), surroundings.timing());
  }

  @Override
  public String host() {
    return "cloudflare";
  }

  @Override
  public Optional<ProviderSecret> secret() {
    return Optional.of(SECRET);
  }
}
