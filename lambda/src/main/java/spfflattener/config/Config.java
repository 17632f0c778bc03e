package spfflattener.config;

import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;
import spfflattener.dns.DomainName;
import spfflattener.dns.ResolverSpec;

/**
 * A validated configuration.
 *
 * @param output where the sums are kept: a path or {@code s3://bucket/key}
 * @param warnings what was accepted with doubt, each with its place in the file
 */
public record Config(
    NavigableMap<DomainName, List<Sender>> domains,
    List<ResolverSpec> resolvers,
    Optional<EmailSettings> email,
    String output,
    Optional<String> profile,
    ProviderSettings provider,
    OptionalLong ttl,
    OptionalInt maxRecordBytes,
    Set<DomainName> ignored,
    Thresholds guards,
    List<String> warnings) {
  public static final String DEFAULT_OUTPUT = "spf_sums.json";

  /** The same config, with more ids to choose among Route53 zones of one name. */
  public Config withHostedZones(List<String> ids) {
    if (!(provider instanceof ProviderSettings.Route53 route53)) {
      return this;
    }
    ProviderSettings both =
        new ProviderSettings.Route53(
            Stream.concat(route53.hostedZoneIds().stream(), ids.stream()).distinct().toList());
    return new Config(
        domains,
        resolvers,
        email,
        output,
        profile,
        both,
        ttl,
        maxRecordBytes,
        ignored,
        guards,
        warnings);
  }
}
