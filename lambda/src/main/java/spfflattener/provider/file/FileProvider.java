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
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import spfflattener.chain.ChainNames;
import spfflattener.chain.PublishedRecord;
import spfflattener.chain.RecordWrite;
import spfflattener.provider.Provider;
import spfflattener.storage.FileBlob;
import spfflattener.time.Timing;

/**
 * Publishes chains in a zone fragment. Writes gather in memory and reach the disk together, when
 * the first of them is awaited, so that a fleet does not rewrite the file once for each domain.
 */
public final class FileProvider implements Provider {
  private final FileBlob file;
  private final Timing timing;
  private @Nullable Fragment fragment;
  private String onDisk = "";
  private boolean dirty;

  public FileProvider(Path path, Timing timing) {
    this.file = new FileBlob(path);
    this.timing = timing;
  }

  @Override
  public HostedChain read(ChainNames names) throws IOException {
    Fragment zone = fragment();
    return new HostedChain() {
      @Override
      public Map<Integer, PublishedRecord> records() {
        Map<Integer, PublishedRecord> records = new TreeMap<>();
        IntStream.range(0, ChainNames.COUNT)
            .forEach(i -> zone.find(names.at(i)).ifPresent(record -> records.put(i, record)));
        return records;
      }

      @Override
      public Propagation write(List<RecordWrite> writes, Set<Integer> reliesOn) {
        writes.forEach(write -> zone.apply(names.at(write.index()), write));
        dirty = true;
        return () -> flush(zone);
      }
    };
  }

  private Fragment fragment() throws IOException {
    if (fragment == null) {
      onDisk = load();
      try {
        fragment = new Fragment(onDisk);
      } catch (IOException e) {
        throw new IOException("cannot read the zone fragment " + file + ": " + e.getMessage(), e);
      }
    }
    return fragment;
  }

  private String load() throws IOException {
    return new String(file.read().orElse(new byte[0]), ISO_8859_1);
  }

  private Optional<Instant> flush(Fragment zone) throws IOException {
    if (dirty) {
      if (!load().equals(onDisk)) {
        throw new IOException(file + " changed after it was read; the next run reads it again");
      }
      String text = zone.toString();
      file.write(text.getBytes(ISO_8859_1));
      onDisk = text;
      dirty = false;
    }
    return Optional.of(timing.now());
  }
}
