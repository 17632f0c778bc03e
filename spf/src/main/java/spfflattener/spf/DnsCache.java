package spfflattener.spf;

import java.time.Clock;
import java.time.Duration;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import spfflattener.dns.Answer;
import spfflattener.dns.Dns;
import spfflattener.dns.Question;

/**
 * Keeps answers, with the SPF records in them parsed, for their TTL and within a bound on memory.
 * Reading takes no lock.
 */
final class DnsCache {
  private static final long MAX_TTL_SECONDS = 3600;

  /**
   * An answer, and what it says if it is to a question for TXT.
   *
   * @param cutsShort whether it is a failure after which a check waits for nothing more
   */
  record Found(Answer answer, Published published, boolean cutsShort) {
    static final Found TOO_LATE = cutShort("the check took too long");

    static Found of(Answer answer) {
      return new Found(answer, Published.of(answer), false);
    }

    static Found cutShort(String reason) {
      return new Found(new Answer.Failure(reason), new Published.Unavailable(reason), true);
    }
  }

  private static final class Entry {
    private final Question question;
    private final Found found;
    private final long storedAt;
    private final long expiresAt;
    private final long bytes;
    private volatile boolean used;

    Entry(Question question, Found found, long now) {
      this.question = question;
      this.found = found;
      this.storedAt = now;
      this.expiresAt = now + 1000 * Math.min(found.answer().ttl(), MAX_TTL_SECONDS);
      this.bytes = Footprint.of(question, found.answer(), found.published());
    }

    /** A clock that was set back must not prolong an answer's life. */
    boolean isFresh(long now) {
      return now >= storedAt && now < expiresAt;
    }
  }

  private final Dns source;
  private final Clock clock;
  private final long maxBytes;
  private final Duration patience;
  private final Map<Question, Entry> entries = new ConcurrentHashMap<>();
  private final Map<Question, CompletableFuture<Found>> underWay = new ConcurrentHashMap<>();

  // These two, and changes to the entries, are guarded by this object's lock.
  private final Set<Entry> oldestFirst = new LinkedHashSet<>();
  private long bytes;

  DnsCache(Dns source, Clock clock, long maxBytes, Duration patience) {
    this.source = source;
    this.clock = clock;
    this.maxBytes = maxBytes;
    this.patience = patience;
  }

  @Nullable Found fresh(Question question) {
    Entry entry = entries.get(question);
    if (entry == null || !entry.isFresh(clock.millis())) {
      return null;
    }
    if (!entry.used) {
      entry.used = true;
    }
    return entry.found;
  }

  /**
   * Asks the source, unless the same question is under way. Completes normally and within the
   * patience, whatever the source does.
   */
  CompletableFuture<Found> fetch(Question question) {
    CompletableFuture<Found> result = new CompletableFuture<>();
    CompletableFuture<Found> shared = underWay.putIfAbsent(question, result);
    if (shared != null) {
      return shared;
    }
    // The answer may have come in since the caller looked.
    Found arrived = fresh(question);
    CompletableFuture<Found> found =
        arrived != null ? CompletableFuture.completedFuture(arrived) : ask(question);
    var unused =
        found
            .completeOnTimeout(Found.TOO_LATE, patience.toNanos(), TimeUnit.NANOSECONDS)
            .exceptionally(error -> Found.of(failure(error)))
            .thenAccept(
                it -> {
                  underWay.remove(question);
                  result.complete(it);
                });
    return result;
  }

  private CompletableFuture<Found> ask(Question question) {
    // The copy is what times out, so that a late answer still serves later checks.
    return CompletableFuture.completedFuture(question)
        .thenCompose(source::ask)
        .thenApply(answer -> keep(question, answer))
        .copy();
  }

  private static Answer failure(Throwable error) {
    Throwable cause =
        error instanceof CompletionException && error.getCause() != null ? error.getCause() : error;
    return new Answer.Failure(cause.toString());
  }

  private Found keep(Question question, Answer answer) {
    Found found = Found.of(answer);
    if (answer.ttl() > 0) {
      add(new Entry(question, found, clock.millis()));
    }
    return found;
  }

  private synchronized void add(Entry entry) {
    if (entry.bytes > maxBytes) {
      return;
    }
    Entry replaced = entries.put(entry.question, entry);
    if (replaced != null) {
      oldestFirst.remove(replaced);
      bytes -= replaced.bytes;
    }
    bytes += entry.bytes;
    makeRoom(entry.storedAt);
    oldestFirst.add(entry);
  }

  /** An entry that was used goes to the back once, so a flood of new names spares the busy ones. */
  private void makeRoom(long now) {
    for (int chances = oldestFirst.size(); bytes > maxBytes; chances--) {
      Iterator<Entry> queue = oldestFirst.iterator();
      Entry oldest = queue.next();
      queue.remove();
      if (chances > 0 && oldest.used && now < oldest.expiresAt) {
        oldest.used = false;
        oldestFirst.add(oldest);
      } else {
        entries.remove(oldest.question);
        bytes -= oldest.bytes;
      }
    }
  }
}
