package spfflattener.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Runs a process in an environment from which nothing beyond loopback can be reached. */
public final class Program {
  public record Exit(int status, String out, String err) {
    public JsonNode json() {
      return Checkout.json(out);
    }

    /** Fails with the process's output if the status is another. */
    public Exit expect(int expected) {
      assertThat(status).as("%s%n%s", out, err).isEqualTo(expected);
      return this;
    }
  }

  private final ProcessBuilder builder = new ProcessBuilder();
  private final Path directory;
  private List<String> prefix = List.of();
  private String input = "";

  public Program(Path directory) {
    this(directory, directory);
  }

  /** Runs in one directory, and keeps its output in the other. */
  public Program(Path workingDirectory, Path directory) {
    this.directory = directory;
    builder.directory(workingDirectory.toFile());
    builder
        .environment()
        .keySet()
        .removeIf(key -> key.matches("(?i)(AWS|CDK|CF|CLOUDFLARE|SMTP|TSIG)_.*|NO_COLOR"));
    builder
        .environment()
        .putAll(
            Map.of(
                "AWS_EC2_METADATA_DISABLED", "true",
                "AWS_ACCESS_KEY_ID", "testing",
                "AWS_SECRET_ACCESS_KEY", "testing",
                "AWS_REGION", "us-east-1",
                "AWS_ENDPOINT_URL", "http://127.0.0.1:1",
                "AWS_CONFIG_FILE", directory.resolve("aws-config").toString(),
                "AWS_SHARED_CREDENTIALS_FILE", directory.resolve("aws-credentials").toString()));
  }

  /** The packaged jar, with the working directory as its home. */
  public static Program jar(Path directory) {
    return jar(directory, Path.of(System.getProperty("java.home")), Checkout.JAR);
  }

  public static Program jar(Path directory, Path javaHome, Path jar) {
    Program program = new Program(directory);
    // Only the installers of tools may need this machine's proxy.
    program.builder.environment().keySet().removeIf(key -> key.matches("(?i).*_proxy"));
    List<String> command =
        new ArrayList<>(
            List.of(javaHome + "/bin/java", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));
    if (jar.equals(Checkout.JAR)) {
      command.addAll(ClassArchive.options(javaHome));
    }
    command.addAll(List.of("-jar", jar.toString()));
    return program.env("HOME", directory.toString()).command(command.toArray(String[]::new));
  }

  /** The newest JDK in the usual places, or the one that runs the tests. */
  public static Path newestJdk() throws IOException {
    Path newest = Path.of(System.getProperty("java.home"));
    for (File home : requireNonNullElse(new File("/usr/lib/jvm").listFiles(), new File[0])) {
      newest = featureOf(home.toPath()) > featureOf(newest) ? home.toPath() : newest;
    }
    return newest;
  }

  private static int featureOf(Path home) throws IOException {
    Path release = home.resolve("release");
    Matcher version =
        Pattern.compile("JAVA_VERSION=\"([0-9]+)")
            .matcher(Files.exists(release) ? Files.readString(release) : "");
    return version.find() ? Integer.parseInt(version.group(1)) : 0;
  }

  public static Optional<Path> onPath(String name) {
    return Stream.of(System.getenv("PATH").split(File.pathSeparator, -1))
        .map(folder -> Path.of(folder, name))
        .filter(Files::isExecutable)
        .findFirst();
  }

  /** A program from Debian; without it, the test is skipped. */
  public static String installed(String name, String debianPackage) {
    Optional<Path> found =
        onPath(name)
            .or(() -> Optional.of(Path.of("/usr/sbin").resolve(name)).filter(Files::isExecutable));
    assumeTrue(found.isPresent(), name + " is absent; it comes with the package " + debianPackage);
    return found.orElseThrow().toString();
  }

  /** A port of loopback that is free for UDP and TCP, for a server that cannot choose its own. */
  public static int freePort() throws IOException {
    try (DnsServer probe = new DnsServer(new Zone())) {
      return probe.port();
    }
  }

  /** A program from PyPI, installed into a virtual environment under target/ on first use. */
  public static Path python(String environment, String program, String... requirements)
      throws IOException {
    Path home = Checkout.ROOT.resolve("target/venv-" + environment);
    Path installed = home.resolve("installed");
    String wanted = String.join(" ", requirements);
    Files.createDirectories(home);
    // Another JVM of the tests may be installing the same.
    try (FileChannel lock = FileChannel.open(home.resolve("lock"), CREATE, WRITE);
        FileLock unused = lock.lock()) {
      if (!Files.exists(installed) || !Files.readString(installed).equals(wanted)) {
        Program setup = new Program(home);
        setup.run("python3", "-m", "venv", home.toString()).expect(0);
        setup
            .command(home + "/bin/pip", "install", "--quiet", "--disable-pip-version-check")
            .run(requirements)
            .expect(0);
        Files.writeString(installed, wanted);
      }
    }
    return home.resolve("bin").resolve(program);
  }

  public Program command(String... words) {
    prefix = List.of(words);
    return this;
  }

  /** Runs the command under another, such as {@code time}. */
  public Program under(String... words) {
    prefix = Stream.concat(Stream.of(words), prefix.stream()).toList();
    return this;
  }

  /** A null value removes the variable. */
  public Program env(String key, String value) {
    builder.environment().compute(key, (unused, old) -> value);
    return this;
  }

  public Program input(String text) {
    input = text;
    return this;
  }

  /** Starts it with its output in {@code name.out} and {@code name.err}. */
  public Running start(String... args) throws IOException {
    Path in = Files.writeString(Files.createTempFile(directory, "process", ".in"), input);
    Path out = Path.of(in + ".out");
    Path err = Path.of(in + ".err");
    builder.command(Stream.concat(prefix.stream(), Stream.of(args)).toList());
    return new Running(
        builder
            .redirectInput(in.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile())
            .start(),
        out,
        err);
  }

  public Exit run(String... args) throws IOException {
    try (Running running = start(args)) {
      return running.finish();
    }
  }

  /** A process that is ended when closed. */
  public record Running(Process process, Path out, Path err) implements AutoCloseable {
    public Exit finish() throws IOException {
      int status = process.onExit().orTimeout(1, TimeUnit.HOURS).join().exitValue();
      return new Exit(
          status,
          new String(Files.readAllBytes(out), UTF_8),
          new String(Files.readAllBytes(err), UTF_8));
    }

    /** Waits until standard error matches, and returns the pattern's first group. */
    public String awaitLog(String pattern) throws Exception {
      Pattern wanted = Pattern.compile(pattern);
      Checkout.await(
          pattern, () -> wanted.matcher(Files.readString(err)).find() || !process.isAlive());
      String log = Files.readString(err);
      return wanted
          .matcher(log)
          .results()
          .findFirst()
          .orElseThrow(() -> new AssertionError(log))
          .group(1);
    }

    @Override
    public void close() {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
    }
  }
}
