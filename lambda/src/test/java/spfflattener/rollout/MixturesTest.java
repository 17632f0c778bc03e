package spfflattener.rollout;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spfflattener.chain.ChainRecord;
import spfflattener.flatten.Policy;

/** Each rule of the test against caches, with a step that only that rule forbids. */
class MixturesTest extends OneChain {
  private static final int CURRENT = Integer.MAX_VALUE;
  private static final String A = "ip4:203.0.113.1";
  private static final String B = "ip4:203.0.113.3";
  private static final String COSTLY = "include:costly.example";
  private static final String GONE = "include:gone.example";
  private static final String GONE_TOO = "include:gone-too.example";

  private static final List<String> VOID_TERMS =
      List.of(T0, "exists:%{i}.t1.example", "exists:%{i}.t2.example");

  private final List<Mixtures.Copy> copies = new ArrayList<>();
  private String policy = A + " " + B;

  @BeforeEach
  void vendors() {
    zone.spf("costly.example", BEHIND + " include:x.example include:x.example")
        .spf("x.example", "ip4:192.0.2.5");
  }

  /** A final ">" is the link. */
  private static ChainRecord record(String terms) {
    ChainRecord read = read(terms);
    return new ChainRecord(read.networks(), read.live(), terms.endsWith(">"));
  }

  private static List<ChainRecord> chain(String... records) {
    return Stream.of(records).map(MixturesTest::record).toList();
  }

  private void version(int index, int generation, String terms) {
    copies.add(new Mixtures.Copy(index, record(terms), generation));
  }

  private void current(String... records) {
    IntStream.range(0, records.length).forEach(i -> version(i, CURRENT, records[i]));
  }

  private Mixtures mixtures() {
    return new Mixtures(
        copies,
        goal(
            policy,
            read(String.join(" ", TERM, String.join(" ", VOID_TERMS), COSTLY, GONE, GONE_TOO))
                .live()));
  }

  private boolean allows(String... records) {
    Mixtures before = mixtures();
    return before.allow(chain(records), before.goal().terms().expanded(read(policy).policy()));
  }

  @Test
  void aCachedSpareMustNotLinkToAMissingRecord() {
    current(A, B);
    assertThat(allows(A + " >", B)).isTrue();

    version(1, 1, B + " >");
    assertThat(allows(A + " >", B)).isFalse();

    version(2, 1, B);
    assertThat(allows(A + " >", B)).isFalse();

    version(2, CURRENT, B);
    assertThat(allows(A + " >", B)).isTrue();
  }

  @Test
  void aLinkThatLeadsNowhereAlreadyForbidsNothing() {
    current(A + " >", B + " >");

    assertThat(allows(A + " >", B)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void sparesThatAreLinkedAgainCountAgainstTheBudget(int lookups) {
    budget = lookups;
    current(A, B + " >", B);

    assertThat(allows(A + " >", B)).isEqualTo(lookups == 3);
  }

  @Test
  void aRecordWithoutALinkDoesNotPayForThoseBehindIt() {
    budget = 4;
    current(A + " " + COSTLY, B);

    assertThat(allows(A + " >", B)).isTrue();
  }

  @Test
  void recentCachesAreOwedWhatOlderOnesNeverHad() {
    current(A + " >", B);
    version(0, 1, ">");

    assertThat(allows(">", A + " " + B)).isFalse();
  }

  @Test
  void aCacheMayMixSeveralGenerations() {
    current(A + " >", A + " >", A + " " + B);
    version(0, 1, ">");
    version(1, 2, ">");
    assertThat(allows(">", A + " >", A + " " + B)).isTrue();

    version(2, 3, B);
    assertThat(allows(">", A + " >", A + " " + B)).isFalse();
  }

  @Test
  void aLaterGenerationMayNeverHaveBeenPublished() {
    current(A + " >", A + " " + B);
    version(0, 2, ">");
    assertThat(allows(">", A + " " + B)).isTrue();

    version(1, 1, B);
    assertThat(allows(">", A + " " + B)).isFalse();
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void aTermBehindAThirdVoidLookupIsNoHomeForItsAddresses(int voids) {
    policy = String.join(" ", VOID_TERMS.subList(0, voids)) + " " + TERM;
    current(BEHIND + " >", policy);

    assertThat(allows(">", policy)).isEqualTo(voids == 2);
  }

  @Test
  void norIsOneBehindAVoidLookupThatGoesSinceTheAnchorMayHaveUsedUpTheOthers() {
    policy = TERM;
    current(BEHIND + " >", T0 + " " + TERM);

    assertThat(allows(">", TERM)).isFalse();
    assertThat(allows(BEHIND + " >", TERM)).isTrue();
  }

  @Test
  void whetherATermCarriesAnAddressMeanwhileIsLeftToTheCheckOfTheWholeDomain() {
    policy = BEHIND + " " + T0 + " " + TERM;
    current(A + " >", TERM);

    assertThat(mixtures().asEveryCacheHasIt(chain(A + " " + BEHIND + " >", T0 + " " + TERM)))
        .isEqualTo(chain(A + " >", T0 + " " + TERM));
  }

  @Test
  void aLiveTermIsNoStopgapForAnAddressThatMoves() {
    current(BEHIND + " >", TERM);
    policy = TERM;
    assertThat(allows(">", TERM)).isTrue();

    policy = BEHIND + " " + TERM;
    assertThat(allows(">", policy)).isFalse();
  }

  @Test
  void whatLiesBeyondTheLastLookupIsNotDelivered() {
    reachable = 2;

    assertThat(mixtures().delivers(chain(">", A), chain(A))).isTrue();
    assertThat(mixtures().delivers(chain(">", ">", A), chain(A))).isFalse();
    assertThat(mixtures().delivers(chain(TERM + " " + T0), chain(T0 + " " + TERM))).isFalse();
  }

  @Test
  void aBrokenTermHidesAllAfterItButOtherBrokenOnes() {
    assertThat(mixtures().delivers(chain(GONE + " >", A), chain(A))).isFalse();
    assertThat(mixtures().delivers(chain(GONE + " " + T0), chain(T0 + " " + GONE))).isFalse();
    assertThat(mixtures().delivers(chain(GONE + " " + GONE_TOO), chain(GONE_TOO + " " + GONE)))
        .isTrue();
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 4})
  void aTermThatReceiversGetOnlyPartlyThroughIsNoHomeForItsAddresses(int lookups) {
    reachable = lookups;
    policy = COSTLY;
    current(BEHIND);

    assertThat(allows(COSTLY)).isEqualTo(lookups == 4);
  }

  @ParameterizedTest
  @ValueSource(strings = {BEHIND, COSTLY})
  void suchATermIsOwedAllTheSameOrItsAddressesIfItGoes(String then) {
    reachable = 3;
    policy = then;
    current(COSTLY, B);

    assertThat(allows(">", then)).isFalse();
  }

  @Test
  void anAddressIsSettledOnceEveryVersionOnEveryPathHasIt() {
    List<ChainRecord> layout = chain(A + " >", B + " >", BEHIND);
    current(A + " >", B + " >");
    assertThat(mixtures().settledIn(layout)).isEqualTo(read(A + " " + B).policy());

    version(0, 1, ">");
    assertThat(mixtures().settledIn(layout)).isEqualTo(read(B).policy());

    version(0, 1, A);
    assertThat(mixtures().settledIn(layout)).isEqualTo(Policy.EMPTY);
  }

  @Test
  void aTermIsSettledOnceEveryLastRecordThatIsReachedHasIt() {
    current(">", TERM, T0);
    assertThat(mixtures().settledIn(chain(TERM))).isEqualTo(read(TERM).policy());

    version(1, 1, B);
    assertThat(mixtures().settledIn(chain(TERM))).isEqualTo(Policy.EMPTY);
  }

  @Test
  void theOldestGenerationMixesWithAllLaterOnes() {
    current(A + " >", A + " >", A + " " + B);
    version(1, 1, ">");
    version(2, 2, B);

    assertThat(allows(">", A + " >", A + " " + B)).isFalse();
  }

  @Test
  void aVoidLookupThatMovesBehindATermStillHidesItInCaches() {
    policy = TERM + " " + T0;
    current(BEHIND + " >", T0 + " " + TERM);

    assertThat(allows(">", policy)).isFalse();
    assertThat(allows(BEHIND + " >", policy)).isTrue();
  }

  @Test
  void aChainNeedNotDeliverWhatTheTargetDoesNot() {
    reachable = 2;

    assertThat(mixtures().delivers(chain(A + " >", ">", B), chain(">", A + " >", B))).isTrue();
  }

  @Test
  void anAddressThatMovesWithoutACopyIsNotInEveryCache() {
    current(A + " >", B);

    assertThat(mixtures().asEveryCacheHasIt(chain(A + " " + B + " >", TERM)))
        .isEqualTo(chain(A + " >", TERM));
  }

  @Test
  @Timeout(value = 20, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void billionsOfMixturesAreNotWalkedOneByOne() {
    String[] records = new String[10];
    Arrays.setAll(records, i -> i < 9 ? ">" : policy);
    current(records);
    IntStream.range(0, 90).forEach(i -> version(i % 9, 1, ">"));

    assertThat(allows(records)).isTrue();
  }

  @Test
  void rememberedVersionsKeepTheirGenerations() {
    published(A, A + " " + B);
    cached(0, 2, "include:spf1.example.com");
    cached(1, 1, B);
    copies.addAll(Mixtures.of(rollout(), mixtures().goal()).copies());

    assertThat(allows(">", A + " " + B)).isFalse();
  }

  @Test
  void aMixtureMayCostTheBudgetEvenIfReceiversHaveLessLeft() {
    reachable = 2;
    current(A, B + " >", B);

    assertThat(allows(A + " >", B)).isTrue();
  }

  @Test
  void aMixtureMayHaveAsManyVoidLookupsAsTheNewChainButNoMore() {
    policy = A + " " + VOID_TERMS.get(1);
    current(A + " >", B);
    assertThat(allows(A + " >", VOID_TERMS.get(1))).isTrue();

    version(0, 1, A + " " + T0 + " >");
    assertThat(allows(A + " >", VOID_TERMS.get(1))).isFalse();
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 5})
  void aCostlyTermInOneCachedVersionMayPutTheNextRecordBeyondReach(int lookups) {
    reachable = lookups;
    current(">", A);
    version(0, 1, COSTLY + " >");

    assertThat(mixtures().asEveryCacheHasIt(chain(">", A)))
        .isEqualTo(chain(">", lookups == 5 ? A : ""));
  }
}
