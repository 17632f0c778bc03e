package spfflattener.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.time.Clock;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import spfflattener.aws.AwsClients;
import spfflattener.config.Config;
import spfflattener.config.ConfigException;
import spfflattener.dmarc.ReportFiles;
import spfflattener.dns.DomainName;
import spfflattener.dns.client.DnsClient;
import spfflattener.run.Request;
import spfflattener.run.Tracing;
import spfflattener.run.Wiring;
import spfflattener.storage.FileBlob;
import spfflattener.storage.Ledger;
import spfflattener.text.Printable;
import spfflattener.usage.DateRange;
import spfflattener.usage.Evidence;
import spfflattener.usage.Inquiry;
import spfflattener.usage.Usage;
import spfflattener.usage.UsageHtml;
import spfflattener.usage.UsageText;

/** Shows from DMARC reports which senders really send. */
@Command(
    mixinStandardHelpOptions = true,
    versionProvider = Version.class,
    sortOptions = false,
    usageHelpWidth = 100,
    description = "Show from DMARC aggregate reports which senders really send. Changes nothing.",
    footer = "%nExit status: 0 reports were read, 1 none could be, 2 bad usage or config.")
final class UsageCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "PATH",
      arity = "1..*",
      description =
          "A file, a folder or s3://bucket/prefix, with XML, archives, .eml, .msg or mbox.")
  List<String> paths = new ArrayList<>();

  @Option(
      names = "--only",
      paramLabel = "DOMAIN",
      split = ",",
      description = "Show only this domain; repeatable.")
  List<String> only = new ArrayList<>();

  @Option(
      names = "--since",
      paramLabel = "DATE",
      description = "Count only reports of this UTC day (YYYY-MM-DD) or later.")
  @Nullable String since;

  @Option(
      names = "--until",
      paramLabel = "DATE",
      description = "Count only reports of this UTC day or earlier.")
  @Nullable String until;

  @Option(
      names = "--names",
      description = "Look up who the largest unauthorised sources are, and group them.")
  boolean names;

  @Mixin ConfigOptions options = new ConfigOptions();
  private final Terminal terminal;

  UsageCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws ConfigException, IOException {
    DateRange range = range();
    Config config = ConfigOptions.load(options.configLocation(), terminal);
    config.warnings().forEach(warning -> terminal.log("warning", warning));
    Set<DomainName> domains = Request.domains(only, config);
    Supplier<AwsClients> aws = new LazyAws(config.profile(), terminal);
    Ledger ledger = Wiring.ledger(options.outputLocation(config), aws);
    Usage usage;
    try (DnsClient dns = Tracing.of(Wiring.openDns(config), terminal.diagnostics())) {
      dns.warnings().forEach(warning -> terminal.log("warning", warning));
      Evidence evidence =
          new Evidence(
              config,
              new Inquiry(domains, range, names),
              ledger::state,
              dns,
              Clock.systemUTC().instant());
      ReportFiles files =
          new ReportFiles(
              aws,
              evidence,
              file ->
                  terminal.progress(
                      Printable.count(evidence.reports(), "report") + " so far; reading " + file));
      paths.forEach(files::read);
      terminal.progress(names ? "looking up the largest unauthorised sources" : "");
      usage = evidence.usage();
    }
    terminal.progress("");
    usage
        .skipped()
        .forEach(it -> terminal.log("warning", "skipped " + it.file() + ": " + it.reason()));
    if (options.json) {
      terminal.print(usage);
    } else {
      terminal.out().print(new UsageText(terminal.style()).render(usage));
    }
    if (options.report != null) {
      new FileBlob(options.report).write(UsageHtml.render(usage).getBytes(UTF_8));
    }
    if (usage.reports() == 0) {
      throw new IOException(
          "no aggregate report "
              + (usage.outsideDates() > 0 ? "of those days " : "")
              + "was found in "
              + String.join(", ", paths));
    }
    return Commands.OK;
  }

  private DateRange range() throws ConfigException {
    LocalDate first =
        since == null ? DateRange.ALL.since() : Commands.argument("--since", since, DateRange::day);
    LocalDate last =
        until == null ? DateRange.ALL.until() : Commands.argument("--until", until, DateRange::day);
    if (first.isAfter(last)) {
      throw new ConfigException("--since " + first + " is after --until " + last);
    }
    return new DateRange(first, last);
  }
}
