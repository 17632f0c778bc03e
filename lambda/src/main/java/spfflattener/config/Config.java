package spfflattener.config;

import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalInt;
import spfflattener.chain.ChainNames;
import spfflattener.dns.DomainName;
import spfflattener.dns.ResolverSpec;
import spfflattener.provider.ProviderSettings;

/**
 * A validated configuration.
 *
 * @param location where it was read from
 * @param email how mail is sent, and everyone whom the config names for it
 * @param heartbeat the URL that is fetched after a run that went well
 * @param output where the sums are kept: a path or {@code s3://bucket/key}
 * @param warnings what was accepted with doubt, each with its place in the file
 */
public record Config(
    String location,
    NavigableMap<DomainName, List<Sender>> domains,
    ChainPatterns patterns,
    List<ResolverSpec> resolvers,
    Optional<EmailSettings> email,
    Optional<Confidential> heartbeat,
    String output,
    Optional<String> profile,
    OptionalInt maxRecordBytes,
    PerDomain perDomain,
    List<String> warnings) {

  public static final String DEFAULT_OUTPUT = "spf_sums.json";

  /** The location of a config that is made of flags. */
  public static final String COMMAND_LINE = "command line";

  public ChainNames names(DomainName domain) {
    return patterns.names(domain);
  }

  /** What holds for a domain, even for one that is not among the sending domains. */
  public DomainSettings settings(DomainName domain) {
    return perDomain.of(domain);
  }

  /** Every provider that a sending domain uses. */
  public List<ProviderSettings> providers() {
    return domains.keySet().stream().map(it -> settings(it).provider()).distinct().toList();
  }

  /** Every webhook, whichever domains it hears of: first those at the top, then in order. */
  public List<WebhookSettings> webhooks() {
    return perDomain.all().flatMap(it -> it.webhooks().stream()).distinct().toList();
  }
}
