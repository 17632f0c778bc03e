package spfflattener.rollout;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import spfflattener.testing.Checkout;
import spfflattener.testing.Spf;
import spfflattener.testing.World;

/** Replays the tables of the manual's page on the rollout. */
class ManualExamplesTest {
  private final World world = new World();

  /** The chain of each row, with the letters spelt out. */
  private static List<List<String>> table(String title, Map<String, String> letters)
      throws IOException {
    String page = Files.readString(Checkout.ROOT.resolve("docs/rollout.md"));
    String section = page.split("## Example: " + title, -1)[1].split("\n## ", -1)[0];
    List<List<String>> rows = new ArrayList<>();
    for (String line : section.lines().filter(it -> it.startsWith("| ")).skip(1).toList()) {
      rows.add(
          Pattern.compile("\\| `([^`]*)`(?= \\|)")
              .matcher(line)
              .results()
              .map(cell -> cell.group(1).replaceAll("spf[0-9]", "$0." + World.DOMAIN))
              .map(Pattern.compile("[A-Z]")::matcher)
              .map(cell -> "v=spf1 " + cell.replaceAll(it -> letters.get(it.group())) + " -all")
              .toList());
    }
    return rows;
  }

  private void replay(List<List<String>> rows, Runnable change) {
    assertThat(rows).hasSizeGreaterThan(2);
    IntStream.range(0, rows.get(0).size()).forEach(i -> world.put(i, rows.get(0).get(i)));
    world.settle();
    assertThat(world.chain()).isEqualTo(rows.get(0));
    change.run();
    for (List<String> row : rows.subList(1, rows.size())) {
      assertThat(world.update().problems()).isEmpty();
      assertThat(world.chain()).isEqualTo(row);
      world.clock.advance(Duration.ofSeconds(301));
    }
  }

  @Test
  void anAddressMoves() throws IOException {
    Map<String, String> letters =
        Map.of("A", Spf.spacious(0, 10), "B", Spf.spacious(10, 8), "C", Spf.spacious(18, 5));
    world.senders("'v.example': 'txt'").zone.spf("v.example", Spf.spacious(0, 23));

    replay(
        table("an address moves", letters),
        () -> world.zone.spf("v.example", letters.get("A") + " " + letters.get("C")));
  }

  @Test
  void aSenderBecomesLive() throws IOException {
    Map<String, String> letters =
        Map.of("A", "ip4:192.0.2.1", "B", Spf.spacious(0, 17), "C", Spf.spacious(17, 17));
    world.zone.spf("v.example", letters.get("A")).spf("w.example", Spf.spacious(0, 34));
    world.senders("'v.example': 'txt', 'w.example': 'txt'");

    replay(
        table("a sender becomes live", letters),
        () -> world.senders("'v.example': 'include', 'w.example': 'txt'"));
  }
}
