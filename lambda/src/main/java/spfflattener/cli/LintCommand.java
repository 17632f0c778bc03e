package spfflattener.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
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
import spfflattener.config.Config;
import spfflattener.config.ConfigException;
import spfflattener.dns.DomainName;
import spfflattener.dns.client.DnsClient;
import spfflattener.lint.Lint;
import spfflattener.lint.LintHtml;
import spfflattener.lint.LintJson;
import spfflattener.lint.LintText;
import spfflattener.lint.Linter;
import spfflattener.run.Wiring;
import spfflattener.storage.FileBlob;

/** Finds what is wrong with domains' SPF records. */
@Command(
    mixinStandardHelpOptions = true,
    versionProvider = Version.class,
    sortOptions = false,
    usageHelpWidth = 100,
    description = "Find what is wrong with domains' SPF records, and how to mend it.",
    footer = "%nExit status: 0 no error, 1 an error (with --strict, or a warning), 2 bad usage.")
final class LintCommand implements Callable<Integer> {
  @Parameters(paramLabel = "DOMAIN", arity = "0..*")
  List<String> domains = new ArrayList<>();

  @Option(
      names = "--file",
      paramLabel = "LIST",
      description = "Also the domains in this file, one a line; - is standard input. Repeatable.")
  List<Path> lists = new ArrayList<>();

  @Option(
      names = {"-c", "--config"},
      paramLabel = "FILE",
      description = "Also this config's domains. Its resolvers apply unless --resolver is given.")
  @Nullable File config;

  @Mixin ResolverOption resolvers = new ResolverOption();

  @Option(names = "--strict", description = "Exit with 1 on a warning too.")
  boolean strict;

  @Option(names = "--json", description = "Print JSON.")
  boolean json;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Also write one HTML page, the worst domain first.")
  @Nullable Path report;

  private final Terminal terminal;

  LintCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws ConfigException, IOException {
    Config loaded =
        config == null ? null : ConfigOptions.load(ConfigOptions.location(config), terminal);
    Set<DomainName> names = names(loaded);
    List<Lint> lints;
    try (DnsClient dns =
        loaded == null || !resolvers.given.isEmpty() ? resolvers.open(terminal) : open(loaded)) {
      lints = new Linter(dns).lint(names, it -> terminal.progress("checked " + it));
    }
    terminal.progress("");
    if (json) {
      terminal.print(LintJson.of(lints, strict));
    } else {
      terminal.out().print(new LintText(terminal.style()).render(lints));
    }
    if (report != null) {
      new FileBlob(report).write(LintHtml.render(lints).getBytes(UTF_8));
    }
    return lints.stream().anyMatch(it -> it.fails(strict)) ? Commands.FAILED : Commands.OK;
  }

  private Set<DomainName> names(@Nullable Config loaded) throws ConfigException {
    Set<DomainName> names = Commands.domains(domains);
    for (Path list : lists) {
      names.addAll(DomainList.read(list, terminal));
    }
    if (loaded != null) {
      names.addAll(loaded.domains().keySet());
    }
    if (names.isEmpty()) {
      throw new ConfigException("name a domain, a list with --file, or a config with -c");
    }
    return names;
  }

  private DnsClient open(Config loaded) throws ConfigException {
    DnsClient dns = Wiring.openDns(loaded);
    dns.warnings().forEach(warning -> terminal.log("warning", warning));
    return dns;
  }
}
