package spfflattener.spf;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import spfflattener.dns.DomainName;
import spfflattener.testing.RandomTrees;
import spfflattener.testing.Spf;
import spfflattener.testing.Zone;

class SpfParserTest {
  private static final List<String> PIECES =
      List.of(
          " ",
          " ",
          " ",
          " -",
          " ~",
          " ?",
          "all",
          "a",
          "mx",
          "ptr",
          "include:",
          "exists:",
          "ip4:",
          "ip6:",
          "redirect=",
          "exp=",
          "x=",
          ":",
          "/",
          "//",
          "24",
          "0",
          ".",
          "v.example",
          "V.Example.",
          "192.0.2.1",
          "2001:db8::",
          "%{d}",
          "%{ir}",
          "%{L2r-+}",
          "%{p}",
          "%{d99999999999}",
          "%%",
          "%_",
          "%-",
          "%",
          "%{",
          "}",
          "\n",
          "\u00e9");

  /** Returns whether the text was a record. */
  private static boolean survives(String text) {
    Published published = Published.parse(text);
    if (published instanceof Published.Present present) {
      assertThat(Published.parse(present.record().toString()))
          .as(text)
          .isEqualTo(new Published.Present(present.record().toString(), present.record()));
      assertThat(Spf.receive(new Zone().set("a.example", "TXT", text), "a.example", "2001:db8::1"))
          .isNotEqualTo(Result.NONE);
    } else {
      assertThat(published.describe(DomainName.of("a.example"))).contains("syntax error");
    }
    return published instanceof Published.Present;
  }

  @Test
  void whatParsesPrintsAsTheSameRecord() {
    Random random = new Random(7);
    long valid =
        IntStream.range(0, 150_000)
            .filter(
                i ->
                    survives(
                        "v=spf1 "
                            + random
                                .ints(1 + random.nextInt(5), 0, PIECES.size())
                                .mapToObj(PIECES::get)
                                .collect(joining())))
            .count();
    assertThat(valid).isGreaterThan(3000);
  }

  @Property(seed = "2", tries = 300)
  void randomTreesRoundTrip(@ForAll long seed) {
    assertThat(new RandomTrees(seed).records()).allMatch(SpfParserTest::survives);
  }

  @Property(seed = "3", tries = 3000)
  void arbitraryBytesNeverCrashIt(@ForAll byte[] bytes) {
    survives("v=spf1 " + new String(bytes, ISO_8859_1));
    survives("v=spf1 a:" + new String(bytes, ISO_8859_1));
  }

  @Test
  void tracesEachStep() {
    Zone zone =
        new Zone().spf("a.example", "include:b.example -all").spf("b.example", "ip4:192.0.2.1");
    List<String> steps = new ArrayList<>();
    new Checker(zone, RecordSource.of(zone), Limits.RFC, Clock.systemUTC())
        .tracing(steps::add)
        .check(Query.of(Spf.ip("192.0.2.1"), "a.example", "", "r"));
    assertThat(steps)
        .map(String::strip)
        .containsSubsequence(
            "lookup 1: include:b.example", "ip4:192.0.2.1 matches", "include:b.example matches");
  }
}
