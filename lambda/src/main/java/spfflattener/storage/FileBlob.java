package spfflattener.storage;

import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import spfflattener.text.Printable;
import spfflattener.time.Timing;

/** A file, replaced atomically. */
public record FileBlob(Path path) implements Blob {
  private static final Duration LOCK_PATIENCE = Duration.ofSeconds(20);

  @Override
  public Optional<byte[]> read() throws IOException {
    try {
      return Optional.of(Files.readAllBytes(path));
    } catch (NoSuchFileException e) {
      return Optional.empty();
    } catch (IOException e) {
      throw failure("read", e);
    }
  }

  @Override
  public void write(byte[] bytes) throws IOException {
    try {
      Path target = target();
      Path draft =
          target.resolveSibling(
              target.getFileName()
                  + "."
                  + Long.toHexString(ThreadLocalRandom.current().nextLong())
                  + ".tmp");
      try {
        try (FileOutputStream out = new FileOutputStream(draft.toFile())) {
          if (Files.exists(target)
              && target.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            Files.setPosixFilePermissions(draft, Files.getPosixFilePermissions(target));
          }
          out.write(bytes);
          out.getFD().sync();
        }
        Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(draft);
      }
    } catch (IOException e) {
      throw failure("write", e);
    }
  }

  /** A symbolic link stays one: the file behind it is replaced. */
  private Path target() throws IOException {
    if (Files.exists(path)) {
      if (!Files.isRegularFile(path)) {
        throw new IOException("it is not a regular file");
      }
      return path.toRealPath();
    }
    Path directory = requireNonNull(path.toAbsolutePath().getParent());
    if (!Files.isDirectory(directory)) {
      Files.createDirectories(directory);
    }
    return path.toAbsolutePath();
  }

  @Override
  public Closeable lock(Timing timing) throws IOException {
    FileChannel channel;
    try {
      channel =
          FileChannel.open(
              Path.of(target() + ".lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    } catch (IOException e) {
      throw failure("lock", e);
    }
    Instant giveUp = timing.now().plus(LOCK_PATIENCE);
    while (!tryLock(channel)) {
      if (timing.now().isAfter(giveUp)) {
        channel.close();
        throw new IOException(
            "another run holds the lock on " + path + "; this run changed nothing");
      }
      timing.pause(Duration.ofMillis(100));
    }
    return channel;
  }

  private static boolean tryLock(FileChannel channel) throws IOException {
    try {
      return channel.tryLock() != null;
    } catch (OverlappingFileLockException e) {
      return false;
    }
  }

  private IOException failure(String verb, IOException cause) {
    return new IOException("cannot " + verb + " " + path + ": " + Printable.cause(cause), cause);
  }

  @Override
  public String toString() {
    return path.toString();
  }
}
