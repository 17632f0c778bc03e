package spfflattener.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.Console;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.util.Map;
import java.util.Optional;
import spfflattener.chain.Refusal;
import spfflattener.config.ConfigException;
import spfflattener.json.Documents;
import spfflattener.report.Style;
import spfflattener.text.Diagnostics;
import spfflattener.text.Printable;

/** The process's streams and environment. Results go to {@code out}, all else to {@code err}. */
record Terminal(
    InputStream in,
    PrintStream out,
    PrintStream err,
    Map<String, String> environment,
    boolean interactive,
    boolean debug) {
  static Terminal system() {
    return new Terminal(
        System.in,
        new PrintStream(
            new BufferedOutputStream(new FileOutputStream(FileDescriptor.out), 1 << 16),
            false,
            UTF_8),
        new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8),
        System.getenv(),
        isTerminal(),
        false);
  }

  Terminal debugging() {
    return new Terminal(in, out, err, environment, false, true);
  }

  Diagnostics diagnostics() {
    return debug
        ? new Diagnostics(
            Optional.of(step -> log("debug", step)),
            trace -> trace.forEach(line -> log("debug", line)))
        : Diagnostics.NONE;
  }

  /** From JDK 22 to 24 there is a console even when the streams are redirected. */
  @SuppressWarnings("SystemConsoleNull")
  private static boolean isTerminal() {
    Console console = System.console();
    try {
      return console != null
          && (Runtime.version().feature() < 22
              || Boolean.TRUE.equals(Console.class.getMethod("isTerminal").invoke(console)));
    } catch (ReflectiveOperationException e) {
      return false;
    }
  }

  Style style() {
    return isSmart() && environment.getOrDefault("NO_COLOR", "").isEmpty()
        ? Style.COLOUR
        : Style.PLAIN;
  }

  private boolean isSmart() {
    return interactive && !"dumb".equals(environment.get("TERM"));
  }

  /** Shows a line that the next one replaces; an empty text clears it. */
  void progress(String text) {
    if (isSmart()) {
      String line = Printable.ascii(text, 78);
      err.print("\r" + " ".repeat(78) + "\r" + line);
    }
  }

  void log(String level, String message) {
    err.println(level + ": " + Printable.line(message));
  }

  void logFailure(Exception e) {
    progress("");
    if (e instanceof ConfigException config) {
      config.problems().forEach(problem -> log("error", problem));
      return;
    }
    if (e instanceof RuntimeException) {
      diagnostics().crashed(e);
    }
    log(
        "error",
        e instanceof IOException io
            ? Printable.cause(io)
            : e instanceof Refusal refusal
                ? refusal.getMessage()
                : "internal error, please report it with the output of --debug: " + e);
  }

  void print(Object document) throws IOException {
    Documents.streamPretty(document, out);
  }
}
