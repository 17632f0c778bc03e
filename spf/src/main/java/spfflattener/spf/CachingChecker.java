package spfflattener.spf;

import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import spfflattener.dns.Dns;

/**
 * Checks as a receiver does: over a bounded cache, and within a time limit. Safe for concurrent
 * use. A check whose answers are all cached takes no lock and stays on the caller's thread.
 */
public final class CachingChecker {
  public static final long CACHE_BYTES = 32 << 20;

  /** Section 4.6.4 asks for at least 20 seconds; Postfix waits 100 for two checks. */
  public static final Duration TIME_LIMIT = Duration.ofSeconds(20);

  private final DnsCache cache;
  private final Clock clock;
  private final Duration timeLimit;

  /** Asking the source must not block. Whatever else goes wrong with it gives temperror. */
  public CachingChecker(Dns source, Clock clock, long cacheBytes, Duration timeLimit) {
    this.cache = new DnsCache(source, clock, cacheBytes, timeLimit);
    this.clock = clock;
    this.timeLimit = timeLimit;
  }

  public Verdict check(Query query, Limits limits) {
    return run(lookups -> check(lookups, query, limits));
  }

  /** Holds no thread while it waits, and completes on the one that brought the last answer. */
  public CompletableFuture<Verdict> checkAsync(Query query, Limits limits) {
    return runAsync(lookups -> check(lookups, query, limits));
  }

  private Verdict check(Lookups lookups, Query query, Limits limits) {
    return lookups.ifInTime(new Checker(lookups, lookups, limits, clock).check(query));
  }

  /** Does any work that needs DNS, under one time limit. */
  public <T> T run(Function<Lookups, T> work) {
    return work.apply(new Lookups(cache, timeLimit, true));
  }

  /** The work may be broken off and started again, so it must have no effects. */
  public <T> CompletableFuture<T> runAsync(Function<Lookups, T> work) {
    return new Lookups(cache, timeLimit, false).withoutBlocking(work);
  }
}
