package spfflattener.spf;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import spfflattener.dns.Answer;
import spfflattener.dns.Dns;
import spfflattener.dns.DomainName;
import spfflattener.dns.RecordType;
import spfflattener.testing.ManualClock;
import spfflattener.testing.Spf;
import spfflattener.testing.Zone;

@Timeout(60)
class CachingCheckerTest {
  private static final Duration SHORT = Duration.ofMillis(50);

  private final Zone zone =
      new Zone()
          .spf("a.example", "include:v.example -all")
          .spf("v.example", "ip4:192.0.2.1 -all")
          .spf("ptr.example", "ptr -all");
  private final ManualClock clock = new ManualClock();
  private final List<String> asked = new CopyOnWriteArrayList<>();
  private final Queue<Runnable> withheld = new ConcurrentLinkedQueue<>();

  private CachingChecker checker(Dns dns, long bytes, Duration limit) {
    return new CachingChecker(
        question -> {
          asked.add(question.name().toString());
          return dns.ask(question);
        },
        clock,
        bytes,
        limit);
  }

  private CachingChecker checker(Dns dns) {
    return checker(dns, CachingChecker.CACHE_BYTES, CachingChecker.TIME_LIMIT);
  }

  /** Answers only when told to. */
  private Dns slow(Dns dns) {
    return question -> {
      CompletableFuture<Answer> answer = new CompletableFuture<>();
      withheld.add(() -> answer.complete(dns.ask(question).join()));
      return answer;
    };
  }

  private void answerAll() {
    while (!withheld.isEmpty()) {
      withheld.remove().run();
    }
  }

  private static Query from(String domain) {
    return Query.of(Spf.ip("192.0.2.1"), "a@" + domain, "h.example", "mx.example");
  }

  private static Result result(CachingChecker checker, String domain) {
    return checker.check(from(domain), Limits.RFC).result();
  }

  private static Dns everywhere(String text, long ttl) {
    return question -> CompletableFuture.completedFuture(Answer.Data.ofTexts(List.of(text), ttl));
  }

  @Test
  void aChangedRecordCountsOnceItsTtlIsOver() {
    CachingChecker checker = checker(zone);
    assertThat(result(checker, "a.example")).isEqualTo(Result.PASS);
    zone.spf("v.example", "-all");
    clock.advance(Duration.ofSeconds(299));
    assertThat(checker.checkAsync(from("a.example"), Limits.RFC))
        .isCompletedWithValueMatching(Verdict::passes);
    assertThat(asked).hasSize(2);
    clock.advance(Duration.ofSeconds(1));
    assertThat(result(checker, "a.example")).isEqualTo(Result.FAIL);
  }

  @ParameterizedTest
  @CsvSource({"0, 0, 2", "86400, 3599, 1", "86400, 3600, 2", "300, -1, 2"})
  void keepsAnAnswerForAnHourAtMostAndNotWhenTheClockIsSetBack(
      long ttl, long later, int questions) {
    CachingChecker checker = checker(everywhere("v=spf1 +all", ttl));
    result(checker, "a.example");
    clock.advance(Duration.ofSeconds(later));
    assertThat(result(checker, "a.example")).isEqualTo(Result.PASS);
    assertThat(asked).hasSize(questions);
  }

  @Test
  void aFailureIsNotKept() {
    CachingChecker checker = checker(zone.fail("v.example", Zone.Fault.SERVFAIL));
    assertThat(result(checker, "a.example")).isEqualTo(Result.TEMPERROR);
    zone.heal("v.example");
    assertThat(result(checker, "a.example")).isEqualTo(Result.PASS);
  }

  @Test
  void aFloodOfDomainsPushesOutTheIdleAndSparesTheBusy() {
    CachingChecker checker =
        checker(everywhere("v=spf1 +all", 300), 20_000, CachingChecker.TIME_LIMIT);
    result(checker, "idle.example");
    for (int i = 0; i < 1000; i++) {
      result(checker, "busy.example");
      result(checker, "d" + i + ".example");
    }
    result(checker, "idle.example");
    assertThat(Collections.frequency(asked, "busy.example")).isEqualTo(1);
    assertThat(Collections.frequency(asked, "idle.example")).isEqualTo(2);
  }

  @Test
  void aRecordLargerThanTheCacheDoesNotEmptyIt() {
    zone.spf("large.example", "ip4:192.0.2.1 ".repeat(200));
    CachingChecker checker = checker(zone, 20_000, CachingChecker.TIME_LIMIT);
    for (String domain : List.of("v.example", "large.example", "v.example", "large.example")) {
      assertThat(result(checker, domain)).isEqualTo(Result.PASS);
    }
    assertThat(asked).containsExactly("v.example", "large.example", "large.example");
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 20_000})
  void checksThatWaitShareTheirQuestionsAndHoldNoThread(long cacheBytes) {
    CachingChecker checker = checker(slow(zone), cacheBytes, CachingChecker.TIME_LIMIT);
    List<CompletableFuture<Verdict>> checks = new ArrayList<>();
    for (int i = 0; i < 5000; i++) {
      checks.add(checker.checkAsync(from("a.example"), Limits.RFC));
    }
    assertThat(checks).noneMatch(CompletableFuture::isDone);
    answerAll();
    assertThat(checks).allMatch(it -> it.isDone() && it.join().passes());
    assertThat(asked).containsExactly("a.example", "v.example");
  }

  @Test
  void aSilentSourceIsGivenUpOnAndItsLateAnswerStillServes() {
    CachingChecker checker = checker(slow(zone), 20_000, SHORT);
    assertThat(checker.check(from("v.example"), Limits.RFC).problem().orElseThrow())
        .contains("took too long");
    assertThat(checker.checkAsync(from("v.example"), Limits.RFC).join().result())
        .isEqualTo(Result.TEMPERROR);
    assertThat(asked).hasSize(2);
    answerAll();
    assertThat(result(checker, "v.example")).isEqualTo(Result.PASS);
  }

  @Test
  void runningOutOfTimeInPtrIsNoFail() {
    CachingChecker checker =
        checker(
            question -> (question.type() == RecordType.PTR ? slow(zone) : zone).ask(question),
            0,
            SHORT);
    assertThat(result(checker, "ptr.example")).isEqualTo(Result.TEMPERROR);
    assertThat(checker.checkAsync(from("ptr.example"), Limits.RFC).join().result())
        .isEqualTo(Result.TEMPERROR);
  }

  @Test
  void anInterruptEndsTheWaitAndStaysSet() {
    Thread.currentThread().interrupt();
    Result result = result(checker(slow(zone)), "a.example");
    assertThat(Thread.interrupted()).isTrue();
    assertThat(result).isEqualTo(Result.TEMPERROR);
  }

  @Test
  void aBrokenSourceGivesTemperror() {
    List<Dns> sources =
        List.of(
            question -> null,
            question -> CompletableFuture.completedFuture(null),
            question -> CompletableFuture.failedFuture(new IllegalStateException("broken")),
            question -> {
              throw new IllegalStateException("broken");
            });
    for (Dns source : sources) {
      assertThat(result(checker(source), "a.example")).isEqualTo(Result.TEMPERROR);
    }
  }

  @Test
  void manyThreadsGetTheirOwnAnswersFromACacheThatOverflows() {
    Dns echo = question -> everywhere(question.name().toString(), 300).ask(question);
    CachingChecker checker = new CachingChecker(echo, clock, 10_000, CachingChecker.TIME_LIMIT);
    List<CompletableFuture<Boolean>> threads = new ArrayList<>();
    for (int thread = 0; thread < 8; thread++) {
      threads.add(
          CompletableFuture.supplyAsync(
              () ->
                  IntStream.range(0, 5000)
                      .mapToObj(i -> "d" + i * i % 97 + ".example")
                      .allMatch(name -> isEchoed(checker, name)),
              work -> new Thread(work).start()));
    }
    assertThat(threads).allMatch(CompletableFuture::join);
  }

  private static boolean isEchoed(CachingChecker checker, String name) {
    Answer answer = checker.run(dns -> dns.lookup(DomainName.of(name), RecordType.TXT));
    return answer.equals(Answer.Data.ofTexts(List.of(name), 300));
  }
}
