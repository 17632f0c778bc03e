package spfflattener.cli;

import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import spfflattener.aws.AwsClients;

/** The AWS clients, not built ahead: merely loading their class pulls in part of the SDK. */
final class LazyAws implements Supplier<AwsClients>, AutoCloseable {
  private final Optional<String> profile;
  private final Map<String, String> environment;
  private @Nullable AwsClients clients;

  LazyAws(Optional<String> profile, Terminal terminal) {
    this.profile = profile;
    this.environment = terminal.environment();
  }

  @Override
  public synchronized AwsClients get() {
    if (clients == null) {
      clients = new AwsClients(profile, environment);
    }
    return clients;
  }

  @Override
  public synchronized void close() {
    if (clients != null) {
      clients.close();
    }
  }
}
