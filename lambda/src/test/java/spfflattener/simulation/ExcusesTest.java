package spfflattener.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import spfflattener.chain.PublishedRecord;
import spfflattener.dns.DomainName;
import spfflattener.testing.Checkout;
import spfflattener.testing.World;

/** Where the rare excuses end. Few sequences get there, so the writes and the JSON are made up. */
class ExcusesTest {
  private static final String MAIN = "example.com";
  private static final String SUB = "sub.example.com";
  private static final String A = Bits.term(Bits.SPARSE);
  private static final String X = Bits.term(Bits.SPARSE + 1);
  private static final String Y = Bits.term(Bits.SPARSE + 2);
  private static final String BROKEN = "include:v-gone.example";

  private final World world = new World();
  private final Tally tally = new Tally();
  private final Judge judge =
      new Judge(new Internet(world), List.of(MAIN, SUB), world.clock::instant, tally);

  private Set<String> failed = Set.of();
  private int lookups = 1;

  @BeforeEach
  void setUp() {
    world
        .zone
        .set("own.example", "A", Bits.address(Vendor.COMMON))
        .set("own.example", "AAAA", Bits.address(Bits.V6));
    serve("v0.example", A);
    serve(SUB, "include:spf0." + SUB);
    found("spf0." + MAIN, A);
    found("spf0." + SUB, A);
  }

  @Test
  void aFormerAnchorExcusesWhatItWouldHaveKept() {
    loseTheChainAndBreakTheNeighbour(X);
    assertExcused(Limit.FORMER_ANCHOR);
  }

  @Test
  void aFormerAnchorDoesNotExcuseWhatItWouldHaveLostToo() {
    assertLoses(Y, () -> loseTheChainAndBreakTheNeighbour(X + " " + Y));
  }

  private void loseTheChainAndBreakTheNeighbour(String behindIt) {
    found("spf0." + SUB, X);
    serve(SUB, "include:spf0." + SUB + " include:" + MAIN + " " + behindIt);
    run(() -> {});
    serve(SUB, "include:" + MAIN + " " + behindIt);
    run(() -> write("spf0." + MAIN, A + " " + BROKEN));
  }

  @Test
  void anInvalidRecordExcusesTheCachesThatHoldIt() {
    replaceAndLinkAnInvalidRecord(A);
    assertExcused(Limit.EDIT);
  }

  @Test
  void anInvalidRecordDoesNotExcuseWhatItsReplacementLoses() {
    assertLoses(X, () -> replaceAndLinkAnInvalidRecord(BROKEN));
  }

  private void replaceAndLinkAnInvalidRecord(String replacement) {
    serve(MAIN, "include:spf0." + MAIN + " " + X);
    put("spf1." + MAIN, "nonsense");
    judge.found("spf1." + MAIN, 300, true);
    run(() -> {});
    run(
        () -> {
          write("spf1." + MAIN, replacement);
          write("spf0." + MAIN, A + " include:spf1." + MAIN);
        });
  }

  @Test
  void aFailedWriteExcusesWhatWasPastTenBeforeIt() {
    mendUnnoticedAndSpend(8);
    assertExcused(Limit.FAILED_WRITE);
  }

  @Test
  void aFailedWriteDoesNotExcuseWhatPassedBeforeIt() {
    assertLoses(X, () -> mendUnnoticedAndSpend(10));
  }

  private void mendUnnoticedAndSpend(int spent) {
    serve(SUB, "include:spf0." + SUB + " " + X + " include:" + MAIN + " " + Y);
    found("spf0." + MAIN, A + " " + costing(9));
    failed = Set.of(MAIN);
    lookups = 12;
    run(
        () -> {
          write("spf0." + MAIN, A);
          write("spf0." + SUB, A + " " + costing(spent));
        });
  }

  private String costing(int cost) {
    serve("v" + cost + ".example", "a:own.example ".repeat(cost - 1).strip());
    return "include:v" + cost + ".example";
  }

  @Test
  void aFullChainMayDropWhatABrokenIncludeHides() {
    dropWhatABrokenIncludeHides(10);
    assertExcused(Limit.NO_ROOM);
  }

  @Test
  void aChainWithRoomMayNot() {
    assertLoses(X, () -> dropWhatABrokenIncludeHides(9));
  }

  private void dropWhatABrokenIncludeHides(int used) {
    serve("v0.example", BROKEN + " " + X);
    found("spf0." + MAIN, A + " " + X);
    lookups = used;
    run(() -> write("spf0." + MAIN, A));
  }

  @Test
  void anOldErrorExcusesWhatHasLeftTheChainForALaterTerm() {
    leaveAnAddressToTheAnchor(Y + " " + BROKEN, Y);
    assertExcused(Limit.OLD_ERROR);
  }

  @Test
  void aNewErrorDoesNot() {
    assertLoses(X, () -> leaveAnAddressToTheAnchor(Y, Y + " " + BROKEN));
  }

  private void leaveAnAddressToTheAnchor(String oldEnd, String newEnd) {
    serve(MAIN, "include:spf0." + MAIN + " " + X);
    found("spf0." + MAIN, A + " " + X + " include:spf1." + MAIN);
    found("spf1." + MAIN, oldEnd);
    run(
        () -> {
          write("spf1." + MAIN, newEnd);
          write("spf0." + MAIN, A + " include:spf1." + MAIN);
        });
  }

  private void assertExcused(Limit limit) {
    assertThat(tally.of("excused by " + limit)).isPositive();
  }

  private static void assertLoses(String address, Runnable story) {
    assertThatThrownBy(story::run)
        .isInstanceOf(Violation.class)
        .hasMessageContaining(" loses " + address + ": ");
  }

  private void serve(String name, String terms) {
    world.zone.spf(name, terms + " -all");
  }

  private void put(String name, String terms) {
    world.clock.advance(Duration.ofMillis(1));
    world.records.put(DomainName.of(name), PublishedRecord.of("v=spf1 " + terms + " -all", 300));
  }

  private void found(String name, String terms) {
    put(name, terms);
    judge.found(name, 300, false);
  }

  private void write(String name, String terms) {
    put(name, terms);
    judge.written(Map.of(name, 300L), world.clock.instant());
  }

  /** A run of both domains, once the caches are empty. */
  private void run(Runnable writes) {
    world.clock.advance(Duration.ofHours(1));
    JsonNode config =
        json(
            """
            {'sending domains': {'%1$s': {'v0.example': 'include'}, '%2$s': {}},
             'chain_names': {'%1$s': 'spf{n}.{domain}', '%2$s': 'spf{n}.{domain}'},
             'ignore': [], 'max_lookups': 10, 'guards': {'hold_losses_for': '24h'}}
            """
                .formatted(MAIN, SUB));
    judge.starting(config, Set.of(MAIN, SUB), false, Set.of());
    writes.run();
    judge.finished(
        Map.of(MAIN, report(MAIN), SUB, report(SUB)), Set.of(MAIN, SUB), true, unused -> null);
  }

  /** It has an error of no configured sender, so that only the writes are judged. */
  private JsonNode report(String domain) {
    List<String> texts = failed.contains(domain) ? List.of() : judge.dns.chain("spf0." + domain);
    List<String> records =
        IntStream.range(0, texts.size())
            .mapToObj(i -> "{'name': 'spf%d.%s', 'text': '%s'}".formatted(i, domain, texts.get(i)))
            .toList();
    return json(
        """
        {'action': 'updated', 'records': %s, 'lookups': {'before': %d, 'after': %d},
         'pending': false, 'pinned': null, 'anchorReady': false,
         'warnings': ['any'], 'holds': [], 'errors': [{'sender': 'other.example'}]}
        """
            .formatted(records, lookups, lookups));
  }

  private static JsonNode json(String text) {
    return Checkout.json(text.replace('\'', '"'));
  }
}
