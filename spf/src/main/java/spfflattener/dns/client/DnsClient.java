package spfflattener.dns.client;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import spfflattener.dns.Answer;
import spfflattener.dns.Dns;
import spfflattener.dns.DomainName;
import spfflattener.dns.Question;
import spfflattener.dns.RecordType;
import spfflattener.dns.ResolverSpec;

/** The configured resolvers. Zone files answer for the names they hold; servers for the rest. */
public final class DnsClient implements Dns, AutoCloseable {
  private final ZoneFiles files;
  private final @Nullable Servers servers;

  private final List<String> warnings;
  private volatile @Nullable BiConsumer<Question, Answer> watcher;

  private DnsClient(ZoneFiles files, @Nullable Servers servers, List<String> warnings) {
    this.warnings = List.copyOf(warnings);
    this.files = files;
    this.servers = servers;
  }

  /** With no resolver given, uses the system's. Fails if a zone file cannot be read. */
  public static DnsClient open(List<ResolverSpec> resolvers) throws IOException {
    return open(resolvers, Duration.ofSeconds(10));
  }

  /** The patience is the time that one question may take, over all servers and attempts. */
  public static DnsClient open(List<ResolverSpec> resolvers, Duration patience) throws IOException {
    List<Path> paths = new ArrayList<>();
    List<InetSocketAddress> addresses = new ArrayList<>();
    for (ResolverSpec resolver : resolvers) {
      if (resolver instanceof ResolverSpec.ZoneFile file) {
        paths.add(file.path());
      } else if (resolver instanceof ResolverSpec.NameServer server) {
        addresses.add(
            new InetSocketAddress(
                InetAddress.getByAddress(server.address().bytes()), server.port()));
      }
    }
    if (resolvers.isEmpty()) {
      // Read anew, as a process that lives long may outlast the system's settings.
      addresses.addAll(new org.xbill.DNS.ResolverConfig().servers());
    }
    List<String> warnings = new ArrayList<>();
    ZoneFiles files = ZoneFiles.read(paths, warnings::add);
    return new DnsClient(
        files, addresses.isEmpty() ? null : new Servers(addresses, patience), warnings);
  }

  /** The lines of zone files that were skipped. */
  public List<String> warnings() {
    return warnings;
  }

  /**
   * Lets questions go on while the JVM shuts down; dnsjava's own hook would close their sockets. To
   * be called before the first question.
   */
  public static void outlastShutdown() {
    System.setProperty("dnsjava.nio.register_shutdown_hook", "false");
  }

  /** Loads dnsjava's tables, which takes a while, without asking anything. */
  public static void preload() {
    var unused = Records.query(new Question(DomainName.of("example"), RecordType.TXT)).toWire();
  }

  @Override
  public CompletableFuture<Answer> ask(Question question) {
    BiConsumer<Question, Answer> told = watcher;
    CompletableFuture<Answer> answer = ask(question, 0);
    return told == null ? answer : answer.whenComplete((it, never) -> told.accept(question, it));
  }

  /** From now on, the watcher is told of each question and its answer. */
  public void watch(BiConsumer<Question, Answer> other) {
    watcher = other;
  }

  private CompletableFuture<Answer> ask(Question question, int aliases) {
    if (aliases > Reply.MAX_ALIASES) {
      return CompletableFuture.completedFuture(new Answer.Failure(Reply.ALIAS_LOOP));
    }
    Optional<Reply> local = files.answer(question);
    CompletableFuture<Reply> reply =
        local.isEmpty() && servers != null
            ? servers.ask(question)
            : CompletableFuture.completedFuture(local.orElseGet(() -> files.absent(question)));
    return reply.thenCompose(
        next ->
            next instanceof Reply.Alias alias
                ? ask(new Question(alias.target(), question.type()), aliases + 1)
                : CompletableFuture.completedFuture(((Reply.Final) next).answer()));
  }

  @Override
  public void close() {
    if (servers != null) {
      servers.close();
    }
  }
}
