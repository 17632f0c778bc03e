package spfflattener.spf;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One {@code %{...}} of section 7.1. A capital letter asks for URL escaping; 0 keeps all parts. */
record Macro(char letter, int keep, boolean reversed, String delimiters)
    implements MacroString.Part {
  private static final Pattern FORM = Pattern.compile("([A-Za-z])([0-9]*)([rR]?)([-.+,/_=]*)");

  static Macro parse(String body, String letters) throws SyntaxException {
    Matcher form = FORM.matcher(body);
    if (!form.matches() || letters.indexOf(Character.toLowerCase(body.charAt(0))) < 0) {
      throw new SyntaxException("%{" + body + "} is not a macro that may stand here");
    }
    int keep = 0;
    for (char digit : form.group(2).toCharArray()) {
      keep = Math.min(keep * 10 + digit - '0', 9999);
    }
    if (keep == 0 && !form.group(2).isEmpty()) {
      throw new SyntaxException("%{" + body + "} keeps no part");
    }
    return new Macro(body.charAt(0), keep, !form.group(3).isEmpty(), form.group(4));
  }

  char name() {
    return Character.toLowerCase(letter);
  }

  /** Section 7.3. */
  String transform(String value) {
    String text = keep == 0 && !reversed && delimiters.isEmpty() ? value : rearrange(value);
    return Character.isUpperCase(letter) ? urlEscape(text) : text;
  }

  private String rearrange(String value) {
    String splitters = delimiters.isEmpty() ? "." : delimiters;
    List<String> parts = new ArrayList<>();
    int from = 0;
    for (int i = 0; i <= value.length(); i++) {
      if (i == value.length() || splitters.indexOf(value.charAt(i)) >= 0) {
        parts.add(value.substring(from, i));
        from = i + 1;
      }
    }
    if (reversed) {
      Collections.reverse(parts);
    }
    int dropped = keep == 0 ? 0 : Math.max(0, parts.size() - keep);
    return String.join(".", parts.subList(dropped, parts.size()));
  }

  private static String urlEscape(String text) {
    return URLEncoder.encode(text, UTF_8)
        .replace("+", "%20")
        .replace("*", "%2A")
        .replace("%7E", "~");
  }

  @Override
  public String toString() {
    return "%{" + letter + (keep == 0 ? "" : keep) + (reversed ? "r" : "") + delimiters + "}";
  }
}
