package spfflattener.dns.client;

import static java.util.stream.Collectors.joining;

import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.PortUnreachableException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.SimpleResolver;
import spfflattener.dns.Answer;
import spfflattener.dns.Question;
import spfflattener.dns.ResolverSpec;
import spfflattener.dns.client.Backlog.Waiting;
import spfflattener.net.Address;

/**
 * Asks DNS servers concurrently, moving to the next on an error or on silence. dnsjava's own {@code
 * ExtendedResolver} returns a SERVFAIL without asking the next server.
 */
final class Servers {
  private static final int EDNS_PAYLOAD = 1232;

  private final List<InetSocketAddress> addresses;
  private final List<Duration> timeouts = new ArrayList<>();

  // One thread owns all the fields below.
  private final ThreadPoolExecutor loop =
      new ThreadPoolExecutor(
          1,
          1,
          0,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(),
          Servers::daemon,
          new ThreadPoolExecutor.DiscardPolicy());
  private final Backlog backlog;
  private int preferred;

  Servers(List<InetSocketAddress> addresses, Duration patience) {
    this.addresses = List.copyOf(addresses);
    this.backlog = new Backlog(patience);
    // Percent of the patience for each round over the servers: quick failover first, then time
    // for a slow answer.
    int count = addresses.size();
    for (int percent :
        count <= 2 ? List.of(15, 35, 50) : count <= 4 ? List.of(35, 65) : List.of(100)) {
      for (int i = 0; i < count; i++) {
        timeouts.add(patience.multipliedBy(percent).dividedBy(100L * count));
      }
    }
  }

  private static Thread daemon(Runnable work) {
    Thread thread = new Thread(work, "dns");
    thread.setDaemon(true);
    return thread;
  }

  CompletableFuture<Reply> ask(Question question) {
    Waiting waiting = new Waiting(question, new CompletableFuture<>(), System.nanoTime());
    loop.execute(
        () -> {
          backlog.add(waiting);
          startWaiting();
        });
    return waiting.reply();
  }

  private void startWaiting() {
    for (Waiting next = backlog.next(); next != null; next = backlog.next()) {
      new Exchange(next).attempt(preferred);
    }
  }

  /** One question's way through the servers. */
  private final class Exchange {
    private final Waiting waiting;
    private final SortedMap<Integer, String> troubles = new TreeMap<>();
    private final Set<Integer> refused = new HashSet<>();
    private int made;

    Exchange(Waiting waiting) {
      this.waiting = waiting;
    }

    void attempt(int server) {
      var unused =
          send(addresses.get(server), timeouts.get(made++))
              .thenApply(response -> Reply.of(waiting.question(), response))
              .whenCompleteAsync((reply, error) -> heard(server, reply, error), loop);
    }

    private CompletableFuture<Message> send(InetSocketAddress address, Duration timeout) {
      SimpleResolver resolver = new SimpleResolver(address);
      resolver.setEDNS(0, EDNS_PAYLOAD, 0, List.of());
      resolver.setTimeout(timeout);
      resolver.setIgnoreTruncation(true);
      Message query = Records.query(waiting.question());

      try {
        // dnsjava checks its own timeouts only once a second.
        return resolver
            .sendAsync(query, loop)
            .toCompletableFuture()
            .thenCompose(
                response ->
                    response.getHeader().getFlag(Flags.TC)
                        ? Tcp.ask(address, query, timeout)
                        : CompletableFuture.completedFuture(response))
            .orTimeout(timeout.toMillis(), TimeUnit.MILLISECONDS);
      } catch (RuntimeException e) {
        return CompletableFuture.failedFuture(e);
      }
    }

    private void heard(int server, @Nullable Reply reply, @Nullable Throwable error) {
      if (reply == null) {
        troubles.put(server, describe(error));
      } else {
        backlog.heard();
        if (!(reply instanceof Reply.Final last
            && last.answer() instanceof Answer.Failure failure)) {
          preferred = server;
          finish(reply, true);
          return;
        }
        troubles.put(server, failure.reason());
        refused.add(server);
      }
      if (made == timeouts.size() || refused.size() == addresses.size()) {
        finish(
            Reply.failure(
                troubles.entrySet().stream()
                    .map(it -> it.getValue() + " from " + label(it.getKey()))
                    .collect(joining(", "))),
            false);
        return;
      }
      int next = server;
      do {
        next = (next + 1) % addresses.size();
      } while (refused.contains(next));
      attempt(next);
    }

    private void finish(Reply reply, boolean answered) {
      backlog.finished(waiting, answered);
      waiting.reply().complete(reply);
      startWaiting();
    }
  }

  private String label(int server) {
    InetSocketAddress at = addresses.get(server);
    return new ResolverSpec.NameServer(Address.of(at.getAddress().getAddress()), at.getPort())
        .toString();
  }

  private static String describe(@Nullable Throwable error) {
    Throwable cause = error instanceof CompletionException ? error.getCause() : error;
    if (cause instanceof PortUnreachableException || cause instanceof ConnectException) {
      return "connection refused";
    }
    return cause instanceof org.xbill.DNS.WireParseException ? "a malformed answer" : "no answer";
  }

  void close() {
    loop.shutdownNow();
  }
}
