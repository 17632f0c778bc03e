package spfflattener.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spfflattener.testing.Checkout;
import spfflattener.testing.Program;

/** The package has a script of its own, which must keep up with the checkout's launcher. */
class InstalledCommandTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "spf-flattener, -u",
    "spf-flattener, check",
    "spf-flattener, usage",
    "spf-flattener, spfd",
    "spf-flattener, policyd",
    "spfquery, -h",
    "spfd, -p",
    "policyd-spf, file"
  })
  void itStartsTheJvmAsTheLauncherDoes(String name, String argument) throws IOException {
    Path java = Files.createDirectories(folder.resolve("bin")).resolve("java");
    Files.writeString(java, "#!/bin/sh\nprintf '%s\\n' \"$@\"\n").toFile().setExecutable(true);
    assertThat(javaArguments("packaging/src/root/usr/bin/spf-flattener", name, argument))
        .contains(argument, "-Xmx9m")
        .isEqualTo(javaArguments("spf-flattener", name, argument));
  }

  /** Runs a copy beside a jar that is up to date, so that nothing is built. */
  private List<String> javaArguments(String script, String name, String argument)
      throws IOException {
    Path home = Files.createTempDirectory(folder, "home");
    Files.createFile(
        Files.createDirectories(home.resolve("lambda/target")).resolve("spf-flattener.jar"));
    Path copy = Files.copy(Checkout.ROOT.resolve(script), home.resolve(name));
    return new Program(home)
        .env("JAVA_HOME", folder.toString())
        .env("SPF_FLATTENER_OPTS", "-Xmx9m")
        .run("sh", copy.toString(), argument)
        .expect(0)
        .out()
        .lines()
        .map(it -> it.replaceFirst("/.*\\.(jar|jsa)$", "$1"))
        .toList();
  }
}
