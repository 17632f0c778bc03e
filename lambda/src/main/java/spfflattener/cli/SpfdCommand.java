package spfflattener.cli;

import java.io.IOException;
import java.time.Clock;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import spfflattener.config.ConfigException;
import spfflattener.dns.client.DnsClient;
import spfflattener.receiver.Endpoint;
import spfflattener.receiver.LocalPolicy;
import spfflattener.receiver.Receiver;
import spfflattener.receiver.SpfdProtocol;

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

  private final Terminal terminal;

  SpfdCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws ConfigException, IOException {
    Endpoint endpoint = service.endpoint().orElse(new Endpoint.Loopback(DEFAULT_PORT));
    try (DnsClient dns = service.resolvers.open(terminal)) {
      return service.serve(
          endpoint,
          new SpfdProtocol(Receiver.of(dns, LocalPolicy.NONE, service.name, Clock.systemUTC())),
          terminal);
    }
  }
}
