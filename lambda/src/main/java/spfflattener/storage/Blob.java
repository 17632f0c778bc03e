package spfflattener.storage;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Supplier;
import spfflattener.aws.AwsClients;
import spfflattener.text.Printable;
import spfflattener.time.Timing;

/** One stored document. */
public interface Blob {
  /** Empty only if the document is known not to exist. */
  Optional<byte[]> read() throws IOException;

  /** Replaces it whole or not at all. Fails if another run replaced it since it was read. */
  void write(byte[] bytes) throws IOException;

  /** Keeps other runs out until closed, where writes cannot be made conditional. */
  default Closeable lock(Timing timing) throws IOException {
    return () -> {};
  }

  /** Opens a path or {@code s3://bucket/key}. */
  static Blob at(String location, Supplier<AwsClients> aws) {
    if (!isS3(location)) {
      return new FileBlob(Path.of(location));
    }
    int slash = location.indexOf('/', 5);
    if (slash <= 5 || location.endsWith("/")) {
      throw new IllegalArgumentException(Printable.quoted(location) + " is not s3://BUCKET/KEY");
    }
    return new S3Blob(aws.get(), location.substring(5, slash), location.substring(slash + 1));
  }

  static boolean isS3(String location) {
    return location.regionMatches(true, 0, "s3://", 0, 5);
  }
}
