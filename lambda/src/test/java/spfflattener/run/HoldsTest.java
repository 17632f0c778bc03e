package spfflattener.run;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import spfflattener.decision.Command;
import spfflattener.decision.Mode;
import spfflattener.report.DomainReport;
import spfflattener.report.Problem;
import spfflattener.report.RunReport;
import spfflattener.spf.Result;
import spfflattener.testing.Checkout;
import spfflattener.testing.World;
import spfflattener.testing.Zone;
import spfflattener.trust.Approval;

/** Guards that stop strangers, and that raise no alarm for what is ordinary. */
class HoldsTest {
  private static final String V = "'v.example': 'txt'";
  private static final String BASE = "ip4:192.0.2.0/24";
  private static final String STRANGER = "203.0.113.7";

  private final World world = new World().senders(V);

  private DomainReport vendorSays(String terms) {
    world.zone.spf("v.example", terms);
    return world.update();
  }

  private static Problem only(DomainReport report) {
    assertThat(report.problems()).hasSize(1);
    return report.problems().get(0);
  }

  private RunReport approve(Problem hold) {
    return world.run(Request.approving(true, List.of(hold.id().orElseThrow())));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "%s exists:%%{i}.any.example",
        "-exists:%%{i}.no.example %s",
        "%s ptr:any.example",
        "%s include:%%{i}.any.example",
        "%s a:%%{h}"
      })
  void everyNewLiveTermIsHeld(String form) {
    world.zone.set("*.any.example", "A", "127.0.0.2");
    vendorSays(BASE);
    Problem hold = only(vendorSays(form.formatted(BASE)));
    assertThat(hold.message()).contains("new live term", "old addresses are kept");
    assertThat(world.chain()).containsExactly("v=spf1 " + BASE + " -all");
    assertThat(approve(hold).ok()).isTrue();
    assertThat(world.settle().plan().orElseThrow().live()).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"+all", BASE + " exists:%{i}.any.example", "ip4:0.0.0.0/1 include:gone.example"})
  void aHoldNeverClaimsToKeepWhatReceiversFollow(String hijack) {
    world.senders("'v.example': 'include'");
    vendorSays(BASE);
    assertThat(only(vendorSays(hijack)).message())
        .contains("in effect already", "--hold")
        .doesNotContain("kept");
  }

  @Test
  void anIdApprovesThatAnswerAlone() {
    world.senders(V + ", 'w.example': 'txt'").zone.spf("w.example", "ip4:198.51.100.1");
    vendorSays(BASE);
    Problem first = only(vendorSays(BASE + " ip4:11.0.0.0/16"));
    assertThat(only(world.update()).id()).isEqualTo(first.id());
    assertThat(first.message()).contains("--approve --hold " + first.id().orElseThrow());

    world.zone.spf("v.example", BASE + " ip4:11.0.0.0/15").spf("w.example", "+all");
    RunReport stale = approve(first);
    assertThat(stale.errors()).singleElement().asString().contains("has changed since");
    assertThat(world.receive("11.0.0.1")).isEqualTo(Result.FAIL);

    assertThat(only(approve(stale.domains().get(0).problems().get(0)).domains().get(0)).sender())
        .hasValue("w.example");
    assertThat(Stream.of("11.1.0.1", STRANGER).map(world::receive))
        .containsExactly(Result.PASS, Result.FAIL);
  }

  @Test
  void twoHoldsOnAFirstRunCanBeApprovedOneByOne() {
    world.senders(V + ", 'w.example': 'txt'").zone.spf("w.example", "ip4:12.0.0.0/7");
    List<Problem> holds = vendorSays("ip4:14.0.0.0/7").problems();
    assertThat(approve(holds.get(0)).errors()).isEmpty();
    assertThat(approve(holds.get(1)).ok()).isTrue();
    assertThat(world.published()).hasToString("12.0.0.0/6");
  }

  @Test
  void aTakeoverCountsWhatLiesBehindLiveTermsAndWaitsForAPerson() {
    world.put(0, "v=spf1 ip4:192.0.2.1 include:big.example -all");
    world.zone.spf("big.example", "ip4:203.0.113.0/24");
    Problem hold = only(vendorSays("ip4:192.0.2.1"));
    assertThat(hold.message()).contains("256 of its 257");
    world.clock.advance(Duration.ofDays(30));
    assertThat(only(world.update()).id()).isEqualTo(hold.id());
    assertThat(world.receive(STRANGER)).isEqualTo(Result.PASS);
    assertThat(approve(hold).ok()).isTrue();
    assertThat(world.receive(STRANGER)).isEqualTo(Result.FAIL);
  }

  /** The name that goes, how, and the type that it comes back with. */
  @ParameterizedTest
  @CsvSource({
    "inner.example, removed, TXT",
    "inner.example, emptied, TXT",
    "inner.example, parked, TXT",
    "inner.example, lapsed, TXT",
    "inner.example, hidden, TXT",
    "inner.example, pinned, TXT",
    "inner.example, dropped, TXT",
    "host.example, removed, A",
    "host.example, emptied, A",
    "host.example, lapsed, A",
    "mail.example, removed, A",
    "mx.example, removed, MX",
    "mx.example, emptied, MX",
    "own.example, removed, A",
    "own.example, emptied, A"
  })
  void aNameThatWasGoneIsHeldWhenItIsBackWithOtherAddresses(String name, String how, String type) {
    String terms =
        BASE + " include:first.example include:inner.example a:host.example mx:mx.example";
    world
        .senders(V + ", 'own.example': 'a'")
        .zone
        .spf("first.example", "ip4:198.51.100.9")
        .spf("inner.example", "ip4:198.51.100.1")
        .set("host.example", "A", "198.51.100.3")
        .set("mx.example", "MX", "10 mail.example")
        .set("mail.example", "A", "198.51.100.5")
        .set("own.example", "A", "198.51.100.7")
        .set("evil.example", "A", STRANGER);
    vendorSays(terms);
    switch (how) {
      case "emptied" -> world.zone.set(name, type);
      case "parked" -> world.zone.spf(name, "-all");
      case "lapsed" -> world.zone.fail(name, Zone.Fault.SERVFAIL);
      case "hidden" -> world.zone.remove(name).fail("first.example", Zone.Fault.SERVFAIL);
      default -> world.zone.remove(name);
    }
    if (how.equals("pinned")) {
      world.rollBack(1);
    }
    world.update();
    world.clock.advance(Duration.ofDays(2));
    if (how.equals("dropped")) {
      vendorSays(terms.replace("include:inner.example ", ""));
    }
    world.update();
    world
        .zone
        .heal("first.example")
        .spf("v.example", terms)
        .set(
            name,
            type,
            Map.of("TXT", "v=spf1 ip4:" + STRANGER, "A", STRANGER, "MX", "10 evil.example")
                .get(type));
    assertThat(only(how.equals("pinned") ? world.resume() : world.update()).message())
        .contains("had vanished", STRANGER);
    assertThat(world.receive(STRANGER)).isEqualTo(Result.FAIL);
  }

  @Test
  void aHostThatIsBackAsItWasAndABriefFailureAreNoHold() {
    world.zone.set("host.example", "A", "198.51.100.3");
    vendorSays(BASE + " a:host.example");
    world.zone.remove("host.example");
    world.update();
    world.zone.set("host.example", "A", "198.51.100.3");
    assertThat(world.update().status()).isEqualTo("updated");
    world.zone.fail("v.example", Zone.Fault.SERVFAIL);
    world.update();
    assertThat(vendorSays(BASE + " ip4:" + STRANGER).status()).isEqualTo("updated");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "ip6:2001:4860:4000::/36 ip6:2404:6800:4000::/36|ip6:2001:4860:4864::/56"
            + " ip6:2404:6800:4864::/56|''",
        "ip6:2001:db8::1|ip6:2001:db8::/48|''",
        "ip6:2001:db8::/48|ip6:2001:db8::/32|grew 65,536-fold, from 1 to 65,536 IPv6 networks of"
            + " /48",
        "ip6:2001:db8::/48 ip6:2a00::/20|ip6:2001:db8::/48|lose 268.4 million of its 268.4 million"
            + " IPv6 networks"
      })
  void ipv6IsMeasuredInNetworks(String before, String after, String finding) {
    vendorSays(before);
    assertThat(vendorSays(after).problems())
        .hasSize(finding.isEmpty() ? 0 : 1)
        .allMatch(it -> it.message().contains(finding));
  }

  @Test
  void aLossEndsByItselfOnceItHasStood() {
    vendorSays(BASE);
    world.mails.clear();
    DomainReport held = vendorSays("ip4:192.0.2.0/26");
    assertThat(only(held).message()).contains("Nothing needs doing", "2026-01-02T00:00:00Z");
    assertThat(held.awaitsApproval()).isFalse();
    world.clock.advance(Duration.ofHours(12));
    assertThat(only(vendorSays("ip4:192.0.2.0/27")).until())
        .hasValue(Instant.parse("2026-01-02T12:00:00Z"));
    world.clock.advance(Duration.ofHours(24).minusSeconds(1));
    world.zone.fail("v.example", Zone.Fault.SERVFAIL);
    world.run(new Request(Mode.UPDATE, new Command.Follow(Approval.NONE), false, Set.of()));
    assertThat(vendorSays("ip4:192.0.2.0/27").status()).isEqualTo("held");
    world.clock.advance(Duration.ofSeconds(1));
    assertThat(world.update().status()).isEqualTo("updated");
    assertThat(world.published()).hasToString("192.0.2.0/27");
    assertThat(world.subjects()).containsExactly("[NOTICE]", "[NOTICE]");
  }

  @Test
  void foreverMeansUntilApproved() {
    world.senders(V, "'guards': {'hold_losses_for': 'forever'}");
    vendorSays(BASE);
    vendorSays("ip4:192.0.2.0/26");
    world.clock.advance(Duration.ofDays(400));
    assertThat(world.update().awaitsApproval()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"'host.example': 'a'", "'mx.example': 'mx'", V})
  void aHostThatMovesKeepsItsOldAddressForAWhile(String sender) {
    world
        .senders(sender, "'guards': {'hold_losses_for': '90m'}")
        .zone
        .set("host.example", "A", "192.0.2.1")
        .set("mx.example", "MX", "10 host.example");
    vendorSays("a:host.example");
    world.zone.set("host.example", "A", "192.0.2.9");
    assertThat(world.update().status()).isEqualTo("updated");
    world.clock.advance(Duration.ofMinutes(89));
    assertThat(world.update().warnings())
        .anyMatch(it -> it.contains("192.0.2.1 is kept until 2026-01-01T01:30:00Z"));
    assertThat(world.published()).hasToString("192.0.2.1 192.0.2.9");
    world.clock.advance(Duration.ofMinutes(1));
    assertThat(world.update().status()).isEqualTo("updated");
    assertThat(world.published()).hasToString("192.0.2.9");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "'pool.example': ['a', 'aaaa']|0|a:pool.example",
        "'pool.example': ['a', 'aaaa']|9|a:pool.example",
        "'v.example': 'txt'|0|a:pool.example",
        "'v.example': 'txt'|0|-ip4:192.0.2.200 a:pool.example"
      })
  void aPoolSettles(String senders, int anchorLookups, String vendor) {
    world
        .senders(senders)
        .zone
        .spf("v.example", vendor)
        .set("own.example", "A", "198.51.100.1")
        .set("own.example", "AAAA", "2001:db8:f::1")
        .spf(
            World.DOMAIN, "a:own.example ".repeat(anchorLookups) + "include:spf0.example.com -all");
    for (int run = 0; run < 400; run++) {
      world
          .zone
          .set("pool.example", "A", "192.0.2." + (1 + 8 * (run % 2)))
          .set("pool.example", "AAAA", "2001:db8:" + (1 + 8 * (run % 2)) + "::1");
      if (run == 4) {
        world.calls.clear();
      }
      DomainReport report = world.update();
      assertThat(report.problems()).isEmpty();
      if (run >= 4) {
        assertThat(report.warnings()).anyMatch(it -> it.contains("seen recently"));
        assertThat(report.plan().orElseThrow().live()).isEmpty();
        assertThat(
                Stream.of("192.0.2.1", "192.0.2.9", "2001:db8:1::1", "2001:db8:9::1")
                    .map(world::receive))
            .containsOnly(Result.PASS);
      }
      world.clock.advance(Duration.ofMinutes(15));
    }
    assertThat(world.calls)
        .doesNotContain("write dns", "mail")
        .filteredOn("write state"::equals)
        .hasSizeLessThan(100);
    world.clock.advance(Duration.ofDays(2));
    assertThat(world.settle().plan().orElseThrow().live()).isEmpty();
    assertThat(world.published()).hasToString("192.0.2.9 2001:db8:9::1");
  }

  @Test
  void aSpringOfRealVendorsGivesNineChangesAndNoHold() throws IOException {
    JsonNode history = Checkout.json(Checkout.shared("real/history.json"));
    List<String> senders = Checkout.texts(history.get("senders"));
    world.domains(
        IntStream.range(0, senders.size())
            .mapToObj(i -> "'d" + i + ".example': {'" + senders.get(i) + "': 'txt'}")
            .collect(joining(",")));
    int changes = 0;
    List<String> holds = new ArrayList<>();
    boolean first = true;
    for (JsonNode day : history.get("days")) {
      day.get("dns").fieldNames().forEachRemaining(world.zone::remove);
      world.zone.load(day.get("dns"));
      RunReport run = world.run(Mode.UPDATE);
      changes += first ? 0 : (int) run.count(it -> it.changed() || it.has(Problem.Kind.HOLD));
      run.domains()
          .forEach(
              it ->
                  it.problems()
                      .forEach(
                          problem ->
                              holds.add(
                                  (problem.needsAttention() ? "person: " : "by itself: ")
                                      + problem.describe())));
      world.clock.advance(Duration.ofHours(25));
      assertThat(world.run(Mode.UPDATE).domains())
          .flatMap(DomainReport::problems)
          .noneMatch(it -> it.message().contains("would lose"));
      first = false;
    }
    // The figures of docs/guarantees.md.
    assertThat(senders).hasSize(98);
    assertThat(changes).isEqualTo(9);
    assertThat(holds).isEmpty();
  }
}
