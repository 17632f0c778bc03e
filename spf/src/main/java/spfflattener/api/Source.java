package spfflattener.api;

import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import spfflattener.dns.Answer;
import spfflattener.dns.Dns;
import spfflattener.dns.Question;

/** Where an {@link Spf} gets its answers. Closing it fails the questions under way at once. */
final class Source implements Dns {
  static final String CLOSED = "the checker is closed";

  private final Dns dns;
  private final Runnable release;
  private final Set<CompletableFuture<Answer>> underWay = ConcurrentHashMap.newKeySet();
  private volatile boolean closed;

  Source(Dns dns, Runnable release) {
    this.dns = dns;
    this.release = release;
  }

  @Override
  @SuppressWarnings("CollectionUndefinedEquality") // A future equals only itself, as is wanted.
  public CompletableFuture<Answer> ask(Question question) {
    if (closed) {
      return CompletableFuture.completedFuture(new Answer.Failure(CLOSED));
    }
    CompletableFuture<Answer> answer = dns.ask(question);
    underWay.add(answer);
    var unused = answer.whenComplete((it, never) -> underWay.remove(answer));
    if (closed) {
      answer.complete(new Answer.Failure(CLOSED));
    }
    return answer;
  }

  boolean isClosed() {
    return closed;
  }

  synchronized void close() {
    if (!closed) {
      closed = true;
      underWay.forEach(answer -> answer.complete(new Answer.Failure(CLOSED)));
      release.run();
    }
  }
}
