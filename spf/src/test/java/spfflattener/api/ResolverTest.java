package spfflattener.api;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.junit.jupiter.params.provider.Arguments.arguments;
import static spfflattener.testing.Checkout.await;
import static spfflattener.testing.Exported.inet;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** A resolver of one's own, however it behaves. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ResolverTest {
  private static final InetAddress CLIENT = inet("192.0.2.1");
  private static final String SENDER = "a@example.com";
  private static final Duration TTL = Duration.ofMinutes(5);
  private static final Duration SHORT = Duration.ofMillis(200);
  private static final Answer PASSES = new Answer.Texts(List.of("v=spf1 +all"), TTL);

  private static Spf over(Resolver resolver) {
    return Spf.builder().resolver(resolver).timeLimit(Duration.ofHours(1)).build();
  }

  private static Resolver publishing(String terms, Resolver others) {
    return (name, type) ->
        type == RecordType.TXT
            ? completedFuture(new Answer.Texts(List.of("v=spf1 " + terms), TTL))
            : others.resolve(name, type);
  }

  static Stream<Arguments> brokenResolvers() {
    return Stream.of(
        broken("refused", (name, type) -> failedFuture(new IOException("refused"))),
        broken("the resolver gave null", (name, type) -> null),
        broken("the resolver gave null", (name, type) -> completedFuture(null)),
        broken(
            "the resolver gave Answer.Names for TXT",
            (name, type) -> completedFuture(new Answer.Names(List.of(), TTL))),
        broken(
            "two??lines",
            (name, type) -> {
              throw new IOException("two\r\nlines");
            }),
        broken(
            "StackOverflowError",
            (name, type) -> {
              throw new StackOverflowError();
            }));
  }

  private static Arguments broken(String cause, Resolver resolver) {
    return arguments(cause, resolver);
  }

  @ParameterizedTest
  @MethodSource("brokenResolvers")
  void aBrokenResolverGivesTemperror(String cause, Resolver resolver) {
    try (Spf spf = over(resolver)) {
      String expected = "temperror (the lookup of example.com TXT failed: " + cause + ")";
      assertThat(spf.check(CLIENT, SENDER, "")).hasToString(expected);
      assertThat(spf.checkAsync(CLIENT, SENDER, "").join()).hasToString(expected);
    }
  }

  @Test
  void aResolverThatBlocksIsInterruptedAfterTheTimeLimit() throws InterruptedException {
    CountDownLatch interrupted = new CountDownLatch(1);
    Resolver stuck =
        (name, type) -> {
          try {
            new CountDownLatch(1).await();
            return completedFuture(PASSES);
          } catch (InterruptedException e) {
            interrupted.countDown();
            throw new InterruptedIOException();
          }
        };
    try (Spf spf = Spf.builder().resolver(stuck).timeLimit(SHORT).build()) {
      assertThat(spf.check(CLIENT, SENDER, "").result()).isEqualTo(Result.TEMPERROR);
      interrupted.await();
    }
  }

  @Test
  void theTimeLimitIsNotTakenForAPtrThatDoesNotMatch() {
    Resolver silent = publishing("ptr -all", (name, type) -> new CompletableFuture<>());
    try (Spf spf = Spf.builder().resolver(silent).timeLimit(SHORT).build()) {
      assertThat(spf.checkAsync(CLIENT, SENDER, "").join().result()).isEqualTo(Result.TEMPERROR);
      // The first question is still with the resolver.
      assertThat(spf.check(CLIENT, SENDER, "").result()).isEqualTo(Result.TEMPERROR);
    }
  }

  @Test
  void closingEndsChecksUnderWayAndTheThreads() throws Exception {
    CompletableFuture<Thread> asked = new CompletableFuture<>();
    Spf spf =
        over(
            publishing(
                "ptr -all",
                (name, type) -> {
                  asked.complete(Thread.currentThread());
                  return new CompletableFuture<>();
                }));
    CompletableFuture<Verdict> verdict = spf.checkAsync(CLIENT, SENDER, "");
    assertThat(asked.get().isDaemon()).isTrue();
    spf.close();
    spf.close();
    assertThat(verdict.get()).hasToString("temperror (the checker is closed)");
    asked.get().join(20_000);
    assertThat(asked.get().isAlive()).isFalse();
    assertThatIllegalStateException().isThrownBy(() -> spf.check(CLIENT, SENDER, ""));
    assertThatIllegalStateException().isThrownBy(() -> spf.checkAsync(CLIENT, SENDER, ""));
    assertThatIllegalStateException().isThrownBy(() -> spf.flatten("example.com"));
  }

  @Test
  void cancellingOrInterruptingOneCheckSparesThoseThatShareItsQuestion() {
    CompletableFuture<Answer> answer = new CompletableFuture<>();
    try (Spf spf = over((name, type) -> answer)) {
      CompletableFuture<Verdict> cancelled = spf.checkAsync(CLIENT, SENDER, "");
      CompletableFuture<Verdict> other = spf.checkAsync(CLIENT, SENDER, "");
      assertThat(cancelled.cancel(true)).isTrue();
      Thread.currentThread().interrupt();
      Verdict interrupted = spf.check(CLIENT, SENDER, "");
      assertThat(Thread.interrupted()).isTrue();
      assertThat(interrupted.result()).isEqualTo(Result.TEMPERROR);
      answer.complete(PASSES);
      assertThat(other.join().result()).isEqualTo(Result.PASS);
      assertThat(cancelled).isCancelled();
      assertThat(spf.checkAsync(CLIENT, SENDER, "")).isCompleted();
    }
  }

  @Test
  void questionsBeyondTheThreadsWaitTheirTurn() throws Exception {
    CompletableFuture<Answer> gate = new CompletableFuture<>();
    Set<Thread> threads = ConcurrentHashMap.newKeySet();
    Resolver blocking =
        (name, type) -> {
          threads.add(Thread.currentThread());
          return completedFuture(gate.join());
        };
    try (Spf spf = over(blocking)) {
      List<CompletableFuture<Verdict>> verdicts =
          IntStream.range(0, 1000)
              .mapToObj(i -> spf.checkAsync(CLIENT, "a@d" + i + ".example", ""))
              .toList();
      await("all threads to be busy", () -> threads.size() >= 256);
      gate.complete(PASSES);
      assertThat(verdicts).allMatch(it -> it.join().result() == Result.PASS);
      assertThat(threads).hasSize(256);
    }
  }

  @ParameterizedTest
  @CsvSource({"300, 100000, 1", "0, 100000, 3", "-1, 100000, 3", "300, 0, 3"})
  void answersAreKeptIfTheirTtlAndTheBoundAllow(long seconds, long bytes, int questions) {
    AtomicInteger asked = new AtomicInteger();
    Resolver counting =
        (name, type) -> {
          asked.incrementAndGet();
          return completedFuture(new Answer.NoSuchName(Duration.ofSeconds(seconds)));
        };
    try (Spf spf = Spf.builder().resolver(counting).cacheBytes(bytes).build()) {
      for (int i = 0; i < 3; i++) {
        assertThat(spf.check(CLIENT, SENDER, "").result()).isEqualTo(Result.NONE);
      }
    }
    assertThat(asked).hasValue(questions);
  }

  @Test
  void aFailureIsNotKept() {
    AtomicInteger asked = new AtomicInteger();
    try (Spf spf =
        over((name, type) -> asked.getAndIncrement() == 0 ? null : completedFuture(PASSES))) {
      assertThat(spf.check(CLIENT, SENDER, "").result()).isEqualTo(Result.TEMPERROR);
      assertThat(spf.check(CLIENT, SENDER, "").result()).isEqualTo(Result.PASS);
    }
  }

  @Test
  void addressesOfTheOtherFamilyAndANullMxMatchNothing() {
    Resolver hosts =
        (name, type) ->
            completedFuture(
                type == RecordType.MX
                    ? new Answer.Names(List.of("."), TTL)
                    : new Answer.Addresses(List.of(inet("2001:db8::1")), TTL));
    try (Spf spf = over(publishing("exists:x.example mx mx mx -all", hosts))) {
      assertThat(spf.check(CLIENT, SENDER, "")).hasToString("fail (-all)");
    }
  }
}
