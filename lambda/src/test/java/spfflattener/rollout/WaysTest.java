package spfflattener.rollout;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spfflattener.budget.Fit;
import spfflattener.budget.LiveTerms;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainRecord;
import spfflattener.chain.PublishedChain;
import spfflattener.chain.PublishedRecord;
import spfflattener.chain.RecordWrite;
import spfflattener.dns.DomainName;
import spfflattener.flatten.Policy;
import spfflattener.observe.Resolution;
import spfflattener.spf.Result;
import spfflattener.testing.Spf;
import spfflattener.testing.World;
import spfflattener.testing.Zone;

/** For each way, a change that only it carries, and for each rule a step that it forbids. */
class WaysTest {
  private static final ChainNames NAMES = new ChainNames(DomainName.of(World.DOMAIN));
  private static final Instant NOW = Instant.parse("2026-01-01T00:00:00Z");
  private static final String SMALL = Spf.spacious(0, 30);
  private static final String LARGE = Spf.spacious(0, 250);
  private static final String BEHIND = "ip4:192.0.2.1";
  private static final String TERM = "include:v.example";
  private static final String T0 = "exists:%{i}.t0.example";

  private final Zone zone = new Zone().spf("v.example", BEHIND);
  private final Map<Integer, PublishedRecord> records = new TreeMap<>();
  private ChainMemory memory = ChainMemory.NONE;
  private Start edited;
  private int budget = 10;

  /** Each text but the last links to the next. */
  private void published(String... texts) {
    for (int i = 0; i < texts.length; i++) {
      put(i, texts[i] + (i + 1 < texts.length ? " include:" + NAMES.at(i + 1) : ""));
    }
  }

  private void put(int index, String terms) {
    records.put(index, PublishedRecord.of("v=spf1 " + terms + " -all", 300));
  }

  private static ChainRecord read(String terms) {
    return ChainRecord.read("v=spf1 " + terms, NAMES, 0);
  }

  private Step stepTo(String terms) {
    Policy policy = read(terms).policy();
    PublishedChain published = new PublishedChain(NAMES, records);
    Resolution dns =
        new Resolution(zone.spf(World.DOMAIN, "include:spf0.example.com -all"), Set.of());
    LiveTerms live =
        dns.terms(
            Stream.concat(policy.live().stream(), published.liveTerms().stream()).toList(),
            NAMES.domain());
    Fit fit =
        Fit.find(NAMES, policy, budget - live.neededBy(policy.live()), OptionalInt.empty())
            .orElseThrow();
    Start start = edited != null ? edited : new Start.Intact(published.records());
    return new Rollout(published, start, memory, new TreeSet<>(records.keySet()), NOW)
        .next(
            new Rollout.Goal(
                fit,
                Math.max(budget, live.lookups(fit.records())),
                budget,
                live,
                OptionalLong.empty(),
                false),
            chain -> true);
  }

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
}
