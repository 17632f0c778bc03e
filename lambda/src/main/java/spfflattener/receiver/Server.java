package spfflattener.receiver;

import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.nio.channels.Channels;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import spfflattener.text.Printable;
import spfflattener.time.Timing;

/** Serves a protocol to many clients, a thread each, within bounds on their number and idleness. */
public final class Server implements AutoCloseable {
  private static final Duration GRACE = Duration.ofSeconds(10);

  /** When a client last started or finished a request. */
  private record Activity(boolean busy, long since) {}

  private final Endpoint endpoint;
  private final ServerSocketChannel listener;
  private final Protocol protocol;
  private final int maxConnections;
  private final Duration idleLimit;
  private final Consumer<String> warnings;
  private final Map<SocketChannel, Activity> clients = new ConcurrentHashMap<>();
  private final ExecutorService workers = Executors.newCachedThreadPool();
  private final ScheduledExecutorService watchdog = Executors.newSingleThreadScheduledExecutor();

  public Server(
      Endpoint endpoint,
      Protocol protocol,
      int maxConnections,
      Duration idleLimit,
      Consumer<String> warnings)
      throws IOException {
    this.endpoint = endpoint;
    this.listener = endpoint.open();
    this.protocol = protocol;
    this.maxConnections = maxConnections;
    this.idleLimit = idleLimit;
    this.warnings = warnings;
  }

  public String address() throws IOException {
    return listener.getLocalAddress() instanceof InetSocketAddress at
        ? at.getHostString() + ":" + at.getPort()
        : String.valueOf(listener.getLocalAddress());
  }

  /** Returns once the server is closed. */
  public void run() throws InterruptedIOException {
    var unused = watchdog.scheduleWithFixedDelay(this::dropIdle, 250, 250, TimeUnit.MILLISECONDS);
    while (listener.isOpen()) {
      try {
        admit(listener.accept());
      } catch (ClosedChannelException | RejectedExecutionException closed) {
        break;
      } catch (IOException e) {
        // Out of file descriptors, most likely; that passes as clients leave.
        warnings.accept("cannot accept a client: " + Printable.cause(e));
        Timing.system(Instant.MAX).pause(Duration.ofSeconds(1));
      }
    }
    awaitReplies();
  }

  private void admit(SocketChannel client) {
    if (clients.size() >= maxConnections) {
      warnings.accept("refused a client: " + maxConnections + " are connected already");
      drop(client);
    } else {
      clients.put(client, new Activity(false, System.nanoTime()));
      workers.execute(() -> converse(client));
    }
  }

  private void converse(SocketChannel client) {
    try {
      new Conversation(Channels.newInputStream(client), Channels.newOutputStream(client), protocol)
          .run(
              busy -> {
                clients.put(client, new Activity(busy, System.nanoTime()));
                return listener.isOpen();
              });
    } catch (ProtocolException e) {
      warnings.accept("dropped a client: " + e.getMessage());
    } catch (IOException gone) {
      // The client left, or was dropped for idleness.
    } finally {
      clients.remove(client);
      drop(client);
    }
  }

  /** A busy client gets longer, but not for ever: it may have stopped reading its replies. */
  private void dropIdle() {
    long now = System.nanoTime();
    clients.forEach(
        (client, activity) -> {
          if (now - activity.since() > idleLimit.plusMinutes(activity.busy() ? 2 : 0).toNanos()) {
            drop(client);
          }
        });
  }

  private void drop(Closeable channel) {
    try {
      channel.close();
    } catch (IOException e) {
      warnings.accept("cannot close a socket: " + Printable.cause(e));
    }
  }

  private void awaitReplies() {
    try {
      workers.awaitTermination(GRACE.toSeconds(), TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Stops listening, and lets the requests under way be answered. */
  @Override
  public void close() {
    drop(listener);
    drop(endpoint::release);
    watchdog.shutdownNow();
    workers.shutdown();
    clients.forEach(
        (client, activity) -> {
          if (!activity.busy()) {
            drop(client);
          }
        });
    awaitReplies();
  }
}
