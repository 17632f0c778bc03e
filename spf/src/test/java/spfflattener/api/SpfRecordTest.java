package spfflattener.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static spfflattener.api.Qualifier.FAIL;
import static spfflattener.api.Qualifier.NEUTRAL;
import static spfflattener.api.Qualifier.PASS;
import static spfflattener.api.Qualifier.SOFTFAIL;
import static spfflattener.testing.Exported.inet;

import java.net.Inet6Address;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spfflattener.testing.RandomTrees;

class SpfRecordTest {
  @Test
  void everyKindOfTermKeepsItsPartsAndItsPlace() throws SpfSyntaxException {
    SpfRecord record =
        SpfRecord.parse(
            "V=SPF1  exp=Why.%{D} +IP4:192.0.2.7/24 -ip6:2001:DB8::1/128 ~a"
                + " ?mx:Mail.Example./24//64 a:%{d}//48 Note=%{t}x ptr ptr:b.example"
                + " exists:%{ir}.x.example redirect=r.example -include:i.example all ");
    assertThat(record.terms())
        .containsExactly(
            new Term.Exp("why.%{D}"),
            new Term.Ip(PASS, Network.of(inet("192.0.2.99"), 24)),
            new Term.Ip(FAIL, Network.parse("2001:db8::1")),
            new Term.A(SOFTFAIL, Optional.empty(), 32, 128),
            new Term.Mx(NEUTRAL, Optional.of("mail.example"), 24, 64),
            new Term.A(PASS, Optional.empty(), 32, 48),
            new Term.UnknownModifier("Note", "%{t}x"),
            new Term.Ptr(PASS, Optional.empty()),
            new Term.Ptr(PASS, Optional.of("b.example")),
            new Term.Exists(PASS, "%{ir}.x.example"),
            new Term.Redirect("r.example"),
            new Term.Include(FAIL, "I.example."),
            new Term.All(PASS));
    assertThat(record)
        .hasToString(
            "v=spf1 exp=why.%{D} ip4:192.0.2.0/24 -ip6:2001:db8::1 ~a ?mx:mail.example/24//64"
                + " a//48 Note=%{t}x ptr ptr:b.example exists:%{ir}.x.example redirect=r.example"
                + " -include:i.example all");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "''|0|''|an SPF record starts with v=spf1",
        "v=spf10 a|0|v=spf10|an SPF record starts with v=spf1",
        "v=spf1 a   ip4:1.2.3 foo|11|ip4:1.2.3|not an IPv4 network",
        "v=spf1 ip4:1.2.3.4 ip4:1.2.3|19|ip4:1.2.3|not an IPv4 network",
        "v=spf1 exp=a.example exp=a.example|21|exp=a.example|this modifier may appear only once",
        "v=spf1 a \u2013all|9|\u2013all|unknown mechanism"
      })
  void anErrorHasItsPlace(String text, int offset, String term, String reason) {
    SpfSyntaxException error =
        catchThrowableOfType(SpfSyntaxException.class, () -> SpfRecord.parse(text));
    assertThat(List.of(error.offset(), error.term(), error.reason()))
        .isEqualTo(List.of(offset, term, reason));
    assertThat(error.getMessage()).endsWith(" at offset " + offset + ": " + reason);
  }

  @Test
  void damagedRecordsPrintAgainOrAreRefusedAtATerm() throws SpfSyntaxException {
    String alphabet = " \n\u00e4%{}./:=-+_dDr019a";
    Random random = new Random(1);
    List<String> records = new RandomTrees(7).records();
    int valid = 0;
    for (int i = 0; i < 20_000; i++) {
      StringBuilder text = new StringBuilder(records.get(i % records.size()));
      for (int edits = random.nextInt(3); edits > 0; edits--) {
        int at = random.nextInt(text.length());
        char added = alphabet.charAt(random.nextInt(alphabet.length()));
        text.replace(at, at + random.nextInt(2), String.valueOf(added));
      }
      SpfRecord record;
      try {
        record = SpfRecord.parse(text.toString());
      } catch (SpfSyntaxException e) {
        assertThat(text.substring(e.offset())).startsWith(e.term());
        assertThat(e.getMessage()).matches("[ -~]+");
        continue;
      }
      valid++;
      assertThat(SpfRecord.parse(record.toString())).isEqualTo(record).hasSameHashCodeAs(record);
      assertThat(SpfRecord.of(record.terms())).isEqualTo(record);
    }
    assertThat(valid).isBetween(5_000, 15_000);
  }

  @Test
  void noInvalidTermOrRecordCanBeMade() {
    List<ThrowingCallable> attempts =
        List.of(
            () -> new Term.Include(PASS, "a.example +all"),
            () -> new Term.Exists(PASS, "%{t}.example"),
            () -> new Term.Redirect(""),
            () -> new Term.A(PASS, Optional.of("a.example/0"), 32, 128),
            () -> new Term.Mx(PASS, Optional.empty(), 33, 128),
            () -> new Term.A(PASS, Optional.empty(), 32, -1),
            () -> new Term.UnknownModifier("Redirect", "a.example"),
            () -> new Term.UnknownModifier("a=b", "c"),
            () -> new Term.UnknownModifier("include:a", "b.example"),
            () -> new Term.UnknownModifier("a", "b +all"),
            () -> Network.parse("example.com"),
            () -> Network.of(inet("192.0.2.1"), 33),
            () -> SpfRecord.of(List.of(new Term.Exp("a.example"), new Term.Exp("b.example"))));
    attempts.forEach(attempt -> assertThatIllegalArgumentException().isThrownBy(attempt));
  }

  @Test
  void aNetworkKeepsItsFamily() {
    Network mapped = Network.parse("::ffff:192.0.2.0/120");
    assertThat(mapped.address()).isInstanceOf(Inet6Address.class);
    assertThat(Network.of(mapped.address(), mapped.prefixLength())).isEqualTo(mapped);
    assertThat(mapped.contains(inet("::ffff:192.0.2.1"))).isFalse();
    assertThat(Network.parse("192.0.2.0/24").contains(inet("::ffff:192.0.2.1"))).isTrue();
    assertThat(Network.parse("192.0.2.1")).hasToString("192.0.2.1/32");
    assertThat(Network.parse("2001:db8::/32").address().getHostAddress()).doesNotContain("%");
  }
}
