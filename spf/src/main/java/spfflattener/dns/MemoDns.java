package spfflattener.dns;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** Asks each distinct question once, so that a whole run sees one consistent DNS. */
public final class MemoDns implements Dns {
  private final Dns source;
  private final Map<Question, CompletableFuture<Answer>> answers = new ConcurrentHashMap<>();

  public MemoDns(Dns source) {
    this.source = source;
  }

  @Override
  public CompletableFuture<Answer> ask(Question question) {
    CompletableFuture<Answer> known = answers.get(question);
    if (known != null) {
      return known;
    }
    CompletableFuture<Answer> answer = new CompletableFuture<>();
    known = answers.putIfAbsent(question, answer);
    if (known != null) {
      return known;
    }
    var unused = source.ask(question).thenAccept(answer::complete);
    return answer;
  }

  public boolean wasAsked(Question question) {
    return answers.containsKey(question);
  }
}
