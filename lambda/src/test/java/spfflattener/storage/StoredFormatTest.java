package spfflattener.storage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import spfflattener.chain.ChainMemory;
import spfflattener.dns.DomainName;
import spfflattener.json.JsonReader;
import spfflattener.json.JsonWriter;
import spfflattener.testing.Checkout;
import spfflattener.testing.TestClock;
import spfflattener.time.Timing;

/** Files that released versions wrote. They must open in every later one, so never edit them. */
class StoredFormatTest {
  @Test
  void formatOneOpensWholeAndIsWrittenBackTheSame() throws IOException {
    byte[] stored = Files.readAllBytes(Path.of("src/test/resources/state-format-1.json"));
    State state = StateReader.read(JsonReader.strict(stored));
    DomainState domain = state.domains().get(DomainName.of("example.com"));
    assertThat(domain.history().pinned()).hasValue(1);
    assertThat(domain.senders().accepted().get("v.example").serving().addresses())
        .hasToString("192.0.2.0/24 198.51.100.1");
    assertThat(domain.chain().replaced())
        .extracting(ChainMemory.Replaced::expires)
        .containsExactly(Instant.parse("2026-01-01T00:05:00Z"), ChainMemory.UNKNOWN);
    assertThat(Checkout.json(new String(JsonWriter.compact(StateWriter.write(state)), UTF_8)))
        .isEqualTo(Checkout.json(new String(stored, UTF_8)));
  }

  @Test
  void aFileIsReplacedBehindItsLinkWithItsPermissions(@TempDir Path folder) throws IOException {
    Path real =
        Files.createFile(
            folder.resolve("real"),
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    Path link = Files.createSymbolicLink(folder.resolve("link"), real);
    new FileBlob(link).write(new byte[] {1});
    assertThat(link).isSymbolicLink().hasBinaryContent(new byte[] {1});
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(real)))
        .isEqualTo("rw-------");
    assertThat(folder.toFile().list()).hasSize(2);
  }

  @Test
  void aSecondRunGivesUpOnAHeldLock(@TempDir Path folder) throws IOException {
    FileBlob sums = new FileBlob(folder.resolve("sums"));
    Timing timing = new TestClock().timing();
    Closeable held = sums.lock(timing);
    assertThatThrownBy(() -> sums.lock(timing)).hasMessageContaining("another run holds the lock");
    held.close();
    sums.lock(timing).close();
  }
}
