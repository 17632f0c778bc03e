package spfflattener.dns;

import java.time.Clock;
import java.time.Instant;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Keeps answers for their TTL, within a bound on memory, for the long-running services. */
public final class CachingDns implements Dns {
  private static final long MAX_TTL_SECONDS = 3600;

  private record Cached(Answer answer, Instant expires, int bytes) {}

  private final Dns source;
  private final Clock clock;
  private final long maxBytes;
  private final Map<Question, Cached> byLastUse = new LinkedHashMap<>(16, 0.75f, true);
  private final Map<Question, CompletableFuture<Answer>> underWay = new HashMap<>();
  private long bytes;

  public CachingDns(Dns source, Clock clock, long maxBytes) {
    this.source = source;
    this.clock = clock;
    this.maxBytes = maxBytes;
  }

  @Override
  public CompletableFuture<Answer> ask(Question question) {
    CompletableFuture<Answer> result = new CompletableFuture<>();
    synchronized (this) {
      Cached entry = byLastUse.get(question);
      if (entry != null && clock.instant().isBefore(entry.expires())) {
        return CompletableFuture.completedFuture(entry.answer());
      }
      CompletableFuture<Answer> shared = underWay.putIfAbsent(question, result);
      if (shared != null) {
        return shared;
      }
    }
    var unused =
        source
            .ask(question)
            .thenAccept(
                answer -> {
                  keep(question, answer);
                  result.complete(answer);
                });
    return result;
  }

  private synchronized void keep(Question question, Answer answer) {
    underWay.remove(question);
    Instant expires = clock.instant().plusSeconds(Math.min(answer.ttl(), MAX_TTL_SECONDS));
    Cached entry = new Cached(answer, expires, estimateBytes(answer));
    Cached replaced = byLastUse.put(question, entry);
    bytes += entry.bytes() - (replaced == null ? 0 : replaced.bytes());
    for (Iterator<Cached> oldest = byLastUse.values().iterator(); bytes > maxBytes; ) {
      bytes -= oldest.next().bytes();
      oldest.remove();
    }
  }

  private static int estimateBytes(Answer answer) {
    int overhead = 400;
    if (answer instanceof Answer.Data data) {
      return overhead
          + data.texts().stream().mapToInt(text -> text.length() + 50).sum()
          + 50 * data.addresses().size()
          + 300 * data.targets().size();
    }
    return overhead;
  }
}
