package spfflattener.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.time.Instant;
import java.util.Optional;
import spfflattener.config.Config;
import spfflattener.config.ConfigException;
import spfflattener.decision.Action;
import spfflattener.decision.Mode;
import spfflattener.notify.NoticeTrial;
import spfflattener.report.DomainReport;
import spfflattener.report.PlanText;
import spfflattener.report.ReportHtml;
import spfflattener.report.RunJson;
import spfflattener.report.RunReport;
import spfflattener.run.Request;
import spfflattener.run.Wiring;
import spfflattener.storage.FileBlob;
import spfflattener.text.Printable;
import spfflattener.time.Timing;

/** Loads the config, runs the pipeline and prints the outcome. */
record Session(Terminal terminal, RunOptions options, Timing timing) {
  Session(Terminal terminal, RunOptions options) {
    this(terminal, options, Timing.system(Instant.MAX));
  }

  private Wiring.Host host(LazyAws aws) {
    return new Wiring.Host(
        aws,
        terminal.environment(),
        false,
        Optional.empty(),
        timing,
        terminal::progress,
        terminal.diagnostics());
  }

  int testNotices(Config config) throws ConfigException, IOException {
    config.warnings().forEach(warning -> terminal.log("warning", warning));
    NoticeTrial trial =
        Wiring.testNotices(config, !options.noEmail, host(new LazyAws(config.profile(), terminal)));
    if (options.json) {
      terminal.print(trial);
    } else {
      trial
          .destinations()
          .forEach(
              it ->
                  terminal
                      .out()
                      .println(
                          Printable.line(
                              it.destination()
                                  + ": "
                                  + (it.ok() ? "" : "failed: ")
                                  + it.message())));
    }
    return trial.ok() ? Commands.OK : Commands.FAILED;
  }

  int run(Config config, Request request) throws ConfigException, IOException {
    if (options.exitCode && request.mode() != Mode.DRY_RUN && request.mode() != Mode.ADVISORY) {
      throw new ConfigException(
          "--exit-code tells what would change, so it needs a run that publishes nothing; add"
              + " --dry-run");
    }
    config.warnings().forEach(warning -> terminal.log("warning", warning));
    RunReport run;
    try (LazyAws aws = new LazyAws(config.profile(), terminal)) {
      run = Wiring.run(config, options.outputLocation(config), request, host(aws));
    }
    terminal.progress("");
    run.warnings().stream()
        .skip(config.warnings().size())
        .forEach(it -> terminal.log("warning", it));
    print(run);
    if (options.report != null) {
      new FileBlob(options.report).write(ReportHtml.render(run).getBytes(UTF_8));
    }
    if (!run.ok()) {
      return Commands.FAILED;
    }
    return options.exitCode && run.domains().stream().anyMatch(Session::differs)
        ? Commands.WOULD_CHANGE
        : Commands.OK;
  }

  /** A step of a rollout changes records, though not who may send. */
  private static boolean differs(DomainReport domain) {
    return domain.action() == Action.CHANGED
        || domain
            .plan()
            .filter(it -> it.changed() || !it.records().changes().isEmpty())
            .isPresent();
  }

  private void print(RunReport run) throws IOException {
    if (options.json) {
      terminal.print(RunJson.full(run));
    } else if (!run.domains().isEmpty()) {
      PlanText text = new PlanText(terminal.style());
      run.domains()
          .forEach(
              domain -> terminal.out().writeBytes((text.domain(domain) + "\n").getBytes(UTF_8)));
      terminal.out().println(text.summary(run));
    }
    terminal.out().flush();
    // On a terminal the plan has just shown them; a log of standard error has not.
    if (options.json || !terminal.interactive()) {
      run.domains()
          .forEach(
              domain ->
                  domain
                      .problems()
                      .forEach(
                          problem ->
                              terminal.log(
                                  problem.label(), domain.domain() + ": " + problem.describe())));
    }
    run.errors().forEach(error -> terminal.log("error", error));
  }
}
