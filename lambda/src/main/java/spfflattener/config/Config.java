package spfflattener.config;

import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import spfflattener.chain.ChainNames;
import spfflattener.dns.DomainName;
import spfflattener.dns.ResolverSpec;
import spfflattener.provider.ProviderSettings;
import spfflattener.trust.Thresholds;

/**
 * A validated configuration.
 *
 * @param location where it was read from
 * @param output where the sums are kept: a path or {@code s3://bucket/key}
 * @param warnings what was accepted with doubt, each with its place in the file
 */
public record Config(
    String location,
    NavigableMap<DomainName, List<Sender>> domains,
    ChainPatterns patterns,
    List<ResolverSpec> resolvers,
    Optional<EmailSettings> email,
    List<WebhookSettings> webhooks,
    String output,
    Optional<String> profile,
    ProviderSettings provider,
    OptionalLong ttl,
    OptionalInt maxRecordBytes,
    int maxLookups,
    Set<DomainName> ignored,
    Thresholds guards,
    List<String> warnings) {

  public static final String DEFAULT_OUTPUT = "spf_sums.json";

  /** The location of a config that is made of flags. */
  public static final String COMMAND_LINE = "command line";

  public ChainNames names(DomainName domain) {
    return patterns.names(domain);
  }

  public Config at(String other) {
    return with(other, provider);
  }

  public Config with(ProviderSettings other) {
    return with(location, other);
  }

  private Config with(String otherLocation, ProviderSettings otherProvider) {
    return new Config(
        otherLocation,
        domains,
        patterns,
        resolvers,
        email,
        webhooks,
        output,
        profile,
        otherProvider,
        ttl,
        maxRecordBytes,
        maxLookups,
        ignored,
        guards,
        warnings);
  }
}
