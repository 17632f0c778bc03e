package spfflattener.run;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import spfflattener.aws.AwsClients;
import spfflattener.config.Confidential;
import spfflattener.config.Config;
import spfflattener.config.ConfigException;
import spfflattener.config.ConfigReader;
import spfflattener.config.EmailSettings;
import spfflattener.config.WebhookSettings;
import spfflattener.decision.Decide;
import spfflattener.dns.DomainName;
import spfflattener.dns.MemoDns;
import spfflattener.dns.ResolverSpec;
import spfflattener.dns.client.DnsClient;
import spfflattener.json.Json;
import spfflattener.notify.Channel;
import spfflattener.notify.Heartbeat;
import spfflattener.notify.MailChannel;
import spfflattener.notify.Mailer;
import spfflattener.notify.NoticeTrial;
import spfflattener.notify.SesMailer;
import spfflattener.notify.SmtpMailer;
import spfflattener.notify.WebhookChannel;
import spfflattener.provider.SharedParts;
import spfflattener.provider.Surroundings;
import spfflattener.report.HistoryReport;
import spfflattener.report.RunReport;
import spfflattener.storage.Blob;
import spfflattener.storage.Ledger;
import spfflattener.storage.Told;
import spfflattener.text.Diagnostics;
import spfflattener.text.Printable;
import spfflattener.time.Timing;

/** Connects a config to the real world, the same way for the command line and the Lambda. */
public final class Wiring {
  /** What differs between the two. */
  public record Host(
      Supplier<AwsClients> aws,
      Map<String, String> environment,
      boolean inLambda,
      Optional<String> providerSecret,
      Timing timing,
      Consumer<String> progress,
      Diagnostics diagnostics) {}

  private Wiring() {}

  public static RunReport run(Config config, String output, Request request, Host host)
      throws ConfigException {
    try (DnsClient dns = Tracing.of(openDns(config), host.diagnostics())) {
      Surroundings surroundings =
          new Surroundings(
              host.aws(),
              host.environment(),
              host.inLambda(),
              host.providerSecret(),
              new MemoDns(dns),
              host.timing(),
              new SharedParts());
      Services services =
          new Services(
              dns,
              blob(output, host.aws()),
              blob(Ledger.stateLocation(output), host.aws()),
              settings ->
                  Tracing.of(settings.open(surroundings), settings.host(), host.diagnostics()),
              channels(config, host),
              host.timing(),
              host.progress(),
              host.diagnostics());
      RunReport run = new Pipeline(config, request, services, Decide::decide).run();
      return run.with(dns.warnings()).with(sendHeartbeat(config, run, host));
    }
  }

  private static List<String> sendHeartbeat(Config config, RunReport run, Host host) {
    return config
        .heartbeat()
        .map(url -> new Heartbeat(url, it -> reveal(it, host), host.environment(), host.timing()))
        .map(heartbeat -> heartbeat.after(run))
        .orElse(List.of());
  }

  /** Initialises the JSON and DNS libraries, and has no effect but that. */
  public static void preload() {
    Ledger.preload();
    DnsClient.preload();
  }

  public static DnsClient openDns(Config config) throws ConfigException {
    // A fragment may serve as a resolver too, and is not there before the first run.
    Set<ResolverSpec> resolvers = new LinkedHashSet<>(config.resolvers());
    for (Path file : config.providers().stream().flatMap(it -> it.files().stream()).toList()) {
      if (resolvers.size() > 1 && !Files.exists(file)) {
        resolvers.remove(new ResolverSpec.ZoneFile(file));
      }
    }
    return openDns(List.copyOf(resolvers));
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
    return HistoryReport.of(domain, ledger(output, aws).state(domain));
  }

  /** For reading only: it takes no lock. */
  public static Ledger ledger(String output, Supplier<AwsClients> aws)
      throws ConfigException, IOException {
    return Ledger.load(blob(output, aws), blob(Ledger.stateLocation(output), aws));
  }

  /** Sends a sample to every destination, and stores nothing. */
  public static NoticeTrial testNotices(Config config, boolean email, Host host)
      throws ConfigException {
    List<Channel> channels =
        channels(config, host).stream().filter(it -> email || !it.key().equals(Told.MAIL)).toList();
    if (channels.isEmpty()) {
      throw new ConfigException(
          "there is nobody to notify: add \"email\" or \"webhooks\" to the config");
    }
    return NoticeTrial.of(channels);
  }

  private static List<Channel> channels(Config config, Host host) {
    List<Channel> channels = new ArrayList<>();
    config
        .email()
        .ifPresent(
            email ->
                channels.add(new MailChannel(email, config::settings, () -> mailer(email, host))));
    Map<DomainName, List<WebhookSettings>> byDomain = new HashMap<>();
    int number = 0;
    for (WebhookSettings webhook : config.webhooks()) {
      Predicate<DomainName> hears =
          domain ->
              byDomain
                  .computeIfAbsent(domain, it -> config.settings(it).webhooks())
                  .contains(webhook);
      channels.add(
          new WebhookChannel(
              webhook,
              ++number,
              hears,
              value -> reveal(value, host),
              host.environment(),
              host.timing()));
    }
    return channels;
  }

  private static String reveal(Confidential value, Host host) throws IOException {
    String text =
        switch (value.origin()) {
          case LITERAL -> value.text();
          case ENVIRONMENT -> host.environment().getOrDefault(value.text(), "");
          case SECRETS_MANAGER -> host.aws().get().secret(value.text());
        };
    if (text.isBlank()) {
      throw new IOException("the config names " + value + ", which is not set or is empty");
    }
    return text.strip();
  }

  private static Blob blob(String location, Supplier<AwsClients> aws) throws ConfigException {
    try {
      return Blob.at(location, aws);
    } catch (IllegalArgumentException e) {
      throw new ConfigException(String.valueOf(e.getMessage()));
    }
  }

  private static Mailer mailer(EmailSettings email, Host host) {
    return email.smtp().isPresent() && !host.inLambda()
        ? new SmtpMailer(email.smtp().get(), email, host.environment())
        : new SesMailer(host.aws().get(), email, host.timing());
  }
}
