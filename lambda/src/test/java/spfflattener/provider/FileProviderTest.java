package spfflattener.provider;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import spfflattener.chain.PublishedRecord;
import spfflattener.provider.file.FileProvider;

class FileProviderTest extends ProviderContract {
  @TempDir Path folder;

  private Path file() {
    return folder.resolve("chain.zone");
  }

  private List<String> lines() throws IOException {
    return Files.exists(file()) ? Files.readAllLines(file()) : List.of();
  }

  @Override
  Provider open() {
    return new FileProvider(file(), clock.timing());
  }

  @Override
  void put(String name, String type, String... values) throws IOException {
    Files.write(
        file(),
        Stream.concat(
                lines().stream().filter(line -> !line.startsWith(name + ". ")),
                Stream.of(values).map(value -> name + ". 300 IN " + type + " " + value))
            .toList());
  }

  @Override
  List<String> stored(String name) throws IOException {
    return lines().stream()
        .filter(line -> line.startsWith(name + ". "))
        .map(line -> line.substring(line.indexOf('"')))
        .toList();
  }

  @Test
  void everythingElseInTheFileStaysAsItWas() throws IOException {
    String before = "; a note (\n$TTL 1h\nwww IN A 192.0.2.1 ; why\n";
    Files.writeString(
        file(),
        before + "spf0.example.com. 60 IN TXT ( \"v=spf1\" ; first\n  \" a\" )\n\nlast TXT \"(;\"");
    assertThat(open().read(NAMES).records())
        .isEqualTo(Map.of(0, PublishedRecord.of("v=spf1 a", 60)));
    write(open().read(NAMES), Set.of(), set(0, SHORT));
    assertThat(file())
        .hasContent(before + "spf0.example.com. 120 IN TXT \"" + SHORT + "\"\n\nlast TXT \"(;\"\n");
  }

  @Test
  void aRelativeChainNameIsRefusedRatherThanDoubled() throws IOException {
    Files.writeString(file(), "spf0 IN TXT \"v=spf1 a\"\n");
    assertThatThrownBy(() -> open().read(NAMES)).hasMessageContaining("relative name");
  }
}
