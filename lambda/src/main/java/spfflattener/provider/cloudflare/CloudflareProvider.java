package spfflattener.provider.cloudflare;

import java.io.IOException;
import java.net.URI;
import java.time.Clock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import spfflattener.chain.ChainNames;
import spfflattener.dns.DomainName;
import spfflattener.json.Json;
import spfflattener.provider.Provider;
import spfflattener.time.Timing;

/** Publishes chains in Cloudflare. */
public final class CloudflareProvider implements Provider {
  private final CloudflareApi api;
  private final Optional<DomainName> configuredZone;
  private final Clock clock;
  private final Map<DomainName, Optional<CloudflareZone>> zones = new HashMap<>();

  public CloudflareProvider(
      URI endpoint, Optional<DomainName> zone, CloudflareCredentials credentials, Timing timing) {
    this.api = new CloudflareApi(endpoint, credentials, timing);
    this.configuredZone = zone;
    this.clock = timing.clock();
  }

  @Override
  public HostedChain read(ChainNames names) throws IOException {
    DomainName domain = names.domain();
    if (configuredZone.isPresent() && !domain.isWithin(configuredZone.get())) {
      throw new IOException(
          domain
              + " is not within cf_zone "
              + configuredZone.get()
              + "; remove cf_zone to have each domain's zone found");
    }
    for (DomainName name : configuredZone.map(List::of).orElse(domain.ancestry())) {
      Optional<CloudflareZone> zone = name.hasDot() ? zone(name) : Optional.empty();
      if (zone.isPresent()) {
        return new CloudflareChain(zone.get(), names, clock);
      }
    }
    throw new IOException(
        "no active Cloudflare zone that these credentials can read holds " + domain);
  }

  private Optional<CloudflareZone> zone(DomainName name) throws IOException {
    Optional<CloudflareZone> known = zones.get(name);
    if (known == null) {
      List<String> ids =
          api.list("/zones?per_page=50&name=" + name, zone -> activeId(zone, name)).stream()
              .flatMap(Optional::stream)
              .toList();
      if (ids.size() > 1) {
        throw new IOException(
            ids.size()
                + " active Cloudflare zones are named "
                + name
                + "; use a token that is limited to one");
      }
      known = ids.stream().findFirst().map(id -> new CloudflareZone(api, id, name));
      zones.put(name, known);
    }
    return known;
  }

  private static Optional<String> activeId(Json.Obj zone, DomainName name) {
    boolean wanted =
        zone.get("status").asText().equals("active")
            && DomainName.typed(zone.get("name").asText()).equals(Optional.of(name));
    return wanted ? Optional.of(zone.get("id").asText()) : Optional.empty();
  }
}
