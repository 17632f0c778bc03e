package spfflattener.cli;

import java.io.IOException;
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
import spfflattener.decision.Mode;
import spfflattener.dns.DomainName;
import spfflattener.report.HistoryReport;
import spfflattener.run.Request;
import spfflattener.run.Wiring;
import spfflattener.trust.Approval;

/** Lists a domain's history, restores a policy from it, or ends the pin. */
@Command(
    mixinStandardHelpOptions = true,
    versionProvider = Version.class,
    sortOptions = false,
    usageHelpWidth = 100,
    description = "List a domain's earlier policies, or restore one and pin it.")
final class RollbackCommand implements Callable<Integer> {
  @Parameters(paramLabel = "DOMAIN")
  String domain = "";

  @Option(
      names = "--to",
      paramLabel = "NUMBER",
      description = "Publish this policy of the history, and keep it until --resume.")
  @Nullable Integer to;

  @Option(names = "--resume", description = "End the pin, and publish what the senders say now.")
  boolean resume;

  @Mixin RunOptions options = new RunOptions();

  private final Terminal terminal;

  RollbackCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws ConfigException, IOException {
    if (to != null && resume) {
      throw new ConfigException("--to and --resume exclude each other");
    }
    Session session = new Session(terminal, options);
    Config config = ConfigOptions.load(options.configLocation(), terminal);
    Set<DomainName> only = Request.domains(List.of(domain), config);
    if (to != null || resume) {
      return session.run(
          config,
          new Request(
              Mode.of(true, false, options.dryRun),
              to != null
                  ? new spfflattener.decision.Command.RollBack(to)
                  : new spfflattener.decision.Command.Resume(Approval.NONE),
              !options.noEmail,
              only));
    }
    HistoryReport history =
        Wiring.history(
            only.iterator().next(),
            options.outputLocation(config),
            new LazyAws(config.profile(), terminal));
    if (options.json) {
      terminal.print(history.json());
    } else {
      terminal.out().print(history.text());
    }
    return Commands.OK;
  }
}
