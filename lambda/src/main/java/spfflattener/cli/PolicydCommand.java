package spfflattener.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import spfflattener.config.ConfigException;
import spfflattener.dns.client.DnsClient;
import spfflattener.receiver.Conversation;
import spfflattener.receiver.Endpoint;
import spfflattener.receiver.LocalPolicy;
import spfflattener.receiver.PolicySettings;
import spfflattener.receiver.PolicySettingsReader;
import spfflattener.receiver.PostfixProtocol;
import spfflattener.receiver.Protocol;
import spfflattener.receiver.Receiver;
import spfflattener.text.Printable;

/** The Postfix policy service. */
@Command(
    mixinStandardHelpOptions = true,
    versionProvider = Version.class,
    sortOptions = false,
    usageHelpWidth = 100,
    abbreviateSynopsis = true,
    description =
        "Check SPF for Postfix, as policyd-spf does: on standard input and output, or on a socket.")
final class PolicydCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "CONFIG",
      arity = "0..1",
      description = "A policyd-spf.conf. Default: the installed one, if there is one.")
  @Nullable Path positional;

  @Option(
      names = {"-c", "--config"},
      paramLabel = "FILE",
      description = "The same.")
  @Nullable Path named;

  @Mixin ServiceOptions service = new ServiceOptions();

  private final Terminal terminal;

  PolicydCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws ConfigException, IOException {
    Optional<Endpoint> endpoint = service.endpoint();
    PolicySettings settings = settings(endpoint.isPresent());
    settings.warnings().forEach(this::warn);
    try (DnsClient dns = service.resolvers.open(terminal)) {
      Protocol protocol =
          new PostfixProtocol(
              Receiver.of(dns, LocalPolicy.NONE, service.name, Clock.systemUTC()),
              settings,
              hostName(),
              this::warn);
      if (endpoint.isPresent()) {
        return service.serve(endpoint.get(), protocol, terminal);
      }
      try {
        new Conversation(terminal.in(), terminal.out(), protocol).run(busy -> true);
        return Commands.OK;
      } catch (IOException e) {
        warn(Printable.cause(e));
        return Commands.FAILED;
      }
    }
  }

  private PolicySettings settings(boolean daemon) throws ConfigException {
    Optional<Path> file =
        Optional.ofNullable(named != null ? named : positional)
            .or(() -> PolicySettingsReader.INSTALLED.stream().filter(Files::exists).findFirst());
    // Under Postfix's spawn nobody sees the exit, and all mail would be deferred.
    if (!daemon && file.filter(Files::notExists).isPresent()) {
      warn(file.get() + " does not exist, so the defaults apply");
    } else if (file.isPresent()) {
      return PolicySettingsReader.read(file.get());
    }
    return PolicySettingsReader.read("", "");
  }

  /** From the kernel, since Java would look its own name up in DNS. */
  private String hostName() {
    try {
      return service.name.equals("localhost")
          ? Files.readString(Path.of("/proc/sys/kernel/hostname")).strip()
          : service.name;
    } catch (IOException notLinux) {
      return service.name;
    }
  }

  /** Postfix's spawn joins standard error to its client, who would take a warning for a reply. */
  private void warn(String message) {
    if (!errorsReachClient()) {
      terminal.log("warning", message);
      return;
    }
    try {
      new ProcessBuilder(
              "logger", "-p", "mail.warning", "-t", "spf-flattener", "--", Printable.line(message))
          .redirectErrorStream(true)
          .redirectOutput(ProcessBuilder.Redirect.DISCARD)
          .start();
    } catch (IOException noLogger) {
      // There is nowhere left to say it.
    }
  }

  private static boolean errorsReachClient() {
    try {
      return Files.isSameFile(Path.of("/dev/fd/0"), Path.of("/dev/fd/2"))
          && Files.readSymbolicLink(Path.of("/dev/fd/2")).toString().startsWith("socket:");
    } catch (IOException e) {
      return false;
    }
  }
}
