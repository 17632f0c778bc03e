package spfflattener.dns.client;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Cuts the text of a zone file into its entries. */
public final class ZoneEntries {
  private ZoneEntries() {}

  /** Lines with their ends, joined while a parenthesis is open. */
  public static List<String> split(String text) throws IOException {
    List<String> entries = new ArrayList<>();
    int start = 0;
    int depth = 0;
    for (int from = 0; from < text.length(); ) {
      int end = text.indexOf('\n', from) + 1;
      String line = text.substring(from, end == 0 ? text.length() : end);
      depth += line.indexOf('(') < 0 && line.indexOf(')') < 0 ? 0 : opened(line);
      if (depth == 0) {
        String entry = start == from ? line : text.substring(start, from + line.length());
        entries.add(end == 0 ? entry + "\n" : entry);
        start = from + line.length();
      }
      from += line.length();
    }
    if (depth != 0) {
      throw new IOException("a parenthesis is not closed");
    }
    return entries;
  }

  private static int opened(String line) {
    int depth = 0;
    boolean quoted = false;
    boolean escaped = false;
    for (int i = 0; i < line.length() && (quoted || escaped || line.charAt(i) != ';'); i++) {
      char c = escaped ? ' ' : line.charAt(i);
      escaped = c == '\\';
      quoted ^= c == '"';
      depth += quoted ? 0 : c == '(' ? 1 : c == ')' ? -1 : 0;
    }
    return depth;
  }
}
