package spfflattener.spf;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import spfflattener.dns.Answer;
import spfflattener.dns.Dns;
import spfflattener.dns.DomainName;
import spfflattener.dns.Question;
import spfflattener.dns.RecordType;
import spfflattener.spf.DnsCache.Found;

/** DNS as one check sees it: through the cache, and until its time is up. */
public final class Lookups implements Dns, RecordSource {
  private static final Found INTERRUPTED = Found.cutShort("the check was interrupted");

  /** Unwinds work that must not block, until an answer is there. */
  private static final class Suspension extends RuntimeException {
    private static final long serialVersionUID = 1;
    private final transient CompletableFuture<Found> answer;

    Suspension(CompletableFuture<Found> answer) {
      super(null, null, false, false);
      this.answer = answer;
    }
  }

  private final DnsCache cache;
  private final Duration timeLimit;
  private final boolean mayBlock;

  /** What this check waited for. It holds to the end, even if it failed or has no TTL. */
  private @Nullable Map<Question, Found> awaited;

  private long deadline;

  /** Why the check was cut short, if it was. */
  private @Nullable Found cutShort;

  Lookups(DnsCache cache, Duration timeLimit, boolean mayBlock) {
    this.cache = cache;
    this.timeLimit = timeLimit;
    this.mayBlock = mayBlock;
  }

  /**
   * Runs the work from its start again after each answer that it lacked. That takes microseconds,
   * and lets one plain evaluator serve those who block and those who must not.
   */
  <T> CompletableFuture<T> withoutBlocking(Function<Lookups, T> work) {
    try {
      return CompletableFuture.completedFuture(work.apply(this));
    } catch (Suspension suspension) {
      return suspension.answer.thenCompose(unused -> withoutBlocking(work));
    }
  }

  /**
   * The verdict, or temperror if the check was cut short (section 4.6.4). Terms such as {@code ptr}
   * pass over a failed lookup, and would make a fail of it.
   */
  public Verdict ifInTime(Verdict verdict) {
    return cutShort != null
            && cutShort.answer() instanceof Answer.Failure failure
            && verdict.result() != Result.TEMPERROR
        ? Checker.without(Result.TEMPERROR, failure.reason())
        : verdict;
  }

  @Override
  public Published find(DomainName name) {
    return found(new Question(name, RecordType.TXT)).published();
  }

  @Override
  public Answer lookup(DomainName name, RecordType type) {
    return found(new Question(name, type)).answer();
  }

  @Override
  public CompletableFuture<Answer> ask(Question question) {
    return CompletableFuture.completedFuture(found(question).answer());
  }

  private Found found(Question question) {
    Found known = awaited == null ? null : awaited.get(question);
    if (known == null) {
      known = cache.fresh(question);
    }
    if (known != null) {
      return known;
    }
    if (cutShort != null) {
      return cutShort;
    }
    CompletableFuture<Found> answer = fetch(question);
    if (mayBlock || answer.isDone()) {
      return note(question, await(answer));
    }
    throw new Suspension(answer.thenApply(it -> note(question, it)));
  }

  /** The time runs from the first answer that is not cached, as all before that is instant. */
  private CompletableFuture<Found> fetch(Question question) {
    if (awaited == null) {
      deadline = System.nanoTime() + timeLimit.toNanos();
      // The cache waits for no longer than the limit.
      return cache.fetch(question);
    }
    long left = deadline - System.nanoTime();
    return left <= 0
        ? CompletableFuture.completedFuture(Found.TOO_LATE)
        : cache
            .fetch(question)
            .copy()
            .completeOnTimeout(Found.TOO_LATE, left, TimeUnit.NANOSECONDS);
  }

  private static Found await(CompletableFuture<Found> answer) {
    try {
      return answer.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return INTERRUPTED;
    } catch (ExecutionException e) {
      throw new IllegalStateException("the cache turns all trouble into answers", e);
    }
  }

  private Found note(Question question, Found found) {
    if (awaited == null) {
      awaited = new HashMap<>();
    }
    awaited.put(question, found);
    if (found.cutsShort()) {
      cutShort = found;
    }
    return found;
  }
}
