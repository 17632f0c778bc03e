package spfflattener.dns.client;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import spfflattener.dns.Question;

/**
 * The questions that wait for a socket. No domain gets all the sockets, so one whose DNS hangs does
 * not hold up the others. For one thread only.
 */
final class Backlog {
  /** Each question under way holds a socket. */
  private static final int MAX_UNDER_WAY = 400;

  private static final int MAX_FOR_ONE_DOMAIN = 350;

  record Waiting(Question question, CompletableFuture<Reply> reply, long since) {
    /** The last two labels of the name. */
    String domain() {
      String name = question.name().toString();
      return name.substring(name.lastIndexOf('.', name.lastIndexOf('.') - 1) + 1);
    }
  }

  /** One domain's questions: how many are admitted or under way, and those beyond its share. */
  private static final class Share {
    private final Queue<Waiting> surplus = new ArrayDeque<>(0);
    private int taken;
    private long lastAnswered = System.nanoTime();
  }

  private final long longestSilence;
  private final Queue<Waiting> admitted = new ArrayDeque<>();
  private final Map<String, Share> shares = new HashMap<>();
  private int underWay;
  private long lastHeard = System.nanoTime();

  Backlog(Duration patience) {
    longestSilence = patience.toNanos() * 9 / 10;
  }

  void add(Waiting waiting) {
    Share share = shareOf(waiting);
    share.surplus.add(waiting);
    admit(share);
  }

  /** The next question to send, if there is one and a socket for it. */
  @Nullable Waiting next() {
    while (underWay < MAX_UNDER_WAY && !admitted.isEmpty()) {
      Waiting next = admitted.remove();
      if (!failsUnasked(next, lastHeard)) {
        underWay++;
        return next;
      }
      release(next, false);
    }
    return null;
  }

  /** Notes that a server is alive, whatever it said. */
  void heard() {
    lastHeard = System.nanoTime();
  }

  void finished(Waiting waiting, boolean answered) {
    underWay--;
    release(waiting, answered);
  }

  private void release(Waiting waiting, boolean answered) {
    Share share = shareOf(waiting);
    share.taken--;
    if (answered) {
      share.lastAnswered = System.nanoTime();
    }
    admit(share);
    if (share.taken == 0) {
      shares.remove(waiting.domain());
    }
  }

  private Share shareOf(Waiting waiting) {
    return shares.computeIfAbsent(waiting.domain(), unused -> new Share());
  }

  private void admit(Share share) {
    while (share.taken < MAX_FOR_ONE_DOMAIN && !share.surplus.isEmpty()) {
      Waiting next = share.surplus.remove();
      if (!failsUnasked(next, share.lastAnswered)) {
        share.taken++;
        admitted.add(next);
      }
    }
  }

  /**
   * Behind a dead server or domain, a long queue must not cost the full patience again and again.
   */
  private boolean failsUnasked(Waiting waiting, long lastSignOfLife) {
    boolean hopeless =
        System.nanoTime() - Math.max(lastSignOfLife, waiting.since()) > longestSilence;
    if (hopeless) {
      waiting.reply().complete(Reply.failure("no resolver answers"));
    }
    return hopeless;
  }
}
