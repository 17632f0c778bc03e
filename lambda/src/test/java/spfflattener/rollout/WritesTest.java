package spfflattener.rollout;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spfflattener.budget.LiveTerms;
import spfflattener.chain.PublishedRecord;
import spfflattener.chain.RecordWrite;
import spfflattener.testing.Spf;

/** What a step writes, in which order, and what it leaves for the next run to remember. */
class WritesTest extends OneChain {
  private static final String B = "ip4:192.0.2.9";

  private static List<Integer> positions(List<RecordWrite> writes) {
    return writes.stream().map(RecordWrite::index).toList();
  }

  private void sparesKeptUntil(Instant time) {
    memory = new ChainMemory(records.keySet(), List.of(), List.of(), time, false);
  }

  @Test
  void aRecordThatIsRightStaysAsItIsSpelt() {
    published(B + " " + BEHIND);

    Step step = stepTo(BEHIND + " " + B);

    assertThat(step.texts()).isEqualTo(records.get(0).spf());
    assertThat(step.writes() || step.pending() || step.memory().unconfirmed()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void itIsWrittenAgainByForceOrAfterAWriteThatWasNotConfirmed(boolean forced) {
    published(BEHIND);
    force = forced;
    memory = new ChainMemory(Set.of(0), List.of(), List.of(), Instant.EPOCH, !forced);

    Step step = stepTo(BEHIND);

    assertThat(positions(step.rest())).containsExactly(0);
    assertThat(step.memory().unconfirmed()).isTrue();
    assertThat(step.memory().replaced()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(longs = {60, 600})
  void aNewTtlIsWrittenAndALongerOldOneRemembered(long seconds) {
    published(BEHIND);
    ttl = OptionalLong.of(seconds);

    Step step = stepTo(BEHIND);

    assertThat(step.rest()).extracting(RecordWrite::ttl).containsExactly(seconds);
    assertThat(step.memory().replaced()).hasSize(seconds < 300 ? 1 : 0);
  }

  @Test
  void aNewLastRecordIsWrittenAheadAndIsOursFromThen() {
    published(Spf.spacious(0, 15));

    Step step = stepTo(SMALL);

    assertThat(positions(step.tail())).containsExactly(1);
    assertThat(positions(step.rest())).containsExactly(0);
    assertThat(step.memory().owned()).containsExactly(0, 1);
    assertThat(step.memory().target()).isEmpty();
    assertThat(step.memory().replaced())
        .extracting(ChainMemory.Replaced::text)
        .isEqualTo(records.get(0).spf());
  }

  @Test
  void aSpareIsWrittenAheadEvenIfItIsRightUnlessCachedLinksLeadToIt() {
    published(Spf.spacious(0, 15));
    records.put(1, PublishedRecord.of(stepTo(SMALL).texts().get(1), 300));
    assertThat(positions(stepTo(SMALL).tail())).containsExactly(1);

    cached(0, Spf.spacious(0, 15) + " include:spf1.example.com");
    assertThat(stepTo(SMALL).tail()).isEmpty();

    records.remove(1);
    assertThat(positions(stepTo(SMALL).tail())).containsExactly(1);
  }

  @Test
  void aStepOnTheWayRemembersItsTargetAndNamesWhatWillBeDeleted() {
    published(Spf.spacious(0, 1), Spf.spacious(1, 28), Spf.spacious(29, 1));

    Step step = stepTo(SMALL);

    assertThat(step.texts()).hasSize(3);
    assertThat(step.memory().target()).hasSize(2);
    assertThat(step.laterDeletions()).containsExactly(2);
    assertThat(step.pending()).isTrue();
  }

  @Test
  void aChainThatCanGetNoFurtherHasArrived() {
    budget = 3;
    published(Spf.spacious(0, 15) + " " + TERM, Spf.spacious(15, 15));
    assertThat(stepTo(SMALL + " " + TERM).pending()).isFalse();

    cached(1, Spf.spacious(15, 15) + " " + B);
    assertThat(stepTo(SMALL + " " + TERM).pending()).isTrue();
  }

  @Test
  void aSpareWaitsOneTtlFromFirstSightWhateverTheClockSaidThen() {
    published(BEHIND);
    put(1, B);
    assertThat(stepTo(BEHIND).memory().keepSparesUntil()).isEqualTo(NOW.plusSeconds(300));

    for (long ahead : List.of(1L, 9999L)) {
      sparesKeptUntil(NOW.plusSeconds(ahead));
      assertThat(stepTo(BEHIND).writes()).isFalse();
      assertThat(stepTo(BEHIND).memory().keepSparesUntil())
          .isEqualTo(NOW.plusSeconds(Math.min(ahead, 300)));
    }

    sparesKeptUntil(NOW);
    Step step = stepTo(BEHIND);
    assertThat(step.rest()).containsExactly(new RecordWrite(1, Optional.empty(), 300));
    assertThat(step.pending()).isFalse();
    assertThat(step.memory().afterDeleting(step.rest()).owned()).containsExactly(0);
  }

  @Test
  void aWriteThatKeepsFailingNotesEachVersionOnce() {
    published(BEHIND);
    cached(0, B);
    cached(1, BEHIND);
    memory = stepTo("ip4:192.0.2.11").memory();

    assertThat(stepTo("ip4:192.0.2.11").memory().replaced()).hasSize(3);
  }

  @Test
  void aVersionsTtlStartsOnceItsSuccessorIsInSyncAndNoLaterThanNow() {
    published(BEHIND);
    cached(0, B);
    ChainMemory written = stepTo("ip4:192.0.2.11").memory();
    Function<ChainMemory, List<Instant>> expiries =
        it -> it.replaced().stream().map(ChainMemory.Replaced::expires).toList();
    Instant soon = NOW.plusSeconds(1);

    assertThat(expiries.apply(written.asOf(NOW))).containsExactly(soon, ChainMemory.UNKNOWN);
    assertThat(expiries.apply(written.confirmed(NOW.plusSeconds(60)).asOf(NOW)))
        .containsExactly(soon, NOW.plusSeconds(360));
    assertThat(expiries.apply(written.confirmed(NOW.plusSeconds(9999)).asOf(NOW)))
        .containsExactly(soon, NOW.plusSeconds(300));
  }

  @Test
  void aMissingLastRecordIsAWriteOfItsOwnAndStaysOurs() {
    published(Spf.spacious(0, 15));
    records.put(0, PublishedRecord.of(stepTo(SMALL).texts().get(0), 300));

    Step step = stepTo(SMALL);

    assertThat(step.rest()).isEmpty();
    assertThat(step.writes()).isTrue();
    assertThat(step.memory().afterDeleting(step.tail()).owned()).containsExactly(0, 1);
  }

  @Test
  void aVersionKeepsTheLongestTtlThatItWasServedWith() {
    records.put(0, PublishedRecord.of("v=spf1 " + BEHIND + " -all", 60));
    cached(0, BEHIND);

    assertThat(stepTo(B).memory().replaced())
        .extracting(ChainMemory.Replaced::ttl)
        .containsExactly(300L, 60L);
  }

  @Test
  void anEditThatUnlinksNothingMakesNothingWait() {
    published(B);
    edited = new Start.Edited(List.of(read(BEHIND)));

    assertThat(stepTo(BEHIND).memory().keepSparesUntil()).isEqualTo(Instant.EPOCH);
  }

  @Test
  void aNewChainsFirstRecordIsWrittenLastButListedFirst() {
    Step step = stepTo(SMALL);

    assertThat(positions(step.tail())).containsExactly(1);
    assertThat(positions(step.rest())).containsExactly(0);
    assertThat(positions(step.allWrites())).containsExactly(0, 1);
  }

  @Test
  void aSpareThatIsOverwrittenIsRememberedAndWhatItLinkedToStays() {
    published(Spf.spacious(0, 15));
    put(1, B + " include:spf2.example.com");
    put(2, B);
    sparesKeptUntil(NOW);

    Step step = stepTo(SMALL);

    assertThat(positions(step.allWrites())).containsExactly(0, 1);
    assertThat(step.laterDeletions()).containsExactly(2);
    assertThat(step.memory().replaced())
        .extracting(ChainMemory.Replaced::index)
        .containsExactlyInAnyOrder(0, 1);
  }

  @Test
  void aStepThatDeletesSparesStillNamesTheRecordsThatGoLater() {
    published(Spf.spacious(0, 1), Spf.spacious(1, 28), Spf.spacious(29, 1));
    put(3, B);
    sparesKeptUntil(NOW);

    Step step = stepTo(SMALL);

    assertThat(step.rest()).contains(new RecordWrite(3, Optional.empty(), 300));
    assertThat(step.laterDeletions()).containsExactly(2);
  }

  @Test
  void eachStepsVersionsAreOfALaterGeneration() {
    published(BEHIND);
    cached(0, B);
    memory = stepTo("ip4:192.0.2.11").memory();
    published("ip4:192.0.2.11");

    assertThat(stepTo(B).memory().replaced())
        .extracting(ChainMemory.Replaced::generation)
        .containsExactly(1, 2, 3);
  }

  @Test
  void anExpiryWithinItsTtlAndTenMinutesIsBelieved() {
    records.put(0, PublishedRecord.of("v=spf1 " + BEHIND + " -all", 3600));
    ChainMemory confirmed = stepTo(B).memory().confirmed(NOW.plusSeconds(600));

    assertThat(confirmed.asOf(NOW)).isEqualTo(confirmed);
    assertThat(confirmed.asOf(NOW.minusSeconds(1))).isNotEqualTo(confirmed);
  }

  @Test
  void onlyAConfirmationEndsTheDoubtAboutAWrite() {
    published(BEHIND);
    ChainMemory written = stepTo(B).memory();

    assertThat(written.asOf(NOW).afterDeleting(List.of()).unconfirmed()).isTrue();
    assertThat(written.confirmed(NOW).unconfirmed()).isFalse();
  }

  @Test
  void restoringWritesOnlyWhatAnEditChanged() {
    published(BEHIND, B);
    edited = new Start.Edited(rollout().published().records());
    put(1, "ip4:203.0.113.1");

    Step step = rollout().restoring(new LiveTerms(Map.of()), ttl);

    assertThat(step.allWrites())
        .containsExactly(new RecordWrite(1, Optional.of("v=spf1 " + B + " -all"), 300));
    assertThat(step.pending()).isFalse();
    assertThat(rollout().restoring(new LiveTerms(Map.of()), OptionalLong.of(60)).ttls())
        .containsExactly(60L, 60L);
  }

  @Test
  void writingTheSameAgainLeavesNothingPending() {
    budget = 3;
    force = true;
    published(Spf.spacious(0, 15) + " " + TERM, Spf.spacious(15, 15));

    assertThat(stepTo(SMALL + " " + TERM).pending()).isFalse();
  }

  @Test
  void aRecordThatIsUnlinkedIsRememberedThoughNotWritten() {
    published(BEHIND, B);

    Step step = stepTo(BEHIND + " " + B);

    assertThat(positions(step.allWrites())).containsExactly(0);
    assertThat(step.memory().replaced())
        .extracting(ChainMemory.Replaced::index)
        .containsExactly(0, 1);
  }

  @Test
  void anExpiredVersionIsForgotten() {
    published(BEHIND);
    cached(0, B);
    now = NOW.plusSeconds(1);

    assertThat(stepTo(BEHIND).memory().replaced()).isEmpty();
  }

  @Test
  void eachOfSeveralValuesIsRememberedWithTheTtlThatItHad() {
    List<String> values = List.of("v=spf1 " + B + " -all", "v=spf1 -all");
    records.put(0, new PublishedRecord(values, 3600, Optional.empty()));
    ttl = OptionalLong.of(60);

    assertThat(stepTo(B).memory().replaced())
        .allMatch(it -> it.ttl() == 3600)
        .extracting(ChainMemory.Replaced::text)
        .isEqualTo(values);
  }

  @Test
  void aRecordKeepsItsTtlUnlessOneIsConfigured() {
    records.put(0, PublishedRecord.of("v=spf1 " + BEHIND + " -all", 3600));

    assertThat(stepTo(B).rest()).extracting(RecordWrite::ttl).containsExactly(3600L);
  }

  @Test
  void aSpareWaitsForTheLongestTtlAndIsDeletedWithItsOwn() {
    published(BEHIND);
    records.put(1, PublishedRecord.of("v=spf1 " + B + " -all", 3600));
    memory = stepTo(BEHIND).memory();

    now = NOW.plusSeconds(3599);
    assertThat(stepTo(BEHIND).writes()).isFalse();

    now = NOW.plusSeconds(3600);
    assertThat(stepTo(BEHIND).rest()).containsExactly(new RecordWrite(1, Optional.empty(), 3600));
  }

  @Test
  void allSparesStayWhileACachedLinkLeadsToTheFirst() {
    published(BEHIND);
    put(1, B);
    put(2, B);
    cached(0, "include:spf1.example.com");

    assertThat(stepTo(BEHIND).writes()).isFalse();
  }
}
