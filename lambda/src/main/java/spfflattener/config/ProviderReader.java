package spfflattener.config;

import java.net.URI;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import spfflattener.dns.DomainName;
import spfflattener.net.HostPort;
import spfflattener.text.Printable;

/** Reads the settings that choose and address the DNS provider. */
public final class ProviderReader {
  private ProviderReader() {}

  static ProviderSettings read(Section root, Path base, Findings findings) {
    Optional<DomainName> zone = root.text("cf_zone", DomainsReader::domain);
    URI endpoint =
        root.text("cf_endpoint", ProviderReader::endpoint)
            .orElse(ProviderSettings.Cloudflare.DEFAULT_ENDPOINT);
    ProviderSettings route53 =
        new ProviderSettings.Route53(root.list("hosted_zone_ids", ProviderReader::hostedZoneId));
    ProviderSettings cloudflare = new ProviderSettings.Cloudflare(zone, endpoint);
    ProviderSettings chosen =
        root.text(
                "provider",
                text -> {
                  if (text.regionMatches(true, 0, "file:", 0, 5) && text.length() > 5) {
                    return new ProviderSettings.ZoneFragment(
                        base.resolve(text.substring(5).strip()));
                  }
                  return switch (text.toLowerCase(Locale.ROOT)) {
                    case "route53" -> route53;
                    case "cloudflare" -> cloudflare;
                    default ->
                        throw new IllegalArgumentException(
                            Printable.quoted(text) + " is not route53, cloudflare or file:PATH");
                  };
                })
            .orElse(root.find("cf_zone").isPresent() ? cloudflare : route53);
    if (zone.isPresent() && chosen instanceof ProviderSettings.Route53) {
      findings.problem(
          root.find("cf_zone").orElseThrow().place(),
          "cf_zone means Cloudflare, but provider says route53");
    }
    return chosen;
  }

  /** Takes an id with or without {@code /hostedzone/}. */
  public static String hostedZoneId(String text) {
    String id = text.strip().replaceFirst("^/hostedzone/", "").toUpperCase(Locale.ROOT);
    if (!id.matches("[A-Z0-9]{1,32}")) {
      throw new IllegalArgumentException(Printable.quoted(text) + " is not a hosted zone id");
    }
    return id;
  }

  private static URI endpoint(String text) {
    URI uri = URI.create(text.replaceFirst("/+$", ""));
    if (!HostPort.isConfidential(uri)) {
      throw new IllegalArgumentException(
          "the token travels to this address, so it must be https (or http on loopback)");
    }
    return uri;
  }
}
