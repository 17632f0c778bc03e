package spfflattener.run;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import spfflattener.aws.AwsClients;
import spfflattener.config.Config;
import spfflattener.config.ConfigException;
import spfflattener.config.ConfigReader;
import spfflattener.config.EmailSettings;
import spfflattener.config.ProviderSettings;
import spfflattener.dns.DomainName;
import spfflattener.dns.ResolverSpec;
import spfflattener.dns.client.DnsClient;
import spfflattener.json.Json;
import spfflattener.provider.Provider;
import spfflattener.provider.cloudflare.CloudflareCredentials;
import spfflattener.provider.cloudflare.CloudflareProvider;
import spfflattener.provider.file.FileProvider;
import spfflattener.provider.route53.Route53Provider;
import spfflattener.report.HistoryReport;
import spfflattener.report.RunReport;
import spfflattener.report.mail.Mailer;
import spfflattener.report.mail.SesMailer;
import spfflattener.report.mail.SmtpMailer;
import spfflattener.storage.Blob;
import spfflattener.storage.History;
import spfflattener.storage.Ledger;
import spfflattener.text.Printable;
import spfflattener.time.Timing;

/** Connects a config to the real world, the same way for the command line and the Lambda. */
public final class Wiring {
  /** What differs between the two. */
  public record Host(
      Supplier<AwsClients> aws,
      Map<String, String> environment,
      boolean alwaysSes,
      Services.Opener<CloudflareCredentials> cloudflare,
      Timing timing,
      Consumer<String> progress) {}

  private Wiring() {}

  public static RunReport run(Config config, String output, Request request, Host host)
      throws ConfigException {
    try (DnsClient dns = openDns(config.resolvers())) {
      Services services =
          new Services(
              dns,
              blob(output, host.aws()),
              blob(Ledger.stateLocation(output), host.aws()),
              () -> provider(config.provider(), host),
              () -> mailer(config.email().orElseThrow(), host),
              host.timing(),
              host.progress());
      return new Pipeline(config, request, services).run();
    }
  }

  public static DnsClient openDns(List<ResolverSpec> resolvers) throws ConfigException {
    try {
      return DnsClient.open(resolvers);
    } catch (IOException e) {
      throw new ConfigException(Printable.cause(e));
    }
  }

  /** Reads a config's JSON from a path or from S3. */
  public static Json configJson(String location, Supplier<AwsClients> aws)
      throws ConfigException, IOException {
    if (!Blob.isS3(location)) {
      return ConfigReader.parse(Path.of(location));
    }
    return ConfigReader.parse(
        blob(location, aws)
            .read()
            .orElseThrow(() -> new ConfigException(location + ": no such object")),
        location);
  }

  public static HistoryReport history(DomainName domain, String output, Supplier<AwsClients> aws)
      throws ConfigException, IOException {
    History history =
        Ledger.load(blob(output, aws), blob(Ledger.stateLocation(output), aws))
            .state(domain)
            .history();
    List<HistoryReport.Item> items = new ArrayList<>();
    history
        .entries()
        .forEach(
            entry ->
                items.add(0, new HistoryReport.Item(entry.number(), entry.at(), entry.policy())));
    return new HistoryReport(domain, items, history.pinned());
  }

  private static Blob blob(String location, Supplier<AwsClients> aws) throws ConfigException {
    try {
      return Blob.at(location, aws);
    } catch (IllegalArgumentException e) {
      throw new ConfigException(String.valueOf(e.getMessage()));
    }
  }

  private static Provider provider(ProviderSettings settings, Host host) throws IOException {
    if (settings instanceof ProviderSettings.Fragment fragment) {
      return new FileProvider(fragment.path(), host.timing());
    }
    if (settings instanceof ProviderSettings.Cloudflare cloudflare) {
      return new CloudflareProvider(
          cloudflare.endpoint(), cloudflare.zone(), host.cloudflare().open(), host.timing());
    }
    return new Route53Provider(
        host.aws().get(), ((ProviderSettings.Route53) settings).hostedZoneIds(), host.timing());
  }

  private static Mailer mailer(EmailSettings email, Host host) {
    return email.smtp().isPresent() && !host.alwaysSes()
        ? new SmtpMailer(email.smtp().get(), email, host.environment())
        : new SesMailer(host.aws().get(), email, host.timing());
  }
}
