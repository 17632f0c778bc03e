package spfflattener.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spfflattener.dns.TxtStrings;
import spfflattener.testing.Checkout;
import spfflattener.testing.DnsServer;
import spfflattener.testing.Program;
import spfflattener.testing.Zone;

/** {@code check --file} on long files and on pipes. */
class CheckFileIT {
  @TempDir Path folder;
  private final Zone zone = new Zone().spf("v.example", "ip4:192.0.2.1 -all");

  @Test
  void keepsTheOrderOfLinesWhoseAnswersComeAtDifferentTimes() throws IOException {
    zone.spf("deep.example", "include:deeper.example ~all")
        .spf("deeper.example", "exists:%{l}.x.example");
    StringBuilder input = new StringBuilder();
    List<String> expected = new ArrayList<>();
    for (int i = 0; i < 10_000; i++) {
      boolean slow = i % 50 == 49;
      input.append("# " + i + "\n192.0.2.1 a" + i + (slow ? "@deep.example\n" : "@v.example\n"));
      expected.addAll(List.of("# " + i, slow ? "softfail" : "pass"));
    }
    try (DnsServer dns = new DnsServer(zone, Duration.ofMillis(20))) {
      Program.Exit exit =
          Program.jar(folder)
              .input(input.toString())
              .run("check", "-k", "-f", "-", "--resolver", dns.address())
              .expect(2);
      assertThat(exit.out().lines().filter(line -> line.matches("# .*|[a-z]+")).toList())
          .isEqualTo(expected);
    }
  }

  @Test
  void answersEachLineOfAPipeBeforeTheNextIsComplete() throws Exception {
    new Program(folder).run("mkfifo", "pipe").expect(0);
    try (DnsServer dns = new DnsServer(zone, Duration.ofMillis(20));
        RandomAccessFile pipe = new RandomAccessFile(folder.resolve("pipe").toFile(), "rw");
        Program.Running check =
            Program.jar(folder).start("check", "-f", "pipe", "--resolver", dns.address())) {
      pipe.write("192.0.2.1 a@v.example\n192.0.".getBytes(UTF_8));
      Checkout.await("the first result", () -> Files.readAllLines(check.out()).size() == 4);
      pipe.write("2.2 a@v.example\n".getBytes(UTF_8));
      Checkout.await("the second result", () -> Files.readAllLines(check.out()).size() == 8);
      assertThat(Files.readAllLines(check.out())).containsSubsequence("pass", "fail");
    }
  }

  /** Kept whole, each of these would take over twice the heap. */
  @ParameterizedTest
  @CsvSource({
    "'', 0, 250000",
    "'ip4:1.1.1.1 ', 200, 6000",
    "'a:a.bc/8 ', 200, 3000",
    "'x=a%%a%%a%%a%{d}a%{d} ', 100, 3000"
  })
  void aFloodOfDomainsFitsASmallHeap(String term, int terms, int domains) throws IOException {
    String record = TxtStrings.BIND.quote("v=spf1 +all " + term.repeat(terms));
    Files.writeString(folder.resolve("zone"), "*.example. 3600 IN TXT " + record + "\n");
    Files.write(
        folder.resolve("mail"),
        IntStream.range(0, domains).mapToObj(i -> "192.0.2.1 d" + i + ".example").toList());
    try (Program.Running check =
        Program.jar(folder)
            .env("JDK_JAVA_OPTIONS", "-Xmx64m")
            .start("check", "-f", "mail", "--resolver", "file:zone")) {
      assertThat(check.process().onExit().join().exitValue())
          .as(Files.readString(check.err()))
          .isZero();
      try (Stream<String> lines = Files.lines(check.out())) {
        assertThat(lines.filter("pass"::equals).count()).isEqualTo(domains);
      }
    }
  }
}
