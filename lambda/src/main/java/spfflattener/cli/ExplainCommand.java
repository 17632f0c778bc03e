package spfflattener.cli;

import java.io.IOException;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import spfflattener.chain.Refusal;
import spfflattener.config.ConfigException;
import spfflattener.dns.DomainName;
import spfflattener.dns.client.DnsClient;
import spfflattener.explain.Explanation;
import spfflattener.explain.ExplanationJson;
import spfflattener.explain.ExplanationText;
import spfflattener.lint.Lint;
import spfflattener.lint.LintJson;
import spfflattener.lint.LintText;
import spfflattener.lint.Linter;
import spfflattener.net.Address;
import spfflattener.observe.Resolution;

/** Draws a domain's include tree. */
@Command(
    mixinStandardHelpOptions = true,
    versionProvider = Version.class,
    sortOptions = false,
    usageHelpWidth = 100,
    description = "Draw a domain's include tree, with its lookups and what flattening would give.")
final class ExplainCommand implements Callable<Integer> {
  @Parameters(paramLabel = "DOMAIN")
  String domain = "";

  @Option(
      names = "--ip",
      paramLabel = "ADDRESS",
      description = "Also tell which sender and record authorise this address.")
  @Nullable String ip;

  @Option(names = "--json", description = "Print JSON.")
  boolean json;

  @Mixin ResolverOption resolvers = new ResolverOption();

  private final Terminal terminal;

  ExplainCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws ConfigException, Refusal, IOException {
    DomainName name = Commands.domain(domain);
    Optional<Address> address = ip == null ? Optional.empty() : Optional.of(Commands.address(ip));
    try (DnsClient dns = resolvers.open(terminal)) {
      Resolution resolution = Resolution.of(dns);
      try {
        print(Explanation.of(name, address, resolution, Clock.systemUTC()));
      } catch (Refusal noUsableRecord) {
        print(new Linter(resolution.dns()).lint(name));
        throw noUsableRecord;
      }
    }
    return Commands.OK;
  }

  private void print(Explanation explanation) throws IOException {
    if (json) {
      terminal.print(ExplanationJson.of(explanation));
    } else {
      terminal.out().print(new ExplanationText(terminal.style()).render(explanation));
    }
  }

  private void print(Lint lint) throws IOException {
    if (json) {
      terminal.print(LintJson.DomainEntry.of(lint));
    } else {
      terminal.out().print(new LintText(terminal.style()).render(List.of(lint)));
    }
    terminal.out().flush();
  }
}
