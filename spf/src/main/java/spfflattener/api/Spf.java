package spfflattener.api;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spfflattener.dns.DomainName;
import spfflattener.dns.ResolverSpec;
import spfflattener.dns.client.DnsClient;
import spfflattener.net.Address;
import spfflattener.spf.CachingChecker;
import spfflattener.spf.Limits;
import spfflattener.spf.Published;
import spfflattener.spf.Query;
import spfflattener.text.Printable;

/**
 * Checks mail clients, and reads, flattens and counts domains' records.
 *
 * <pre>{@code
 * try (Spf spf = Spf.create()) {
 *   Verdict verdict = spf.check(client, "alice@example.com", "mail.example.com");
 *   System.out.println(verdict.receivedSpfHeader());
 * }
 * }</pre>
 *
 * <p>Make one and share it between all threads, since it holds the cache. Each call ends within the
 * time limit. All its threads are daemons.
 */
public final class Spf implements AutoCloseable {
  private final Source source;
  private final CachingChecker checker;
  private final String receiver;
  private final Workers callbacks = new Workers("spf-callback");

  private Spf(Builder settings) {
    source = settings.openSource();
    checker =
        new CachingChecker(source, Clock.systemUTC(), settings.cacheBytes, settings.timeLimit);
    receiver = settings.receiver;
  }

  /** {@return an instance that asks the system's name servers, with the default settings} */
  public static Spf create() {
    return builder().build();
  }

  /** {@return a builder with the default settings} */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Checks whether a client may send mail from a sender (RFC 7208 section 4).
   *
   * <p>Nothing that the client or DNS supplies makes it throw. A malformed domain gives {@code
   * none}. A DNS failure, the time limit and an interruption give {@code temperror}, and the thread
   * stays interrupted.
   *
   * @param client the client's address. An IPv4-mapped one counts as IPv4, and a scope is ignored
   * @param sender the address of MAIL FROM, with or without angle brackets, or a bare domain. For
   *     the null sender ({@code ""}, {@code "<>"} or null), the HELO name is checked instead
   * @param helo the name of HELO or EHLO; empty or null if it is not known
   * @return the verdict
   * @throws IllegalStateException if this instance is closed
   */
  public Verdict check(InetAddress client, @Nullable String sender, @Nullable String helo) {
    String mailbox = mailbox(sender);
    Query query = query(client, mailbox, helo);
    return verdict(query, checker.check(query, Limits.RFC), mailbox.isEmpty());
  }

  /**
   * Does what {@link #check} does, and holds no thread while it waits for DNS.
   *
   * <p>If all answers are cached, the future is already complete. Otherwise it completes on one of
   * the library's threads, where dependent actions may block without holding up DNS. Cancelling it
   * affects no other check; its lookups go on, and fill the cache.
   *
   * @param client the client's address
   * @param sender the address of MAIL FROM; empty or null for the null sender
   * @param helo the name of HELO or EHLO; empty or null if it is not known
   * @return the verdict to come. Trouble with DNS is {@code temperror}, not an exception
   * @throws IllegalStateException if this instance is closed
   */
  public CompletableFuture<Verdict> checkAsync(
      InetAddress client, @Nullable String sender, @Nullable String helo) {
    String mailbox = mailbox(sender);
    Query query = query(client, mailbox, helo);
    CompletableFuture<Verdict> verdict =
        checker
            .checkAsync(query, Limits.RFC)
            .thenApply(outcome -> verdict(query, outcome, mailbox.isEmpty()));
    // The last answer arrives on a thread that all checks share, which must run no user's code.
    return verdict.isDone() ? verdict : verdict.thenApplyAsync(it -> it, callbacks);
  }

  private static String mailbox(@Nullable String sender) {
    String path = requireNonNullElse(sender, "");
    return path.startsWith("<") && path.endsWith(">") ? path.substring(1, path.length() - 1) : path;
  }

  private Query query(InetAddress client, String mailbox, @Nullable String helo) {
    requireOpen();
    Address address = Address.of(requireNonNull(client, "client").getAddress());
    return Query.of(address, mailbox, requireNonNullElse(helo, ""), receiver);
  }

  /** Closing fails the lookups under way, and {@code ptr} would take that for "no match". */
  private Verdict verdict(Query query, spfflattener.spf.Verdict outcome, boolean helo) {
    return new Verdict(query, source.isClosed() ? cutShort() : outcome, helo);
  }

  private static spfflattener.spf.Verdict cutShort() {
    return new spfflattener.spf.Verdict(
        spfflattener.spf.Result.TEMPERROR, List.of(), Optional.empty(), Optional.of(Source.CLOSED));
  }

  /**
   * Fetches the SPF record of a domain.
   *
   * @param domain the domain, in any case and with international letters if it has them
   * @return the record; empty if the domain has none or does not exist
   * @throws SpfException if DNS fails, or the domain has several records or an invalid one
   * @throws IllegalArgumentException if the text is not a domain name
   * @throws IllegalStateException if this instance is closed
   */
  public Optional<SpfRecord> lookUp(String domain) throws SpfException {
    return survey().record(domainName(domain));
  }

  /**
   * Works out which clients a domain's record passes, as if receivers had no limit on lookups. The
   * outcome is exact or there is none: no part that fails is left out.
   *
   * @param domain the domain
   * @return its networks, and the terms that must stay live
   * @throws SpfException if DNS fails, a record is missing or invalid, the includes loop, or the
   *     tree has more than 40 levels, 1,000 names or 10,000 networks
   * @throws IllegalArgumentException if the text is not a domain name
   * @throws IllegalStateException if this instance is closed
   */
  public Flattening flatten(String domain) throws SpfException {
    return survey().flatten(domainName(domain));
  }

  /**
   * Counts the lookups of a domain's record, past the limit of ten too. An {@code include} of the
   * domain costs one more.
   *
   * @param domain the domain
   * @return the counts
   * @throws SpfException if DNS fails, a record is missing or invalid, the includes loop, or the
   *     tree has more than 40 levels or 1,000 names
   * @throws IllegalArgumentException if the text is not a domain name
   * @throws IllegalStateException if this instance is closed
   */
  public LookupCount countLookups(String domain) throws SpfException {
    return survey().count(domainName(domain));
  }

  /**
   * Counts the lookups of a record that is not published yet.
   *
   * @param domain the domain that would publish it
   * @param draft the record
   * @return the counts
   * @throws SpfException as for {@link #countLookups(String)}
   * @throws IllegalArgumentException if the text is not a domain name
   * @throws IllegalStateException if this instance is closed
   */
  public LookupCount countLookups(String domain, SpfRecord draft) throws SpfException {
    return survey()
        .count(domainName(domain), new Published.Present(draft.toString(), draft.parsed()));
  }

  private Survey survey() {
    requireOpen();
    return checker.run(lookups -> new Survey(lookups, lookups));
  }

  static DomainName domainName(String text) {
    return DomainName.typed(requireNonNull(text, "domain"))
        .orElseThrow(
            () -> new IllegalArgumentException(Printable.quoted(text) + " is not a domain name"));
  }

  private void requireOpen() {
    if (source.isClosed()) {
      throw new IllegalStateException(Source.CLOSED);
    }
  }

  /**
   * Frees the threads and sockets. Checks under way end with {@code temperror}. A {@link Resolver}
   * of your own is not closed. Closing again does nothing.
   */
  @Override
  public void close() {
    source.close();
    callbacks.close();
  }

  /** The settings of an {@link Spf}. */
  public static final class Builder {
    private static final Duration LONGEST_LIMIT = Duration.ofDays(1);
    private static final Duration LONGEST_QUESTION = Duration.ofSeconds(10);
    private static final Duration GRACE = Duration.ofMillis(500);

    private List<ResolverSpec> nameServers = List.of();
    private @Nullable Resolver resolver;
    private Duration timeLimit = CachingChecker.TIME_LIMIT;
    private long cacheBytes = CachingChecker.CACHE_BYTES;
    private String receiver = "unknown";

    private Builder() {}

    /**
     * Asks these recursive name servers, in place of the system's or of a {@link #resolver}. When
     * one fails or is silent, the next is asked.
     *
     * @param servers one or more addresses with their ports, usually 53
     * @return this builder
     * @throws IllegalArgumentException if there is none, or one is unresolved or has a scope
     */
    public Builder nameServers(InetSocketAddress... servers) {
      if (servers.length == 0) {
        throw new IllegalArgumentException("give at least one name server");
      }
      nameServers = Stream.of(servers).map(Builder::nameServer).toList();
      resolver = null;
      return this;
    }

    private static ResolverSpec nameServer(InetSocketAddress server) {
      if (server.isUnresolved()
          || server.getPort() == 0
          || (server.getAddress() instanceof Inet6Address v6 && v6.getScopeId() != 0)) {
        throw new IllegalArgumentException(
            "a name server needs an IP address without a scope, and a port: " + server);
      }
      return new ResolverSpec.NameServer(
          Address.of(server.getAddress().getAddress()), server.getPort());
    }

    /**
     * Takes all answers from a resolver, in place of name servers. The cache and the time limit
     * still apply.
     *
     * @param resolver your own, or a {@link MemoryResolver}
     * @return this builder
     */
    public Builder resolver(Resolver resolver) {
      this.resolver = requireNonNull(resolver, "resolver");
      return this;
    }

    /**
     * Limits the time of one call, over all its lookups. The default is 20 seconds, the least that
     * RFC 7208 section 4.6.4 advises. One question to name servers gets 10 seconds at most.
     *
     * @param limit the time; more than a day counts as a day
     * @return this builder
     * @throws IllegalArgumentException if it is not positive
     */
    public Builder timeLimit(Duration limit) {
      if (limit.isNegative() || limit.isZero()) {
        throw new IllegalArgumentException("the time limit must be positive: " + limit);
      }
      timeLimit = shorter(limit, LONGEST_LIMIT);
      return this;
    }

    /**
     * Bounds the memory for DNS answers and parsed records. The default is 32 MiB. An answer is
     * kept for its TTL, and for an hour at most. Failures are not kept.
     *
     * @param bytes the bound, against an estimate of their size; 0 for no cache
     * @return this builder
     * @throws IllegalArgumentException if it is negative
     */
    public Builder cacheBytes(long bytes) {
      if (bytes < 0) {
        throw new IllegalArgumentException("the cache's size must not be negative: " + bytes);
      }
      cacheBytes = bytes;
      return this;
    }

    /**
     * Names the host that checks, in the header and in explanations. The default is {@code
     * unknown}.
     *
     * @param hostName your mail server's name
     * @return this builder
     */
    public Builder receiver(String hostName) {
      receiver = requireNonNull(hostName, "hostName");
      return this;
    }

    /** {@return a new instance, with a cache of its own} */
    public Spf build() {
      return new Spf(this);
    }

    private Source openSource() {
      // The limit must strike first: a check passes over some failed lookups, but not over that.
      Duration patience = timeLimit.plus(GRACE);
      if (resolver instanceof MemoryResolver) {
        return new Source(new ResolverAdapter(resolver, Runnable::run, patience), () -> {});
      }
      if (resolver != null) {
        Workers threads = new Workers("spf-resolver");
        return new Source(new ResolverAdapter(resolver, threads, patience), threads::close);
      }
      try {
        DnsClient client = DnsClient.open(nameServers, shorter(patience, LONGEST_QUESTION));
        return new Source(client, client::close);
      } catch (IOException e) {
        throw new UncheckedIOException("cannot open the DNS client", e);
      }
    }

    private static Duration shorter(Duration one, Duration other) {
      return one.compareTo(other) < 0 ? one : other;
    }
  }
}
