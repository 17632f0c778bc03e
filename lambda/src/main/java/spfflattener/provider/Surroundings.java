package spfflattener.provider;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import spfflattener.aws.AwsClients;
import spfflattener.dns.Answer;
import spfflattener.dns.Dns;
import spfflattener.dns.DomainName;
import spfflattener.dns.RecordType;
import spfflattener.time.Timing;

/**
 * What a provider may use of its run.
 *
 * @param inLambda whether credentials come from Secrets Manager, and not from files
 * @param secretId the provider's secret there, if the stack names one
 * @param dns the configured resolvers
 */
public record Surroundings(
    Supplier<AwsClients> aws,
    Map<String, String> environment,
    boolean inLambda,
    Optional<String> secretId,
    Dns dns,
    Timing timing) {

  /** The text of the provider's secret, which the given context value names. */
  public String secret(String context) throws IOException {
    return aws.get()
        .secret(
            secretId.orElseThrow(
                () ->
                    new IOException(
                        "the provider needs a secret, but the stack was deployed without -c "
                            + context
                            + "=NAME")));
  }

  public Path home() {
    return Path.of(environment.getOrDefault("HOME", System.getProperty("user.home")));
  }

  /** The name servers that the resolvers give for a zone; none if they give none, or fail. */
  public List<DomainName> nameServers(DomainName zone) {
    return dns.lookup(zone, RecordType.NS) instanceof Answer.Data data
        ? data.targets().stream().map(Answer.Target::name).toList()
        : List.of();
  }
}
