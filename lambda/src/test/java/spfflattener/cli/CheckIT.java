package spfflattener.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spfflattener.testing.DnsServer;
import spfflattener.testing.Program;
import spfflattener.testing.Zone;

class CheckIT {
  @TempDir static Path folder;
  private static DnsServer dns;

  @BeforeAll
  static void start() throws IOException {
    dns =
        new DnsServer(
            new Zone()
                .spf("v.example", "ip4:192.0.2.1 ~ip4:192.0.2.2 ?ip4:192.0.2.3 -all")
                .spf("outer.example", "include:v.example -all")
                .spf("broken.example", "oops")
                .fail("down.example", Zone.Fault.SERVFAIL)
                .set("rcpt.example", "MX", "10 one.example.", "20 two.example.")
                .set("one.example", "A", "192.0.2.11")
                .set("two.example", "A", "192.0.2.12"));
  }

  @AfterAll
  static void stop() throws IOException {
    dns.close();
  }

  private static Program.Exit check(String arguments, String input) throws IOException {
    return Program.jar(folder)
        .input(input)
        .run(
            Stream.of(("check --resolver " + dns.address() + " " + arguments).split(" ", -1))
                .map(word -> word.replace("__", " "))
                .toArray(String[]::new));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--ip 192.0.2.1 --sender a@v.example --helo h.example|pass|0",
        "-ip=192.0.2.9 -sender=v.example|fail|1",
        "-i 192.0.2.2 -m @v.example|softfail|2",
        "-i192.0.2.3 -h v.example|neutral|3",
        "--ip-address=::ffff:192.0.2.1 --mfrom broken.example|permerror|4",
        "-i 192.0.2.1 --mail-from down.example|temperror|5",
        "-i 192.0.2.1 -s mfrom --id none.example|none|6",
        "-i 192.0.2.1 -s v.example --exit-codes libspf2|pass|2",
        "-i 192.0.2.1 -s outer.example -m 0 -exit-codes=libspf2|permerror|7",
        "-i 192.0.2.12 -s v.example -r x@none.example,y@rcpt.example|pass|0",
        "-i 192.0.2.12 -s v.example -r y@rcpt.example;x@none.example|pass|0",
        "-i 192.0.2.11 -s v.example -rcpt-to y@rcpt.example|fail|1",
        "-i 192.0.2.11 -s v.example --enable-black-magic --authorize-mxes-for rcpt.example|pass|0",
        "-i 192.0.2.1 -s outer.example --max-dns-interactive-terms 0 --max-name-lookups-per-term"
            + " 5|pass|0",
        "-i 192.0.2.9 -s v.example -l ip4:192.0.2.8/30 -c|pass|0",
        "-i 192.0.2.9 -s none.example -guess -ip4:192.0.2.9__+all|fail|1",
        "-i 192.0.2.9 -s outer.example --override v.example=+all|pass|0",
        "-i 192.0.2.9 -s a.none.example --fallback *.none.example=v=spf1__~all --fallback"
            + " x.example=-all|softfail|2",
        "-i 192.0.2.9 -s v.example --fallback *.example=+all -sanitize 0 --no-keep-comments|fail|1"
      })
  void printsFourLinesAndExitsByResult(String arguments, String result, int status)
      throws IOException {
    List<String> lines = check(arguments, "").expect(status).out().lines().toList();
    assertThat(lines).hasSize(4).startsWith(result);
    assertThat(lines.get(3).replace("\\", ""))
        .startsWith("Received-SPF: " + result + " (" + lines.get(2) + ") client-ip=192.0.2.");
  }

  @Test
  void readsAFileAndExitsAsItsLastQuery() throws IOException {
    Program.Exit exit =
        check(
                "-f - -k -n mx.example -e no__%{i} -d -t",
                "# note\n192.0.2.1 a@v.example h.example\r\n192.0.2.9\tv.example\n")
            .expect(1);
    assertThat(exit.out().lines())
        .hasSize(9)
        .containsSubsequence("# note", "pass", "fail", "no 192.0.2.9")
        .anyMatch(line -> line.startsWith("mx.example: "));
    assertThat(exit.err())
        .contains("ip4:192.0.2.1 matches", "trusted-forwarder.org service is gone");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "-s v.example|give --ip",
        "-i 1.2.3 -s v.example|not an IP address",
        "--nonsense|Unknown option",
        "-f missing|missing",
        "-f -|-:1: expected",
        "-i 192.0.2.1 -s v.example -l oops|--local"
      })
  void badUsageExits255(String arguments, String message) throws IOException {
    assertThat(check(arguments, "192.0.2.1\n").expect(255).err())
        .contains(message)
        .doesNotContain("\tat ");
  }
}
