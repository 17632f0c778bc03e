package spfflattener.rollout;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spfflattener.chain.ChainRecord;
import spfflattener.chain.PublishedRecord;
import spfflattener.chain.RecordWrite;
import spfflattener.spf.Result;
import spfflattener.testing.Spf;
import spfflattener.testing.World;

/** For each way, a change that only it carries, and the steps that must not be taken. */
class WaysTest extends OneChain {
  private static final String B = "ip4:192.0.2.9";

  /** Whether the addresses pass under every mixture of the old records and the step's. */
  private boolean everyCachePasses(Step step, String terms) {
    for (int mixture = 0; mixture < 1 << Math.min(records.size(), step.texts().size()); mixture++) {
      records.forEach((index, it) -> zone.set(NAMES.at(index).toString(), "TXT", it.spf().get(0)));
      for (int i = 0; i < step.texts().size(); i++) {
        if ((mixture >> i & 1) == 0) {
          zone.set(NAMES.at(i).toString(), "TXT", step.texts().get(i));
        }
      }
      List<String> addresses = Spf.addresses(terms);
      if (IntStream.range(0, addresses.size())
          .filter(i -> i % 7 == 0)
          .anyMatch(i -> Spf.receive(zone, World.DOMAIN, addresses.get(i)) != Result.PASS)) {
        return false;
      }
    }
    return true;
  }

  private Step assertCarries(Way way, String policy, String passing) {
    Step step = stepTo(policy);
    assertThat(step.way()).isEqualTo(way);
    assertThat(everyCachePasses(step, passing)).isEqualTo(way != Way.UNPROTECTED);
    return step;
  }

  private void publishedInTwo(String first, String rest, int count) {
    published(
        (Spf.spacious(0, 15) + " " + first).strip(),
        (Spf.spacious(15, count - 15) + " " + rest).strip());
  }

  @Test
  void anAdditionGoesDirectly() {
    publishedInTwo("", "", 30);
    assertThat(assertCarries(Way.DIRECT, Spf.spacious(0, 31), SMALL).rest()).hasSize(1);
  }

  @Test
  void whatMovesIsCopiedFirst() {
    publishedInTwo(TERM, "", 30);
    assertThat(assertCarries(Way.COPY_FIRST, SMALL + " " + TERM, BEHIND).texts())
        .allMatch(it -> it.contains(TERM));
  }

  @Test
  void aTermStaysWhereItIsIfNoLookupIsLeftForACopy() {
    budget = 3;
    publishedInTwo(TERM, "", 30);
    assertThat(assertCarries(Way.LEAVE_TERMS, SMALL + " " + TERM, BEHIND).writes()).isFalse();
  }

  @Test
  void aShortChainFoldsSoThatAnAddressAndItsNewTermChangeTogether() {
    publishedInTwo(BEHIND, "", 30);
    assertThat(assertCarries(Way.FOLD, SMALL + " " + TERM, BEHIND).texts()).hasSize(1);
  }

  private void publishedLarge(String first, String last) {
    published(
        (Spf.spacious(0, 50) + " " + first).strip(),
        Spf.spacious(50, 50),
        Spf.spacious(100, 50),
        Spf.spacious(150, 50),
        (Spf.spacious(200, 50) + " " + last).strip());
  }

  @Test
  void inALongChainTheAddressStaysUntilTheTermHasArrived() {
    budget = 6;
    publishedLarge(BEHIND, "");
    assertThat(assertCarries(Way.TERM_FIRST, Spf.spacious(0, 250) + " " + TERM, BEHIND).pending())
        .isTrue();
  }

  @Test
  void newTermsWaitWhileCachedOnesWouldMakeTooManyVoidLookups() {
    publishedLarge(T0 + " exists:%{i}.t1.example", "");
    Step step = assertCarries(Way.ADDRESSES_FIRST, LARGE + " exists:%{i}.t2.example", LARGE);
    assertThat(step.texts()).noneMatch(it -> it.contains("exists:"));
  }

  @Test
  void aTermStaysUntilTheAddressesThatReplaceItHaveArrived() {
    zone.spf("v.example", Spf.spacious(0, 300));
    published("ip4:192.0.2.9", TERM);
    budget = 8;
    assertThat(assertCarries(Way.KEEP_TERMS, Spf.spacious(0, 300), Spf.spacious(0, 300)).texts())
        .last()
        .asString()
        .contains(TERM);
  }

  @Test
  void aWideNetworkStaysUntilItsPartsHaveArrived() {
    published("ip4:198.118.0.0/16", BEHIND);
    assertThat(
            assertCarries(Way.KEEP_REVOKED, Spf.spacious(0, 400), Spf.spacious(0, 400))
                .texts()
                .get(0))
        .contains("/16");
  }

  @Test
  void aSpareThatCachesMayHoldIsWaitedOut() {
    published("ip4:192.0.2.9 " + TERM);
    put(1, "ip4:192.0.2.11");
    assertThat(assertCarries(Way.WAIT, LARGE + " " + TERM, BEHIND).pending()).isTrue();
  }

  @Test
  void whatNothingCanCarryIsPublishedAllTheSame() {
    published("ip4:192.0.2.9 " + TERM + " ~all");
    put(1, "ip4:192.0.2.11");
    assertCarries(Way.UNPROTECTED, LARGE + " " + TERM, BEHIND);
  }

  @Test
  void aStepThatCannotProtectEverythingStillCopiesWhatMoves() {
    zone.spf("v.example", T0 + " include:v.example");
    published(Spf.spacious(0, 30), T0 + " " + TERM);

    Step step = stepTo(SMALL + " " + TERM);

    assertThat(step.way()).isEqualTo(Way.UNPROTECTED);
    assertThat(everyCachePasses(step, SMALL)).isTrue();
  }

  @Test
  void anEditIsRepairedDirectlyAndItsSparesWaitATtl() {
    edited =
        new Start.Edited(
            List.of(read(BEHIND + " include:spf1.example.com"), read("ip4:192.0.2.9")));
    put(0, "ip4:203.0.113.1");
    put(1, "ip4:192.0.2.9");
    memory = new ChainMemory(Set.of(0, 1), List.of(), List.of(), Instant.EPOCH, false);
    Step step = stepTo(BEHIND + " ip4:192.0.2.9");
    assertThat(step.rest()).extracting(RecordWrite::index).containsExactly(0);
    assertThat(step.laterDeletions()).containsExactly(1);
  }

  @Test
  void aVersionThatOnlyCachesHoldCountsToo() {
    published(Spf.spacious(0, 16), Spf.spacious(15, 15));
    assertThat(stepTo(SMALL).way()).isEqualTo(Way.DIRECT);
    String old = "v=spf1 " + Spf.spacious(0, 15) + " include:spf1.example.com -all";
    memory =
        new ChainMemory(
            Set.of(0, 1),
            List.of(new ChainMemory.Replaced(0, old, 300, 1, NOW.plusSeconds(1))),
            List.of(),
            Instant.EPOCH,
            false);
    assertThat(stepTo(SMALL).texts().get(1)).contains(Spf.spacious(15, 1));
  }

  @Test
  void aSpareStaysWhileACachedLinkLeadsToIt() {
    published(BEHIND);
    put(1, "ip4:192.0.2.9");
    for (int left : List.of(1, 0)) {
      memory =
          new ChainMemory(
              Set.of(0, 1),
              List.of(
                  new ChainMemory.Replaced(
                      0, "v=spf1 include:spf1.example.com -all", 300, 1, NOW.plusSeconds(left))),
              List.of(),
              Instant.EPOCH,
              false);
      assertThat(stepTo(BEHIND).writes()).isEqualTo(left == 0);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"include:gone.example", TERM})
  void aSpareWithALiveTermThatHasLeftIsNotLinkedWhileCachesMayHoldIt(String term) {
    published(Spf.spacious(0, 15));
    put(1, term);
    assertThat(stepTo(SMALL).texts()).hasSize(1);
  }

  @Test
  void aTermFromBeneathAnIncludeIsOwedToCachesWhenItTakesTheIncludesPlace() {
    zone.spf("v.example", "-ip4:192.0.2.7 " + T0);
    published(Spf.spacious(0, 15) + " " + TERM);
    put(1, "ip4:192.0.2.9");

    assertThat(stepTo(SMALL + " " + T0).texts()).singleElement().asString().contains(T0);
  }

  @Test
  void anEditAndAChainThatNobodyEnteredGoStraightToTheTarget() {
    publishedInTwo(TERM, "", 30);
    edited = new Start.Edited(List.of(read(BEHIND)));
    assertThat(stepTo(SMALL + " " + TERM).way()).isEqualTo(Way.DIRECT);

    edited = null;
    records.remove(0);
    put(1, T0);
    assertThat(stepTo(SMALL).way()).isEqualTo(Way.DIRECT);
  }

  @Test
  void aBridgeThatTheWholeDomainsCheckRefusesIsPassedOver() {
    publishedInTwo(TERM, "", 30);
    harmless = chain -> chain.stream().filter(it -> !it.live().isEmpty()).count() < 2;

    assertThat(stepTo(SMALL + " " + TERM).way()).isEqualTo(Way.LEAVE_TERMS);
  }

  @Test
  void aLayoutThatMovesLittleGivesWayToTheCheckedOneIfItDoesHarm() {
    published(Spf.spacious(15, 15), Spf.spacious(0, 15));
    assertThat(stepTo(SMALL).writes()).isFalse();

    harmless = chain -> chain.get(0).policy().encloses(read(Spf.spacious(0, 1)).policy());
    assertThat(stepTo(SMALL).texts().get(0)).contains(Spf.spacious(0, 1));
  }

  @Test
  void aRolloutUnderWayKeepsItsTarget() {
    published(SMALL, SMALL);
    List<String> target =
        List.of(
            "v=spf1 " + Spf.spacious(15, 15) + " include:spf1.example.com -all",
            "v=spf1 " + Spf.spacious(0, 15) + " -all");
    memory = ChainMemory.aimingAt(target);

    assertThat(stepTo(SMALL).texts()).isEqualTo(target);
  }

  @Test
  void aBridgeEndsBeforeTheRecordsThatReceiversNeverReach() {
    reachable = 2;
    published(Spf.spacious(0, 1), Spf.spacious(1, 28), Spf.spacious(29, 1));

    Step step = stepTo(SMALL);

    assertThat(step.way()).isEqualTo(Way.COPY_FIRST);
    assertThat(step.texts()).hasSize(2);
  }

  @Test
  void aCopyGoesOnceEveryCacheHasTheAddressOrTermInItsNewPlace() {
    published(Spf.spacious(0, 1) + " " + TERM, SMALL + " " + TERM);

    Step step = stepTo(SMALL + " " + TERM);

    assertThat(step.way()).isEqualTo(Way.COPY_FIRST);
    assertThat(step.texts().get(0)).doesNotContain(TERM);
    assertThat(step.texts().get(1)).doesNotContain(Spf.spacious(0, 1) + " ");
  }

  @Test
  void waitingIsNoStepUnlessSomethingWillExpire() {
    zone.spf("v.example", T0 + " include:v.example");
    published(SMALL + " " + T0 + " " + TERM);
    assertThat(stepTo(SMALL + " " + TERM).way()).isEqualTo(Way.UNPROTECTED);

    cached(0, SMALL + " " + BEHIND + " " + T0 + " " + TERM);
    assertThat(stepTo(SMALL + " " + TERM).writes()).isFalse();

    now = NOW.plusSeconds(1);
    assertThat(stepTo(SMALL + " " + TERM).way()).isEqualTo(Way.UNPROTECTED);
  }

  @Test
  void aBrokenTermIsNotKeptOnTheWay() {

    zone.spf("v.example", Spf.spacious(0, 300));
    published("ip4:192.0.2.9", TERM + " include:gone.example");
    budget = 8;
    assertThat(stepTo(Spf.spacious(0, 300)).texts())
        .last()
        .asString()
        .contains(TERM)
        .doesNotContain("gone");
  }

  @Test
  void aBridgeDoesNotPutAddressesBeyondReachThatTheTargetHasWithin() {
    reachable = 3;
    published(Spf.spacious(0, 1) + " " + TERM, Spf.spacious(1, 1) + " " + T0);

    Step step = stepTo(Spf.spacious(0, 50) + " " + TERM);

    assertThat(step.texts()).hasSize(2);
  }

  @Test
  void aBridgeEndsWithNoEmptyRecord() {
    published(SMALL, Spf.spacious(29, 1), "ip4:192.0.2.9", "ip4:192.0.2.11");

    assertThat(stepTo(SMALL + " ip4:198.119.0.1").records()).noneMatch(it -> it.policy().isEmpty());
  }

  @Test
  void aBridgeStopsShortOfAnotherOwnersRecord() {
    published(SMALL, Spf.spacious(30, 1), Spf.spacious(31, 1));
    records.put(2, new PublishedRecord(records.get(2).spf(), 300, Optional.of("a CNAME")));

    assertThat(stepTo(Spf.spacious(0, 32)).texts()).hasSizeLessThan(3);
  }

  @Test
  void aCopyWaitsWhereItWouldMakeARecordTooLargeToWrite() {
    budget = 6;
    published(Spf.spacious(80, 170), Spf.spacious(0, 80));
    memory = ChainMemory.aimingAt(ChainRecord.texts(goal(LARGE, List.of()).fit().records(), NAMES));

    assertThat(assertCarries(Way.COPY_FIRST, LARGE, LARGE).texts().get(0))
        .doesNotContain(Spf.spacious(0, 1) + " ");
  }

  @Test
  void whatATermPassedIsCopiedIntoItsRecordWhenItGoes() {
    published(Spf.spacious(0, 15), Spf.spacious(15, 15) + " " + TERM);

    assertThat(assertCarries(Way.COPY_FIRST, BEHIND + " " + SMALL, BEHIND).texts())
        .allMatch(it -> it.contains(BEHIND));
  }

  @Test
  void aBrokenTermThatIsStillWantedIsKeptOnTheWay() {
    zone.spf("v.example", Spf.spacious(0, 300));
    published("ip4:192.0.2.9", TERM + " include:gone.example");
    budget = 8;

    assertThat(stepTo(Spf.spacious(0, 300) + " include:gone.example").texts())
        .last()
        .asString()
        .contains(TERM, "gone");
  }

  @Test
  void aFirstRecordThatOnlyCachesHoldStillLeadsIntoTheChain() {
    put(1, T0);
    cached(1, B);
    assertThat(stepTo(SMALL).texts()).hasSize(2);

    cached(0, Spf.spacious(0, 15));
    assertThat(stepTo(SMALL).texts()).hasSize(1);

    now = NOW.plusSeconds(1);
    assertThat(stepTo(SMALL).texts()).hasSize(2);
  }

  @Test
  void theWholeDomainsCheckCountsOnNoAddressThatSomeCacheLacks() {
    published(Spf.spacious(0, 15), Spf.spacious(15, 15) + " " + TERM);
    // As if one more void lookup hid the term from receivers.
    harmless =
        chain ->
            !ChainRecord.liveIn(chain).containsAll(read(T0).live())
                || ChainRecord.policyOf(chain).encloses(read(BEHIND).policy());

    Step step =
        assertCarries(Way.ADDRESSES_FIRST, String.join(" ", BEHIND, SMALL, T0, TERM), BEHIND);

    assertThat(step.texts()).anyMatch(it -> it.contains(BEHIND)).noneMatch(it -> it.contains(T0));
  }

  @Test
  void recordsThatStayAsTheyAreNeedNoCheckOfTheWholeDomain() {
    published(BEHIND);
    cached(0, B);
    harmless = chain -> false;

    assertThat(assertCarries(Way.WAIT, B, BEHIND).writes()).isFalse();
  }

  @Test
  void norDoTheGoalsOwnRecordsInANewChain() {
    harmless = chain -> fail("checked again");

    assertThat(stepTo(SMALL).texts()).hasSize(2);
  }

  @Test
  void aWideNetworkStaysIfItsPartsFitOnlyWithoutThoseThatAreSettled() {
    published("ip4:198.118.0.0/16", B);
    String parts = Spf.spacious(0, 200);
    budget = 9;

    assertCarries(Way.KEEP_REVOKED, parts, parts);
  }

  @Test
  void otherRevocationsDoNotWaitWithAWideNetwork() {
    published("ip4:198.118.0.0/16", B);

    assertThat(stepTo(Spf.spacious(0, 400)).texts()).noneMatch(it -> it.contains(B));
  }

  @Test
  void aFoldLeavesTheRecordsBeforeItAlone() {
    published(
        Spf.spacious(0, 19),
        Spf.spacious(19, 18) + " " + BEHIND,
        Spf.spacious(37, 19),
        Spf.spacious(56, 14));

    Step step = assertCarries(Way.FOLD, Spf.spacious(0, 70) + " " + TERM, BEHIND);

    assertThat(step.allWrites()).extracting(RecordWrite::index).containsExactly(1);
  }

  @Test
  void copiesGoIntoFewerRecordsIfTheBudgetHasShrunk() {
    budget = 3;
    published(Spf.spacious(0, 1), Spf.spacious(1, 28), Spf.spacious(29, 1) + " " + TERM);

    assertThat(assertCarries(Way.COPY_FIRST, SMALL + " " + TERM, SMALL).texts()).hasSize(2);
  }

  @Test
  void addressesWhoseRecordCannotBeLinkedYetAreSpreadEvenly() {
    published(Spf.spacious(0, 19), Spf.spacious(19, 5));
    put(2, "include:gone.example");

    assertThat(stepTo(Spf.spacious(0, 50)).records())
        .extracting(it -> it.networks().size())
        .containsExactly(25, 25);
  }

  @Test
  void aRecordTooFullForCopiesKeepsWhatIsSettledInIt() {
    budget = 6;
    published(Spf.spacious(0, 10) + " " + Spf.spacious(80, 170), Spf.spacious(10, 70));
    memory = ChainMemory.aimingAt(ChainRecord.texts(goal(LARGE, List.of()).fit().records(), NAMES));

    assertThat(assertCarries(Way.COPY_FIRST, LARGE, LARGE).texts().get(0))
        .contains(Spf.spacious(0, 10));
  }

  /** A term that takes so many bytes of a record, with the space before it. */
  private static String termOf(int bytes) {
    return "exists:%{i}." + "x".repeat(bytes - 21) + ".example";
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void aFoldMayFillARecordToTheLastWritableByte(int over) {
    String term = termOf(55 + over);
    published(Spf.spacious(0, 95) + " " + BEHIND, Spf.spacious(95, 95) + " " + term);

    assertCarries(
        over == 0 ? Way.FOLD : Way.TERM_FIRST,
        String.join(" ", Spf.spacious(0, 190), TERM, term),
        BEHIND);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void copiesLeaveRoomForTheTermsAndALink(int over) {
    String term = termOf(48 + over);
    List<ChainRecord> target = goal(LARGE + " " + term, List.of()).fit().records();
    int copies = target.get(0).networks().size();
    published(Spf.spacious(60 + copies, 190 - copies), Spf.spacious(0, 60 + copies) + " " + term);
    memory = ChainMemory.aimingAt(ChainRecord.texts(target, NAMES));

    assertThat(stepTo(LARGE + " " + term).records().get(0).networks())
        .hasSize(over == 0 ? 190 : 190 - copies);
  }

  @Test
  void aBridgeKeepsALastRecordThatTheTargetHasForTermsAlone() {
    String terms = T0 + " exists:%{i}.t1.example";
    published(Spf.spacious(0, 19) + " " + TERM, terms);

    Step step =
        assertCarries(Way.COPY_FIRST, Spf.spacious(0, 19) + " " + terms + " " + TERM, BEHIND);

    assertThat(step.allWrites()).extracting(RecordWrite::index).containsExactly(1);
  }

  @Test
  void noAddressIsAddedForANewTermToTakeOver() {
    zone.spf("v.example", BEHIND + " " + B);
    budget = 6;
    publishedLarge(BEHIND, "");

    assertThat(assertCarries(Way.TERM_FIRST, LARGE + " " + TERM, BEHIND).texts())
        .noneMatch(it -> it.contains(B));
  }

  @Test
  void anAddressAlsoStaysWhileItsNewTermWaits() {
    publishedLarge(BEHIND + " " + T0 + " exists:%{i}.t1.example", "");

    assertCarries(Way.ADDRESSES_FIRST, LARGE + " exists:%{i}.t2.example " + TERM, BEHIND);
  }

  @Test
  void aChainDoesNotGrowBeyondATermThatEndsIt() {
    published(Spf.spacious(0, 15) + " " + TERM);
    put(1, B);
    cached(0, Spf.spacious(0, 15));

    assertThat(assertCarries(Way.COPY_FIRST, SMALL + " " + TERM, BEHIND).texts()).hasSize(1);
  }

  @Test
  void anUnprotectedStepCopiesTermsToo() {
    published(B + " " + TERM, T0 + " ~all");
    put(2, "ip4:192.0.2.11");

    Step step = stepTo(Spf.spacious(0, 400) + " " + T0 + " " + TERM);

    assertThat(step.way()).isEqualTo(Way.UNPROTECTED);
    assertThat(step.texts()).filteredOn(it -> it.contains(TERM)).hasSize(2);
  }

  @Test
  void waitingDoesNotCutOffTheRecordsThatReceiversNeverReach() {
    reachable = 1;
    published(BEHIND, B);
    cached(1, BEHIND);
    harmless = chain -> chain.size() == 1 && chain.get(0).links();

    assertThat(stepTo(SMALL).records()).last().matches(it -> !it.links());
  }

  @Test
  void aBridgeHasARecordEvenIfNoneIsPublished() {
    cached(0, BEHIND);
    harmless = chain -> false;

    assertThat(stepTo(B).records()).containsExactly(read(B));
  }

  @Test
  void laterWaysLeaveAnEarlyTermWhereItIsToo() {
    budget = 7;
    publishedLarge(BEHIND + " " + T0, "");

    Step step = assertCarries(Way.TERM_FIRST, LARGE + " " + T0 + " " + TERM, BEHIND);

    assertThat(step.texts()).filteredOn(it -> it.contains(T0)).containsExactly(step.texts().get(0));
  }

  @Test
  void termsInAnotherOrderAreNoReasonToRiskAStep() {
    budget = 4;
    publishedInTwo(TERM, T0, 30);

    assertThat(assertCarries(Way.LEAVE_TERMS, SMALL + " " + T0 + " " + TERM, BEHIND).writes())
        .isFalse();
  }

  @Test
  void aRepairReturnsToTheLayoutThatCachesHadBeforeTheEdit() {
    published(Spf.spacious(15, 15), Spf.spacious(0, 15));
    edited = new Start.Edited(rollout().published().records());
    put(0, B);

    assertThat(stepTo(SMALL).records()).isEqualTo(edited.records());
  }

  @Test
  void anInvalidRecordPassesNobodySoItsTermNeedsNoCopy() {
    publishedInTwo(TERM + " nonsense", "", 30);

    assertThat(stepTo(SMALL + " " + TERM).way()).isEqualTo(Way.DIRECT);
  }
}
