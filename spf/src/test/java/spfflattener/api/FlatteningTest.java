package spfflattener.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static spfflattener.testing.Exported.inet;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spfflattener.testing.Exported;
import spfflattener.testing.RandomTrees;
import spfflattener.testing.Zone;

/** Fetching, flattening and counting. */
class FlatteningTest {
  private final Zone zone =
      new Zone()
          .spf("vendor.example", "-ip4:192.0.2.0/25 ip4:192.0.2.0/24 a:gone.example ~all")
          .spf("loop.example", "include:example.com")
          .spf("typo.example", "ip4:1.2.3")
          .set("host.example", "A", "198.51.100.1")
          .set("host.example", "AAAA", "2001:db8::1")
          .fail("down.example", Zone.Fault.SERVFAIL);
  private final Spf spf = Spf.builder().resolver(Exported.resolver(zone)).build();

  @AfterEach
  void close() {
    spf.close();
  }

  private static SpfException failureOf(ThrowingCallable call) {
    return catchThrowableOfType(SpfException.class, call);
  }

  @Test
  void aDomainBecomesNetworksAndLiveTerms() throws SpfException {
    zone.spf("example.com", "exists:%{i}._ok.%{d} a:host.example include:vendor.example -all");
    Flattening flat = spf.flatten("Example.COM.");
    assertThat(flat.networks())
        .map(Network::toString)
        .containsExactly("192.0.2.128/25", "198.51.100.1/32", "2001:db8::1/128");
    assertThat(flat.liveTerms())
        .containsExactly(
            new Flattening.LiveTerm(
                new Term.Exists(Qualifier.PASS, "%{i}._ok.example.com"),
                1,
                "it depends on the message"));
    assertThat(flat.warnings())
        .containsExactly("gone.example does not exist (NXDOMAIN), so it matches nothing");
    assertThat(flat)
        .hasToString(
            "v=spf1 ip4:192.0.2.128/25 ip4:198.51.100.1 ip6:2001:db8::1"
                + " exists:%{i}._ok.example.com");
  }

  @Test
  void aRecordThatCannotBeTakenApartStaysAnInclude() throws SpfException {
    zone.spf("example.com", "-exists:%{i}.x.example ip4:192.0.2.1");
    assertThat(spf.flatten("example.com")).hasToString("v=spf1 include:example.com");
  }

  @ParameterizedTest
  @CsvSource({
    "ip4:192.0.2.1 -all a, '0 of 10 lookups, 0 of 2 void'",
    "a:host.example ptr redirect=vendor.example, '4 of 10 lookups, 2 of 2 void'",
    "include:%{i}.x.example, 'at least 1 of 10 lookups, 0 of 2 void'"
  })
  void aPublishedRecordAndADraftCountAlike(String terms, String expected) throws Exception {
    assertThat(spf.countLookups("example.com", SpfRecord.parse("v=spf1 " + terms)))
        .hasToString(expected);
    zone.spf("example.com", terms);
    assertThat(spf.countLookups("example.com")).hasToString(expected);
  }

  @Test
  void countingGoesPastTheLimit() throws SpfException {
    zone.spf("example.com", "include:vendor.example ".repeat(7));
    assertThat(spf.countLookups("example.com").lookups()).isEqualTo(14);
  }

  @Test
  void aDraftThatWouldCloseALoopIsRefused() throws SpfSyntaxException {
    zone.spf("example.com", "-all");
    SpfRecord draft = SpfRecord.parse("v=spf1 include:loop.example");
    assertThat(failureOf(() -> spf.countLookups("example.com", draft)))
        .hasMessageContaining("the includes loop");
  }

  @ParameterizedTest
  @CsvSource({
    "include:gone.example, false, gone.example does not exist",
    "include:typo.example, false, ip4:1.2.3",
    "include:loop.example, false, loop",
    "foo, false, unknown mechanism",
    "include:down.example, true, down.example TXT failed: SERVFAIL",
    "a:down.example, true, down.example A failed: SERVFAIL"
  })
  void aFaultGivesNoPartialResult(String term, boolean temporary, String cause) {
    zone.spf("example.com", "ip4:192.0.2.1 " + term);
    for (SpfException failure :
        List.of(
            failureOf(() -> spf.flatten("example.com")),
            failureOf(() -> spf.countLookups("example.com")))) {
      assertThat(failure).hasMessageContaining(cause);
      assertThat(failure.isTemporary()).isEqualTo(temporary);
    }
  }

  @Test
  void theTimeLimitIsTemporary() {
    Resolver silent = (name, type) -> new CompletableFuture<>();
    try (Spf hasty = Spf.builder().resolver(silent).timeLimit(Duration.ofMillis(50)).build()) {
      assertThat(failureOf(() -> hasty.flatten("example.com")).isTemporary()).isTrue();
    }
  }

  @Test
  void lookingUpTellsAbsenceFromTrouble() throws Exception {
    assertThat(spf.lookUp("loop.example")).contains(SpfRecord.parse("v=spf1 include:example.com"));
    assertThat(spf.lookUp("host.example")).isEmpty();
    assertThat(spf.lookUp("gone.example")).isEmpty();
    assertThat(failureOf(() -> spf.lookUp("typo.example")).isTemporary()).isFalse();
    assertThat(failureOf(() -> spf.lookUp("down.example")).isTemporary()).isTrue();
    assertThat(failureOf(() -> spf.flatten("gone.example")).isTemporary()).isFalse();
    assertThat(failureOf(() -> spf.countLookups("host.example")).isTemporary()).isFalse();
    assertThatIllegalArgumentException().isThrownBy(() -> spf.lookUp("alice@example.com"));
  }

  @Test
  void theFlatRecordPassesWhatTheDomainPasses() throws SpfException {
    int compared = 0;
    for (long seed = 0; seed < 100; seed++) {
      Zone tree = new RandomTrees(seed).zone;
      try (Spf own = Spf.builder().resolver(Exported.resolver(tree)).build()) {
        tree.set("flat.example", "TXT", own.flatten(RandomTrees.name(0)).toRecord().toString());
        for (String ip : RandomTrees.PROBES) {
          Result before = own.check(inet(ip), RandomTrees.name(0), "").result();
          Result after = own.check(inet(ip), "flat.example", "").result();
          // Flattening disregards the limits that give this error.
          if (before != Result.PERMERROR) {
            compared++;
            assertThat(after == Result.PASS)
                .as("seed %d, %s", seed, ip)
                .isEqualTo(before == Result.PASS);
          }
        }
      }
    }
    assertThat(compared).isGreaterThan(3000);
  }
}
