package spfflattener.api;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.io.File;
import java.io.IOException;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.jar.JarFile;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import spfflattener.testing.Checkout;
import spfflattener.testing.DnsServer;
import spfflattener.testing.Zone;

/** Builds the manual's examples as a Maven project of their own, against the installed library. */
class ConsumerIT {
  private static final String VERSION = System.getProperty("library.version");
  private static final Path REPOSITORY = Path.of(System.getProperty("consumer.repository"));
  private static final Path INSTALLED = REPOSITORY.resolve("spfflattener/spf/" + VERSION);

  private record Example(String name, String source, String output) {}

  /** Not in the manual: a program must end even if it never closes the library. */
  private static final Example UNCLOSED =
      new Example(
          "Unclosed",
          """
          import java.net.InetAddress;
          import java.util.concurrent.CompletableFuture;
          import spfflattener.api.Spf;

          public class Unclosed {
            public static void main(String[] args) {
              InetAddress client = InetAddress.getLoopbackAddress();
              Spf.builder().resolver((name, type) -> new CompletableFuture<>()).build()
                  .checkAsync(client, "a@example.com", "");
              System.out.println(Spf.create().checkAsync(client, "a@example.com", "").join());
            }
          }
          """,
          "fail (-all)\n");

  @TempDir static Path project;
  private static List<Example> examples;
  private static List<Path> dependencies;

  @BeforeAll
  static void build() throws Exception {
    String manual = Files.readString(Checkout.ROOT.resolve("docs/library.md"));
    List<String> sources = blocks(manual, "java");
    List<String> outputs = blocks(manual, "text");
    assertThat(sources).isNotEmpty().hasSameSizeAs(outputs);
    examples = new ArrayList<>(List.of(UNCLOSED));
    for (int i = 0; i < sources.size(); i++) {
      String source = sources.get(i);
      examples.add(new Example(find("public class (\\w+)", source), source, outputs.get(i)));
    }
    String dependency = blocks(manual, "xml").get(0);
    assertThat(dependency).contains("<version>" + VERSION + "</version>");
    writeProject(dependency);
    runMaven();
    try (JarFile jar = new JarFile(consumerJar().toFile())) {
      String classPath = jar.getManifest().getMainAttributes().getValue("Class-Path");
      dependencies = Stream.of(classPath.split(" ", -1)).map(REPOSITORY::resolve).toList();
    }
  }

  private static List<String> blocks(String markdown, String language) {
    return Pattern.compile("(?ms)^```" + language + "\n(.*?)^```$")
        .matcher(markdown)
        .results()
        .map(block -> block.group(1))
        .toList();
  }

  private static String find(String regex, String text) {
    Matcher matcher = Pattern.compile(regex).matcher(text);
    assertThat(matcher.find()).as(regex).isTrue();
    return matcher.group(1);
  }

  private static void writeProject(String dependency) throws IOException {
    Path pom = Checkout.ROOT.resolve("spf/src/test/resources/consumer/pom.xml");
    Files.writeString(
        project.resolve("pom.xml"),
        Files.readString(pom).replace("<!-- the manual's dependency -->", dependency));
    Path sources = Files.createDirectories(project.resolve("src/main/java/example"));
    Files.writeString(
        sources.resolveSibling("module-info.java"),
        "module example { requires spfflattener.spf; }");
    for (Example example : examples) {
      Files.writeString(
          sources.resolve(example.name() + ".java"), "package example;\n" + example.source());
    }
  }

  /** Plugins come from this build's own repository, so nothing is downloaded. */
  private static void runMaven() throws Exception {
    Path settings = project.resolve("settings.xml");
    Files.writeString(
        settings,
        "<settings><mirrors><mirror><id>outer</id><mirrorOf>*</mirrorOf><url>"
            + Path.of(System.getProperty("outer.repository")).toUri()
            + "</url></mirror></mirrors></settings>");
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("maven.home"), "bin", "mvn").toString(),
                "--batch-mode",
                "--quiet",
                "--settings=" + settings,
                "--global-settings=" + settings,
                "-Dmaven.repo.local=" + REPOSITORY,
                "compiler:compile",
                "jar:jar"));
    String ours = Files.readString(Checkout.ROOT.resolve("pom.xml"));
    for (String plugin : List.of("maven-compiler-plugin", "maven-jar-plugin")) {
      command.add("-D" + plugin + "=" + find(plugin + "</artifactId>\\s*<version>(.*)<", ours));
    }
    run(command);
  }

  private static Path consumerJar() {
    return project.resolve("target/consumer-1.jar");
  }

  /** The standard output of a process that ends by itself, and well. */
  private static String run(List<String> command) throws Exception {
    Path out = project.resolve("out");
    Path errors = project.resolve("errors");
    ProcessBuilder builder = new ProcessBuilder(command).directory(project.toFile());
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    builder.environment().put("MAVEN_OPTS", "-XX:TieredStopAtLevel=1");
    Process process = builder.redirectOutput(out.toFile()).redirectError(errors.toFile()).start();
    try {
      assertThat(process.waitFor(3, TimeUnit.MINUTES)).as("%s ends", command).isTrue();
    } finally {
      process.destroyForcibly();
    }
    assertThat(process.exitValue())
        .as("%s%s", Files.readString(out), Files.readString(errors))
        .isZero();
    return Files.readString(out);
  }

  private static String runExample(Example example, boolean asModule) throws Exception {
    String path =
        Stream.concat(Stream.of(consumerJar()), dependencies.stream())
            .map(Path::toString)
            .collect(joining(File.pathSeparator));
    try (DnsServer dns = new DnsServer(new Zone().spf("example.com", "ip4:192.0.2.0/24 -all"))) {
      List<String> command = new ArrayList<>();
      command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
      // dnsjava takes this for the system's name server.
      command.addAll(List.of("-XX:TieredStopAtLevel=1", "-Ddns.server=" + dns.address()));
      command.addAll(
          asModule
              ? List.of("--module-path", path, "--module", "example/example." + example.name())
              : List.of("--class-path", path, "example." + example.name()));
      return run(command);
    }
  }

  @TestFactory
  Stream<DynamicTest> eachExamplePrintsItsOutputOnTheModulePathAndOnTheClassPath() {
    return examples.stream()
        .map(
            example ->
                dynamicTest(
                    example.name(),
                    () -> {
                      assertThat(runExample(example, true)).isEqualTo(example.output());
                      assertThat(runExample(example, false)).isEqualTo(example.output());
                    }));
  }

  @Test
  void theLibraryBringsOnlyDnsjavaAndTheSlf4jApi() throws IOException {
    assertThat(dependencies)
        .map(jar -> jar.getParent().getParent().getFileName().toString())
        .containsExactlyInAnyOrder("spf", "dnsjava", "slf4j-api");
    assertThat(Files.readString(installed(".pom"))).doesNotContain("<parent>", "${");
  }

  @Test
  void theModuleExportsOnePackage() {
    ModuleDescriptor module =
        ModuleFinder.of(installed(".jar")).find("spfflattener.spf").orElseThrow().descriptor();
    assertThat(module.exports()).map(Object::toString).containsExactly("spfflattener.api");
  }

  @Test
  void theJarsHoldLicenceSourcesAndJavadoc() throws IOException {
    assertThat(entries(".jar")).contains("META-INF/LICENSE");
    assertThat(entries("-sources.jar")).contains("spfflattener/api/Spf.java");
    assertThat(entries("-javadoc.jar"))
        .anyMatch(name -> name.endsWith("spfflattener/api/Spf.html"))
        .noneMatch(name -> name.contains("spfflattener/dns"));
  }

  private static Path installed(String suffix) {
    return INSTALLED.resolve("spf-" + VERSION + suffix);
  }

  private static List<String> entries(String suffix) throws IOException {
    try (JarFile jar = new JarFile(installed(suffix).toFile())) {
      return jar.stream().map(ZipEntry::getName).toList();
    }
  }
}
