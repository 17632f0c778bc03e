package spfflattener.api;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import spfflattener.testing.Checkout;

/** The exported API is a promise: as the JDK's javap shows it, it must equal spf/api.txt. */
class BaselineTest {
  private static final String PACKAGE = "spfflattener.api.";

  @Test
  void theApiIsTheRecordedOne() throws Exception {
    List<String> now = signatures().stream().map(it -> it.replace(PACKAGE, "")).toList();
    Files.write(
        Files.createDirectories(Checkout.ROOT.resolve("spf/target")).resolve("api.txt"), now);
    List<String> recorded = Files.readAllLines(Checkout.ROOT.resolve("spf/api.txt"));
    assertThat(recorded.stream().filter(line -> !now.contains(line)))
        .as("promised, but removed or changed")
        .isEmpty();
    assertThat(now.stream().filter(line -> !recorded.contains(line)))
        .as("new; to promise it, copy spf/target/api.txt to spf/api.txt")
        .isEmpty();
  }

  @Test
  void itNamesOnlyItsOwnPublicTypesAndTheJdks() throws Exception {
    List<String> exported = exportedTypes().stream().map(Class::getName).toList();
    assertThat(signatures().stream().flatMap(line -> Stream.of(line.split("[^\\w.$]+", -1))))
        .filteredOn(word -> word.contains(".") && !word.startsWith("java."))
        .isNotEmpty()
        .isSubsetOf(exported);
  }

  private static Path classes() throws Exception {
    return Path.of(Spf.class.getProtectionDomain().getCodeSource().getLocation().toURI());
  }

  private static List<Class<?>> exportedTypes() throws Exception {
    List<Class<?>> types = new ArrayList<>();
    try (Stream<Path> files = Files.list(classes().resolve("spfflattener/api"))) {
      for (Path file : files.sorted().toList()) {
        Class<?> type =
            Class.forName(PACKAGE + file.getFileName().toString().replace(".class", ""));
        if (Modifier.isPublic(type.getModifiers())) {
          types.add(type);
        }
      }
    }
    return types;
  }

  /** One line for each type and member, after the type's name. */
  private static List<String> signatures() throws Exception {
    List<String> lines = new ArrayList<>();
    for (Class<?> type : exportedTypes()) {
      Stream.concat(javap(type), closedSets(type))
          .sorted()
          .forEach(line -> lines.add(type.getName() + ": " + line));
    }
    return lines;
  }

  private static Stream<String> javap(Class<?> type) throws Exception {
    StringWriter text = new StringWriter();
    PrintWriter out = new PrintWriter(text);
    String[] arguments = {"-protected", "-constants", "-cp", classes().toString(), type.getName()};
    assertThat(ToolProvider.findFirst("javap").orElseThrow().run(out, out, arguments)).isZero();
    return text.toString()
        .lines()
        .map(line -> line.strip().replaceFirst("(;| \\{)$", ""))
        .filter(line -> line.startsWith("public ") || line.startsWith("protected "));
  }

  /** One more subtype or constant breaks a user's switch, so each set is a single line. */
  private static Stream<String> closedSets(Class<?> type) {
    if (type.isEnum()) {
      return Stream.of("constants " + List.of(type.getEnumConstants()));
    }
    return type.isSealed()
        ? Stream.of(
            Stream.of(type.getPermittedSubclasses())
                .map(Class::getName)
                .sorted()
                .collect(joining(", ", "permits ", "")))
        : Stream.empty();
  }
}
