package spfflattener.config;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;
import spfflattener.json.Json;
import spfflattener.provider.ProviderSettings;
import spfflattener.provider.cloudflare.CloudflareSettings;
import spfflattener.spf.Limits;
import spfflattener.time.Durations;
import spfflattener.trust.Thresholds;

/** Reads the settings that may differ from one domain to another. */
record DomainSettingsReader(ProviderReader providers, Findings findings) {
  static final List<String> KEYS =
      Stream.concat(
              Stream.of("email", "webhooks", "max_lookups", "ttl", "ignore", "guards"),
              ProviderReader.keys().stream())
          .toList();
  static final List<String> GUARD_KEYS =
      List.of(
          "shortest_ipv4_prefix",
          "shortest_ipv6_prefix",
          "max_growth_factor",
          "max_loss_percent",
          "hold_losses_for");

  DomainSettings read(Layers layers) {
    ProviderSettings provider = providers.read(layers);
    Section hooks = layers.deciding("webhooks");
    return new DomainSettings(
        provider,
        layers
            .nested("email", EmailReader.KEYS)
            .map(it -> EmailReader.recipients(it.deciding("to"), findings))
            .orElse(List.of()),
        hooks
            .read("webhooks", it -> WebhookSettings.read(it, hooks.label("webhooks"), findings))
            .orElse(List.of()),
        ttl(layers.deciding("ttl"), provider),
        layers.number("max_lookups", 1, Limits.MAX_LOOKUPS).orElse(Limits.MAX_LOOKUPS),
        Set.copyOf(
            layers
                .deciding("ignore")
                .list(
                    "ignore",
                    it -> DomainsReader.domain(it.replaceFirst("(?i)^\\+?include:", "")))),
        layers
            .nested("guards", GUARD_KEYS)
            .map(DomainSettingsReader::thresholds)
            .orElse(Thresholds.DEFAULT));
  }

  private OptionalLong ttl(Section section, ProviderSettings provider) {
    Optional<Integer> ttl = section.number("ttl", 0, 604_800);
    if (provider instanceof CloudflareSettings
        && ttl.filter(it -> it < 60 || it > 86_400).isPresent()) {
      findings.problem(
          section.find("ttl").orElseThrow().place(),
          section.label("ttl")
              + ": "
              + ttl.orElseThrow()
              + " is not between 60 and 86400, as it must be for a domain at Cloudflare");
    }
    return ttl.stream().mapToLong(it -> it).findFirst();
  }

  private static Thresholds thresholds(Layers guards) {
    Thresholds usual = Thresholds.DEFAULT;
    return new Thresholds(
        guards.number("shortest_ipv4_prefix", 1, 32).orElse(usual.shortestV4Prefix()),
        guards.number("shortest_ipv6_prefix", 1, 128).orElse(usual.shortestV6Prefix()),
        guards.number("max_growth_factor", 1, Integer.MAX_VALUE).orElse(usual.maxGrowth()),
        guards.number("max_loss_percent", 0, 100).orElse(usual.maxLossPercent()),
        guards
            .deciding("hold_losses_for")
            .read("hold_losses_for", DomainSettingsReader::duration)
            .orElse(usual.holdLossesFor()));
  }

  /** Empty for "forever". */
  private static Optional<Duration> duration(Json value) {
    String text = value instanceof Json.Text given ? given.value().strip() : "";
    Optional<Duration> duration = Durations.parse(text);
    if (duration.isEmpty() && !text.equalsIgnoreCase("forever")) {
      throw new IllegalArgumentException(
          "write a number with s, m, h or d, such as \"24h\", or \"forever\"");
    }
    return duration;
  }
}
