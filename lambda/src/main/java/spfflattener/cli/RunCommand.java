package spfflattener.cli;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import spfflattener.config.Config;
import spfflattener.config.ConfigException;
import spfflattener.config.ConfigReader;
import spfflattener.config.ConfigSource;
import spfflattener.decision.Mode;
import spfflattener.json.Json;
import spfflattener.run.Request;
import spfflattener.text.Printable;
import spfflattener.time.Durations;

/** The main job. */
@Command(
    name = "spf-flattener",
    mixinStandardHelpOptions = true,
    versionProvider = Version.class,
    sortOptions = false,
    usageHelpWidth = 100,
    abbreviateSynopsis = true,
    description = {
      "Flattens each domain's senders into a chain of SPF records and reports what changed.",
      "Without --update-records it only advises: it compares with the sums and leaves DNS alone."
    },
    footer =
        "%nExit status: 0 all went well, 1 a domain failed or was held, 2 bad usage or config,%nand"
            + " with --exit-code, 3 something would change.")
final class RunCommand implements Callable<Integer> {
  @Option(
      names = {"-u", "--update-records"},
      description = "Publish the records where they differ.")
  boolean update;

  @Option(
      names = "--force-update",
      description = "Publish them even if they do not. Overrides no guard.")
  boolean force;

  @Option(
      names = "--approve",
      description = "Accept what the guards hold; in advisory mode, also record the change.")
  boolean approve;

  @Option(
      names = "--hold",
      paramLabel = "ID",
      split = ",",
      description = "With --approve: accept only the hold with this id; repeatable.")
  @Nullable List<String> holds;

  @Option(
      names = "--test-notify",
      description = "Only send a sample to every recipient and webhook, and report each result.")
  boolean testNotify;

  @Option(
      names = "--only",
      paramLabel = "DOMAIN",
      split = ",",
      description = "Run only this domain; repeatable.")
  List<String> only = new ArrayList<>();

  @Option(
      names = "--every",
      paramLabel = "DURATION",
      description = "Run again at this interval, such as 15m, until stopped.")
  @Nullable String every;

  @Mixin RunOptions options = new RunOptions();
  @Mixin SpflatOptions spflat = new SpflatOptions();

  private final Terminal terminal;

  RunCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws ConfigException, IOException, InterruptedException {
    if (holds != null && (!approve || holds.isEmpty())) {
      throw new ConfigException("--hold names what to approve, so it needs an id, and --approve");
    }
    if (testNotify && options.dryRun) {
      throw new ConfigException("--test-notify sends a sample, and --dry-run sends nothing");
    }
    if (every == null) {
      return run(new Session(terminal, options));
    }
    Duration interval = interval(every);
    requireRepeatable();
    return new Repetition(interval, terminal)
        .repeat(timing -> run(new Session(terminal, options, timing)));
  }

  private static Duration interval(String text) throws ConfigException {
    return Durations.parse(text)
        .filter(it -> !it.isZero())
        .orElseThrow(
            () ->
                new ConfigException(
                    "--every: "
                        + Printable.quoted(text)
                        + " is no interval; write a number above 0 with s, m, h or d, such as"
                        + " 15m"));
  }

  /** A fault of the config may be mended between two runs; one of the flags never is. */
  private void requireRepeatable() throws ConfigException {
    refuseRepeating(approve, "--approve, which would accept holds that nobody has seen");
    refuseRepeating(force, "--force-update, which would rewrite every record each time");
    refuseRepeating(testNotify, "--test-notify, which would send its sample each time");
    refuseRepeating(options.exitCode, "--exit-code, which tells of one run");
    refuseRepeating(
        options.config != null && options.config.exists() && !options.config.isFile(),
        "a config that is not a regular file, since each run reads it again");
    if (hasOnlyFlags()) {
      var unused = Request.domains(only, configOfFlags());
    }
  }

  private static void refuseRepeating(boolean given, String what) throws ConfigException {
    if (given) {
      throw new ConfigException("--every does not go with " + what);
    }
  }

  private boolean hasOnlyFlags() throws ConfigException {
    return spflat.namesDomain() && options.config == null;
  }

  private Config configOfFlags() throws ConfigException {
    return ConfigReader.read(spflat.amend(Json.object().build()), Config.COMMAND_LINE, Path.of(""));
  }

  private Config configOfFile() throws ConfigException, IOException {
    ConfigSource source = ConfigOptions.source(options.configLocation());
    return ConfigReader.read(
        spflat.amend(ConfigOptions.fetch(options.configLocation(), terminal)),
        spflat.namesDomain() ? source.at(Config.COMMAND_LINE) : source);
  }

  private int run(Session session) throws ConfigException, IOException {
    Config config = hasOnlyFlags() ? configOfFlags() : configOfFile();
    if (testNotify) {
      return session.testNotices(config);
    }
    return session.run(
        config,
        new Request(
            Mode.of(update, force, options.dryRun),
            Request.approving(approve, requireNonNullElse(holds, List.of())),
            !options.noEmail,
            Request.domains(only, config)));
  }
}
