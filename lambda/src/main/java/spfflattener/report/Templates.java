package spfflattener.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.samskivert.mustache.Mustache;
import com.samskivert.mustache.Template;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.UncheckedIOException;

/** Loads the HTML templates, which escape every value. */
public final class Templates {
  private Templates() {}

  public static Template compile(Class<?> beside, String name) {
    try (Reader template =
        new InputStreamReader(requireNonNull(beside.getResourceAsStream(name)), UTF_8)) {
      return Mustache.compiler().compile(template);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
