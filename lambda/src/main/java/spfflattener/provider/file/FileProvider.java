package spfflattener.provider.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;
import spfflattener.chain.ChainNames;
import spfflattener.chain.PublishedRecord;
import spfflattener.chain.RecordWrite;
import spfflattener.provider.Provider;
import spfflattener.storage.FileBlob;
import spfflattener.text.Encodings;
import spfflattener.time.Timing;

/**
 * Publishes chains in a zone fragment. Writes gather in memory and reach the disk together, when
 * the first of them is awaited, so that a fleet does not rewrite the file once for each domain.
 */
public final class FileProvider implements Provider {
  private final FileBlob file;
  private final Timing timing;
  private @Nullable Fragment fragment;
  private long onDisk;
  private boolean dirty;

  public FileProvider(Path path, Timing timing) {
    this.file = new FileBlob(path);
    this.timing = timing;
  }

  @Override
  public HostedChain read(ChainNames names) throws IOException {
    Map<Integer, PublishedRecord> records = new TreeMap<>();
    Fragment zone;
    try {
      zone = fragment();
      for (int i = 0; i < ChainNames.COUNT; i++) {
        int index = i;
        zone.find(names.at(i)).ifPresent(record -> records.put(index, record));
      }
    } catch (IOException e) {
      throw new IOException("cannot read the zone fragment " + file + ": " + e.getMessage(), e);
    }
    return new HostedChain() {
      @Override
      public Map<Integer, PublishedRecord> records() {
        return records;
      }

      @Override
      public Propagation write(List<RecordWrite> writes, Set<Integer> reliesOn) throws IOException {
        for (RecordWrite write : writes) {
          zone.apply(names.at(write.index()), write);
        }
        dirty = true;
        return () -> flush(zone);
      }
    };
  }

  private Fragment fragment() throws IOException {
    if (fragment == null) {
      byte[] bytes = load();
      if (Encodings.wide(bytes).isPresent()) {
        throw new IOException(
            "it is UTF-16 or UTF-32, which name servers do not read; save it as UTF-8");
      }
      onDisk = checksum(bytes);
      fragment = new Fragment(new String(bytes, ISO_8859_1).replace("\u00ef\u00bb\u00bf", ""));
    }
    return fragment;
  }

  private byte[] load() throws IOException {
    return file.read().orElse(new byte[0]);
  }

  private static long checksum(byte[] bytes) {
    CRC32C sum = new CRC32C();
    sum.update(bytes);
    return ((long) bytes.length << 32) | sum.getValue();
  }

  private Optional<Instant> flush(Fragment zone) throws IOException {
    if (dirty) {
      if (checksum(load()) != onDisk) {
        throw new IOException(file + " changed after it was read; the next run reads it again");
      }
      byte[] bytes = zone.toString().getBytes(ISO_8859_1);
      file.write(bytes);
      onDisk = checksum(bytes);
      dirty = false;
    }
    return Optional.of(timing.now());
  }
}
