package spfflattener.text;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;

/** Makes foreign text safe for one line of a terminal, log or header. */
public final class Printable {
  private Printable() {}

  /** Spells out control, line-breaking and invisible characters as escapes. */
  public static String line(String text) {
    StringBuilder out = null;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if ((c < ' ' || c > '~') && isHidden(c)) {
        if (out == null) {
          out = new StringBuilder(text.substring(0, i));
        }
        out.append(String.format(c <= 0xff ? "\\x%02x" : "\\u%04x", (int) c));
      } else if (out != null) {
        out.append(c);
      }
    }
    return out == null ? text : out.toString();
  }

  /** Replaces all but printable ASCII by question marks, and cuts the text to a length. */
  public static String ascii(String text, int maxLength) {
    char[] out = text.substring(0, Math.min(text.length(), maxLength)).toCharArray();
    for (int i = 0; i < out.length; i++) {
      if (out[i] < ' ' || out[i] > '~') {
        out[i] = '?';
      }
    }
    return new String(out);
  }

  /** Quotes a value for a message, shortened if it is long. */
  public static String quoted(String text) {
    return '"' + line(text.length() > 120 ? text.substring(0, 120) + "..." : text) + '"';
  }

  /** A number with its noun, such as "1 lookup" or "3 lookups". */
  public static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : noun.endsWith("s") ? "es" : "s");
  }

  /** Says in words why a file or socket operation failed. */
  public static String cause(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "no such file or directory";
    }
    if (e instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (e instanceof FileAlreadyExistsException) {
      return e.getMessage() + " is in the way";
    }
    return requireNonNullElse(e.getMessage(), e.getClass().getSimpleName());
  }

  private static boolean isHidden(char c) {
    int type = Character.getType(c);
    return type == Character.CONTROL
        // The two joiners belong to emoji and to some scripts, and hide nothing.
        || (type == Character.FORMAT && c != '\u200c' && c != '\u200d')
        || type == Character.LINE_SEPARATOR
        || type == Character.PARAGRAPH_SEPARATOR;
  }
}
