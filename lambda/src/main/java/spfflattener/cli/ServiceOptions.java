package spfflattener.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import spfflattener.config.ConfigException;
import spfflattener.dns.client.DnsClient;
import spfflattener.receiver.Endpoint;
import spfflattener.receiver.Protocol;
import spfflattener.receiver.Server;

/** The options that the two services share. */
final class ServiceOptions {
  @Option(
      names = {"-p", "--port", "--tcpport"},
      paramLabel = "PORT",
      description = "Listen on this port of 127.0.0.1.")
  @Nullable Integer port;

  @Option(
      names = {"-s", "--socket", "--path"},
      paramLabel = "PATH",
      description = "Listen on this UNIX socket.")
  @Nullable Path socket;

  @Option(
      names = {"--socket-user", "--pathuser"},
      paramLabel = "USER",
      description = "The socket's owner.")
  @Nullable String user;

  @Option(
      names = {"--socket-group", "--pathgroup"},
      paramLabel = "GROUP",
      description = "The socket's group.")
  @Nullable String group;

  @Option(
      names = {"--socket-perms", "--pathmode"},
      paramLabel = "OCTAL",
      description = "The socket's permissions, such as 660.")
  @Nullable String permissions;

  @Option(
      names = {"-u", "--set-user", "--setuser", "-g", "--set-group", "--setgroup"},
      hidden = true)
  @Nullable String dropTo;

  @Option(
      names = {"-n", "--name", "--hostname"},
      paramLabel = "NAME",
      description = "This system's name in comments and headers. Default: localhost.")
  String name = "localhost";

  @Option(
      names = "--max-connections",
      paramLabel = "NUMBER",
      description = "Clients served at once. Default: 1000.")
  int maxConnections = 1000;

  @Option(
      names = "--idle-timeout",
      paramLabel = "SECONDS",
      description = "Drop a client that sends no whole request for this long. Default: 600.")
  int idleSeconds = 600;

  @Mixin ResolverOption resolvers = new ResolverOption();

  /** Where to listen, if the options say. */
  Optional<Endpoint> endpoint() throws ConfigException {
    if (dropTo != null) {
      throw new ConfigException(
          "--set-user and --set-group are not supported, because a Java process cannot drop its"
              + " privileges. Start it as that user instead, with User= and Group= in a systemd"
              + " unit (see docs/receiving.md)");
    }
    if (maxConnections < 1 || idleSeconds < 1 || (port != null && (port < 0 || port > 65535))) {
      throw new ConfigException(
          "--max-connections and --idle-timeout must be positive, and --port at most 65535");
    }
    if (socket == null ? user != null || group != null || permissions != null : port != null) {
      throw new ConfigException("give --port, or else --socket with its --socket-* options");
    }
    if (permissions != null && !permissions.matches("0?[0-7]{3}")) {
      throw new ConfigException("--socket-perms takes octal digits, such as 660");
    }
    return socket != null
        ? Optional.of(
            new Endpoint.Unix(
                socket,
                Optional.ofNullable(user),
                Optional.ofNullable(group),
                Optional.ofNullable(permissions).map(it -> Integer.parseInt(it, 8))))
        : Optional.ofNullable(port).map(Endpoint.Loopback::new);
  }

  /** Serves until the process is told to end. */
  int serve(Endpoint endpoint, Protocol protocol, Terminal terminal) throws IOException {
    DnsClient.outlastShutdown();
    Server server =
        new Server(
            endpoint,
            protocol,
            maxConnections,
            Duration.ofSeconds(idleSeconds),
            problem -> terminal.log("warning", problem));
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  server.close();
                  // Being told to stop is no failure, but the JVM would report the signal as one.
                  Runtime.getRuntime().halt(Commands.OK);
                }));
    terminal.err().println("listening on " + server.address());
    server.run();
    return Commands.OK;
  }
}
