package spfflattener.handler;

import static java.util.Objects.requireNonNullElse;

import com.amazonaws.services.lambda.runtime.Context;
import com.amazonaws.services.lambda.runtime.RequestStreamHandler;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import spfflattener.aws.AwsClients;
import spfflattener.config.Config;
import spfflattener.config.ConfigException;
import spfflattener.config.ConfigReader;
import spfflattener.config.ConfigSource;
import spfflattener.dns.DomainName;
import spfflattener.json.Documents;
import spfflattener.report.DomainJson;
import spfflattener.report.RunJson;
import spfflattener.report.RunReport;
import spfflattener.run.Request;
import spfflattener.run.Wiring;
import spfflattener.text.Diagnostics;
import spfflattener.time.Timing;

/**
 * The Lambda. A domain's failure is told in the summary and the {@code Failures} metric; the
 * invocation itself fails only if the event, the config or the storage is unusable.
 */
public final class Handler implements RequestStreamHandler {
  /** For a call under way to end, and for saving and mailing. */
  private static final Duration RESERVE = Duration.ofSeconds(90);

  /** Lambda returns 6 MB at most. */
  private static final int MAX_REPLY_BYTES = 5_000_000;

  private final Map<String, String> environment = System.getenv();
  private final AwsClients aws = new AwsClients(Optional.empty(), environment);

  /** The AWS SDK and the other libraries share no classes, so they can start side by side. */
  public Handler() {
    CompletableFuture<Void> libraries =
        CompletableFuture.runAsync(
            () -> {
              Documents.prepare(
                  List.of(Payload.class),
                  List.of(
                      RunJson.class,
                      DomainJson.class,
                      JsonLog.DomainLine.class,
                      JsonLog.MetricsLine.class));
              Wiring.preload();
            },
            work -> new Thread(work, "preload").start());
    try {
      var unused = aws.s3();
    } catch (RuntimeException e) {
      // The first call meets the same fault, and explains it.
    }
    libraries.join();
  }

  @Override
  public void handleRequest(InputStream input, OutputStream output, Context context)
      throws IOException {
    Duration left = Duration.ofMillis(context.getRemainingTimeInMillis());
    Timing timing =
        Timing.system(
            Instant.now().plus(left).minus(Collections.min(List.of(RESERVE, left.dividedBy(3)))));
    JsonLog log =
        new JsonLog(
            System.out,
            timing.clock(),
            requireNonNullElse(context.getFunctionName(), "unknown"),
            context.getAwsRequestId());
    try {
      FunctionSettings settings = FunctionSettings.from(environment);
      output.write(
          respond(
              Invocation.parse(input.readAllBytes(), settings.updates()), settings, timing, log));
    } catch (ConfigException | IOException e) {
      String message = String.valueOf(e.getMessage());
      log.message("ERROR", message);
      throw new RunFailed(message);
    }
  }

  private byte[] respond(Invocation event, FunctionSettings settings, Timing timing, JsonLog log)
      throws ConfigException, IOException {
    event.scheduleId().ifPresent(log::scheduled);
    Config config =
        ConfigReader.read(
            Wiring.configJson(settings.config(), () -> aws),
            ConfigSource.of(settings.config(), Path.of("")).deployed(settings.hostedZoneIds()));
    Set<DomainName> only = Request.domains(event.domains(), config);
    if (event.task() == Invocation.Task.LIST_HISTORY) {
      return Documents.compact(
          Wiring.history(only.iterator().next(), settings.sums(), () -> aws).json());
    }
    Wiring.Host host =
        new Wiring.Host(
            () -> aws,
            environment,
            true,
            settings.providerSecret(),
            timing,
            unused -> {},
            new Diagnostics(
                Optional.empty(), trace -> log.message("ERROR", String.join("\n", trace))));
    if (event.task() == Invocation.Task.TEST_NOTICES) {
      return Documents.compact(Wiring.testNotices(config, event.email(), host));
    }
    RunReport run =
        Wiring.run(
            config,
            settings.sums(),
            new Request(event.mode(), event.command(), event.email(), only),
            host);
    log.run(run);
    if (run.aborted()) {
      throw new RunFailed(String.join("; ", run.errors()));
    }
    return RunJson.within(run, MAX_REPLY_BYTES);
  }

  /** The message says it all; a stack trace would only bury it. */
  private static final class RunFailed extends RuntimeException {
    private static final long serialVersionUID = 1;

    RunFailed(String message) {
      super(message, null, false, false);
    }
  }
}
