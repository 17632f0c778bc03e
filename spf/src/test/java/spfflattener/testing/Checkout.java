package spfflattener.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.DynamicTest;

/** The files around the tests. Maven runs them in a module's folder. */
public final class Checkout {
  public static final Path ROOT = Path.of("..").toAbsolutePath().normalize();
  public static final Path JAR = ROOT.resolve("lambda/target/spf-flattener.jar");
  public static final Path SHARED = ROOT.resolveSibling("shared");
  private static final ObjectMapper JSON = new ObjectMapper();

  private Checkout() {}

  /** A file of the test data beside the checkout; without it, the test is skipped. */
  public static Path shared(String name) {
    assumeTrue(Files.exists(SHARED.resolve(name)), "../shared/" + name + " is absent");
    return SHARED.resolve(name);
  }

  /** One skipped test in place of those made from absent data; Surefire hides a skipped factory. */
  public static Optional<DynamicTest> skipWithout(String name) {
    return Files.exists(SHARED.resolve(name))
        ? Optional.empty()
        : Optional.of(dynamicTest(name, () -> shared(name)));
  }

  public static JsonNode json(String text) {
    try {
      return JSON.readTree(text);
    } catch (IOException e) {
      throw new UncheckedIOException("not JSON: " + text, e);
    }
  }

  public static JsonNode json(Path file) throws IOException {
    return json(Files.readString(file));
  }

  public static String toJson(Object value) {
    return JSON.valueToTree(value).toString();
  }

  public static List<String> texts(JsonNode list) {
    return list.valueStream().map(JsonNode::asText).toList();
  }

  /** Waits for something that must happen soon. */
  public static void await(String what, Callable<Boolean> condition) throws Exception {
    for (int tries = 0; !condition.call(); tries++) {
      if (tries > 2400) {
        throw new AssertionError("gave up waiting for " + what);
      }
      Thread.sleep(50);
    }
  }
}
