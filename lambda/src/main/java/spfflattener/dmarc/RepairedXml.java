package spfflattener.dmarc;

import java.io.IOException;
import java.io.Reader;
import java.nio.CharBuffer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Mends what receivers get wrong in XML, so that a strict parser can read it: a {@code <} or an
 * {@code &} in text, and control characters. The result opens a root element of its own, which is
 * never closed, so a stray tag around a report or several reports in a row do no harm.
 */
final class RepairedXml extends Reader {
  /** No tag, comment or text between two tags may be longer. */
  static final int LONGEST_PIECE = 1 << 16;

  /** Free text in which receivers put addresses in angle brackets. */
  private static final Pattern FREE_TEXT =
      Pattern.compile(
          "<(email|org_name|extra_contact_info|report_id|comment|human_result|envelope_from)>");

  private static final Pattern REFERENCE =
      Pattern.compile(
          "&(amp|lt|gt|quot|apos|#(3[2-9]|[4-9][0-9]|[1-9][0-9]{2,3})|#x([2-9a-fA-F]\\p{XDigit}|[1-9a-cA-C]\\p{XDigit}{2,3}));");
  private static final Pattern ATTRIBUTES =
      Pattern.compile("(?:\\s+[\\w:.-]+\\s*=\\s*(?:\"[^\"<&]*\"|'[^'<&]*'))*+\\s*/?>");

  private final Reader source;
  private final char[] input = new char[4 * LONGEST_PIECE];
  private final CharBuffer view = CharBuffer.wrap(input);
  private final Matcher freeText = FREE_TEXT.matcher(view);
  private final Matcher reference = REFERENCE.matcher(view);
  private final Matcher attributes = ATTRIBUTES.matcher(view);
  private final StringBuilder output = new StringBuilder("<reports>");
  private int at;
  private int filled;
  private int handedOut;
  private int sinceTag;
  private boolean drained;

  /** The end tag of the free text that is being read, or nothing. */
  private String closing = "";

  RepairedXml(Reader source) {
    this.source = source;
  }

  @Override
  public int read(char[] into, int offset, int length) throws IOException {
    while (handedOut == output.length()) {
      output.setLength(0);
      handedOut = 0;
      fill();
      if (at == filled) {
        return -1;
      }
      for (int safe = drained ? filled : filled - LONGEST_PIECE; at < safe; ) {
        mendNext(safe);
      }
    }
    int count = Math.min(length, output.length() - handedOut);
    output.getChars(handedOut, handedOut + count, into, offset);
    handedOut += count;
    return count;
  }

  /** Whether all of the text has been handed out. */
  boolean isSpent() {
    return drained && at == filled && handedOut == output.length();
  }

  private void fill() throws IOException {
    System.arraycopy(input, at, input, 0, filled - at);
    filled -= at;
    at = 0;
    while (!drained && filled < input.length) {
      int count = source.read(input, filled, input.length - filled);
      drained = count < 0;
      filled += Math.max(0, count);
    }
  }

  private void mendNext(int safe) throws IOException {
    int from = at;
    char c = input[at];
    if (c == '<') {
      markup();
    } else if (c == '&') {
      output.append(reference.region(at++, filled).lookingAt() ? "&" : "&amp;");
    } else if (!isPlain(c)) {
      output.append(c == '>' ? "&gt;" : " ");
      at++;
    } else {
      while (at < safe && isPlain(input[at])) {
        at++;
      }
      output.append(input, from, at - from);
    }
    sinceTag += at - from;
    if (sinceTag > LONGEST_PIECE) {
      throw new IOException("it holds more than 64 KiB of text between two tags");
    }
  }

  private static boolean isPlain(char c) {
    return c >= ' '
        ? c != '<' && c != '&' && c != '>' && c < 0xfffe
        : c == '\n' || c == '\r' || c == '\t';
  }

  private void markup() throws IOException {
    int end = tagEnd();
    if (end > 0 && (closing.isEmpty() || startsWith(closing))) {
      closing =
          closing.isEmpty() && input[at + 1] != '/' && freeText.region(at, end).matches()
              ? "</" + freeText.group(1)
              : "";
      output.append(input, at, end - at);
      sinceTag = at - end;
      at = end;
    } else if (startsWith("<![CDATA[")) {
      int stop = after("]]>");
      output.append(input, at, stop - at);
      at = stop;
    } else if (startsWith("<!--") || (closing.isEmpty() && startsWith("<?"))) {
      at = after(startsWith("<?") ? "?>" : "-->");
    } else if (closing.isEmpty() && (startsWith("<!DOCTYPE") || startsWith("<!ENTITY"))) {
      throw new IOException(
          "it has a DOCTYPE, which no report needs and which could load entities");
    } else {
      output.append("&lt;");
      at++;
    }
  }

  /** Where the tag that starts here ends; 0 if this is no tag. */
  private int tagEnd() {
    int name = at + (startsWith("</") ? 2 : 1);
    int limit = Math.min(filled, at + LONGEST_PIECE);
    int next = name;
    while (next < limit
        && (Character.isLetter(input[next])
            || (next > name && "0123456789_:.-".indexOf(input[next]) >= 0))) {
      next++;
    }
    if (next == name || next == limit) {
      return 0;
    }
    return input[next] == '>'
        ? next + 1
        : attributes.region(next, limit).lookingAt() ? attributes.end() : 0;
  }

  private boolean startsWith(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (at + i >= filled || input[at + i] != text.charAt(i)) {
        return false;
      }
    }
    return true;
  }

  private int after(String terminator) throws IOException {
    int start = at;
    try {
      for (int limit = Math.min(filled, start + LONGEST_PIECE); at < limit; at++) {
        if (startsWith(terminator)) {
          return at + terminator.length();
        }
      }
    } finally {
      at = start;
    }
    throw new IOException("it holds a comment or a section that does not end within 64 KiB");
  }

  /** The source belongs to whatever it is packed in. */
  @Override
  public void close() {}
}
