package spfflattener.provider.rfc2136;

import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.SimpleResolver;
import org.xbill.DNS.Type;
import spfflattener.time.Timing;

/** One address and port where a name server may answer, and what a run has heard from there. */
final class Listener {
  /** What asking for some records showed. */
  enum Finding {
    HAS_THEM,
    LAGS,
    /** No useful answer, but not for long yet. */
    UNHEARD,
    GIVEN_UP
  }

  private static final Duration TIMEOUT = Duration.ofSeconds(2);

  private final InetSocketAddress address;
  private final Timing timing;
  private final Silence mute = new Silence();

  /** Replies without authority, counted for all zones together: a retired server has many. */
  private final Silence lame = new Silence();

  /** Whether its last reply for each zone had authority. */
  private final Map<Name, Boolean> served = new ConcurrentHashMap<>();

  private volatile boolean everReplied;
  private volatile boolean everServed;

  Listener(InetSocketAddress address, Timing timing) {
    this.address = address;
    this.timing = timing;
  }

  /** Whether it has been asked, and has never replied. */
  boolean isUnreached() {
    return !everReplied && mute.hasBegun();
  }

  /** Whether it has answered with authority. Of a server's addresses and ports, some never do. */
  boolean hasServed() {
    return everServed;
  }

  /** One that was given up on is still asked, in case it returns, but no longer waited for. */
  CompletableFuture<Finding> check(Name zone, List<Expected> records) {
    Instant now = timing.now();
    List<CompletableFuture<Optional<Message>>> asked =
        records.stream().map(it -> ask(it.name())).toList();
    boolean givenUp = mute.hasLasted();
    CompletableFuture<Finding> finding =
        CompletableFuture.allOf(asked.toArray(CompletableFuture<?>[]::new))
            .thenApply(
                unused ->
                    judge(
                        zone, records, asked.stream().map(CompletableFuture::join).toList(), now));
    return givenUp ? CompletableFuture.completedFuture(Finding.GIVEN_UP) : finding;
  }

  private Finding judge(
      Name zone, List<Expected> records, List<Optional<Message>> replies, Instant now) {
    if (replies.stream().allMatch(Optional::isEmpty)) {
      mute.note(now);
      return mute.hasLasted() ? Finding.GIVEN_UP : Finding.UNHEARD;
    }
    everReplied = true;
    mute.end();
    List<Optional<Message>> answers =
        replies.stream().map(it -> it.filter(Listener::isAuthoritative)).toList();
    boolean serves = answers.stream().anyMatch(Optional::isPresent);
    // A server that has just lost a zone, or got one back, is not simply retired.
    if (Objects.equals(served.put(zone, serves), !serves)) {
      lame.end();
    }
    if (!serves) {
      lame.note(now);
      return lame.hasLasted() ? Finding.GIVEN_UP : Finding.UNHEARD;
    }
    everServed = true;

    return IntStream.range(0, records.size())
            .allMatch(i -> answers.get(i).filter(records.get(i)::isIn).isPresent())
        ? Finding.HAS_THEM
        : Finding.LAGS;
  }

  private static boolean isAuthoritative(Message reply) {
    return reply.getHeader().getFlag(Flags.AA) && !reply.getHeader().getFlag(Flags.TC);
  }

  /** Over UDP, and over TCP if that gets no reply. */
  private CompletableFuture<Optional<Message>> ask(Name name) {
    return send(name, false)
        .exceptionallyCompose(lost -> send(name, true))
        .handle((reply, failure) -> Optional.ofNullable(reply));
  }

  private CompletableFuture<Message> send(Name name, boolean tcp) {
    SimpleResolver resolver = new SimpleResolver(address);
    resolver.setIoClientFactory(FreshConnections.INSTANCE);
    resolver.setTCP(tcp);
    resolver.setTimeout(TIMEOUT);
    return resolver.sendAsync(Primary.query(name, Type.TXT)).toCompletableFuture();
  }
}
