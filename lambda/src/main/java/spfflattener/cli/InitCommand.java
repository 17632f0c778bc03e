package spfflattener.cli;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import spfflattener.chain.Refusal;
import spfflattener.config.ConfigException;
import spfflattener.config.ConfigReader;
import spfflattener.dns.DomainName;
import spfflattener.dns.ResolverSpec;
import spfflattener.dns.client.DnsClient;
import spfflattener.init.NewConfig;
import spfflattener.init.Onboarding;
import spfflattener.init.OnboardingText;
import spfflattener.json.Documents;
import spfflattener.observe.Resolution;
import spfflattener.storage.FileBlob;

/** Writes a config from the domains' present records. */
@Command(
    mixinStandardHelpOptions = true,
    versionProvider = Version.class,
    sortOptions = false,
    usageHelpWidth = 100,
    description = "Turn domains' present SPF records into a config, and print their new anchors.")
final class InitCommand implements Callable<Integer> {
  @Parameters(paramLabel = "DOMAIN", arity = "1..*")
  List<String> domains = new ArrayList<>();

  @Option(
      names = {"-c", "--config"},
      paramLabel = "FILE",
      description = "The config to write. Default: spfs.json.")
  Path file = Path.of(RunOptions.DEFAULT_CONFIG);

  @Option(names = "--force", description = "Overwrite it if it exists.")
  boolean force;

  @Option(
      names = "--keep-live",
      paramLabel = "NAME",
      split = ",",
      description = "Leave this include in the anchor, unflattened; repeatable.")
  List<String> keepLive = new ArrayList<>();

  @Option(
      names = "--provider",
      paramLabel = "PROVIDER",
      description = "route53 (the default), cloudflare, rfc2136:HOST[:PORT] or file:PATH.")
  @Nullable String provider;

  @Option(names = "--to", paramLabel = "ADDRESS", description = "Who gets reports.")
  @Nullable String to;

  @Option(names = "--from", paramLabel = "ADDRESS", description = "Who sends them.")
  @Nullable String from;

  @Mixin ResolverOption resolvers = new ResolverOption();

  private final Terminal terminal;

  InitCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws ConfigException, Refusal, IOException {
    if (Files.exists(file, LinkOption.NOFOLLOW_LINKS) && !force) {
      throw new ConfigException(
          file + " exists already. Name another file with --config, or overwrite it with --force");
    }
    Set<DomainName> kept =
        Commands.domains(
            keepLive.stream().map(name -> name.replaceFirst("^include:", "")).toList());
    Set<DomainName> names = Commands.domains(domains);
    Onboarding onboarding;
    try (DnsClient dns = resolvers.open(terminal)) {
      onboarding = Onboarding.of(names, kept, Resolution.of(dns));
    }
    OnboardingText text = new OnboardingText(terminal.style());
    terminal.out().print(text.findings(onboarding));
    terminal.out().flush();
    onboarding.refused().values().forEach(reason -> terminal.log("error", reason));
    if (onboarding.migrations().isEmpty()) {
      return Commands.FAILED;
    }
    byte[] config =
        Documents.pretty(
            NewConfig.of(
                onboarding.migrations(),
                resolvers.specs().stream().map(ResolverSpec::toString).toList(),
                provider,
                to == null && from == null
                    ? null
                    : new NewConfig.Addressing(
                        requireNonNullElse(to, ""), requireNonNullElse(from, ""))));
    var unusedButValid =
        ConfigReader.read(
            ConfigReader.parse(config, file.toString()),
            file.toString(),
            ConfigReader.directoryOf(file));
    new FileBlob(file).write(config);
    terminal.out().print(text.render(onboarding, file, to != null));
    return onboarding.refused().isEmpty() ? Commands.OK : Commands.FAILED;
  }
}
