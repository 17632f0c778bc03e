package spfflattener.cli;

import java.io.IOException;
import java.time.Clock;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import spfflattener.config.ConfigException;
import spfflattener.dns.client.DnsClient;
import spfflattener.receiver.Endpoint;
import spfflattener.receiver.LocalPolicy;
import spfflattener.receiver.Receiver;
import spfflattener.receiver.SpfdProtocol;
import spfflattener.text.Printable;

/** The SPF query daemon. */
@Command(
    mixinStandardHelpOptions = true,
    versionProvider = Version.class,
    sortOptions = false,
    usageHelpWidth = 100,
    abbreviateSynopsis = true,
    description = "Answer SPF queries on 127.0.0.1:5970 or a UNIX socket, as spfd does.")
final class SpfdCommand implements Callable<Integer> {
  private static final int DEFAULT_PORT = 5970;

  @Mixin ServiceOptions service = new ServiceOptions();

  @Option(
      names = {"--default-explanation", "--def-exp"},
      paramLabel = "TEXT",
      description = "Explains a fail if the domain does not.")
  @Nullable String explanation;

  @Option(
      names = "--debug",
      arity = "0..1",
      fallbackValue = "1",
      paramLabel = "LEVEL",
      description = "Trace each step on standard error.")
  int debug;

  @Option(
      names = {"--enable-black-magic", "--onerequest"},
      hidden = true)
  boolean withoutEffect;

  private final Terminal terminal;

  SpfdCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws ConfigException, IOException {
    Endpoint endpoint = service.endpoint().orElse(new Endpoint.Loopback(DEFAULT_PORT));
    try (DnsClient dns = service.resolvers.open(terminal)) {
      Receiver receiver =
          Receiver.of(
              dns,
              LocalPolicy.NONE.explaining(LocalPolicyOptions.explanation(explanation)),
              service.name,
              Clock.systemUTC());
      return service.serve(
          endpoint,
          new SpfdProtocol(
              debug > 0
                  ? receiver.tracing(step -> terminal.err().println(Printable.line(step)))
                  : receiver),
          terminal);
    }
  }
}
