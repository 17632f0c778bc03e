package spfflattener.config;

import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import spfflattener.dns.DomainName;

/** Where the chain is published. */
public sealed interface ProviderSettings {
  /** The ids choose among zones that share a name. */
  record Route53(List<String> hostedZoneIds) implements ProviderSettings {}

  /** Without a zone, each domain's closest enclosing zone is used. */
  record Cloudflare(Optional<DomainName> zone, URI endpoint) implements ProviderSettings {
    public static final URI DEFAULT_ENDPOINT = URI.create("https://api.cloudflare.com/client/v4");
  }

  record ZoneFragment(Path path) implements ProviderSettings {}
}
