package spfflattener.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;

/** The tests start the jar hundreds of times, so it gets an archive as from the launcher. */
final class ClassArchive {
  private ClassArchive() {}

  static synchronized List<String> options(Path javaHome) {
    Path archive = Checkout.JAR.resolveSibling("tests-" + javaHome.getFileName() + ".jsa");
    try {
      if (archive.toFile().lastModified() <= Checkout.JAR.toFile().lastModified()) {
        make(archive, javaHome);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return List.of("-XX:SharedArchiveFile=" + archive, "-Xlog:cds*=off");
  }

  private static void make(Path archive, Path javaHome) throws IOException {
    Path work = Files.createTempDirectory(archive.getParent(), "tests-warmup");
    Path made = work.resolve("classes.jsa");
    new Program(work)
        .command(javaHome + "/bin/java", "-XX:+UseSerialGC", "-XX:ArchiveClassesAtExit=" + made)
        .run("-cp", Checkout.JAR.toString(), "spfflattener.cli.Warmup", work.toString());
    // An empty archive is ignored, and keeps a JVM that cannot make one from trying every time.
    made.toFile().createNewFile();
    Files.move(made, archive, StandardCopyOption.ATOMIC_MOVE);
  }
}
