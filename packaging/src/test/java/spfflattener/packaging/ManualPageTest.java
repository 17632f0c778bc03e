package spfflattener.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import spfflattener.cli.CommandModel;

class ManualPageTest {
  private final ManualPage main = new ManualPage(CommandModel.all(), "1");

  @Test
  void everyCommandHasAPageWithTheOptionsOfItsHelp() {
    assertThat(main.subcommands()).extracting(ManualPage::name).contains("spf-flattener-lint");
    Stream.concat(Stream.of(main), main.subcommands().stream())
        .forEach(
            page ->
                page.command()
                    .getCommandSpec()
                    .options()
                    .forEach(
                        option ->
                            assertThat(
                                    page.roff()
                                        .contains(
                                            ManualPage.text(String.join(", ", option.names()))))
                                .as(page.name() + " " + option.longestName())
                                .isEqualTo(!option.hidden())));
  }

  @Test
  void textNeverBecomesARequest() {
    assertThat(ManualPage.text(".so a\n'b \\c -d")).isEqualTo("\\&.so a \\(aqb \\ec \\-d");
  }
}
