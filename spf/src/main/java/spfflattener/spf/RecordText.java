package spfflattener.spf;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Locale;

/** Shows a record's bytes as the characters that someone typed or pasted. */
public final class RecordText {
  private static final int TERM_LENGTH = 120;
  private static final int RECORD_LENGTH = 1000;

  private RecordText() {}

  /** Reads one char for each byte as UTF-8, or else as the code page of Windows. */
  public static String decoded(String bytes) {
    int highest = bytes.chars().max().orElse(0);
    if (highest < 0x80 || highest > 0xff) {
      return bytes;
    }
    byte[] raw = bytes.getBytes(ISO_8859_1);
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(raw)).toString();
    } catch (CharacterCodingException e) {
      return new String(raw, Charset.forName("windows-1252"));
    }
  }

  /** A term in quotes, in which all but visible ASCII is named, as {@code <U+2013 EN DASH>}. */
  public static String quoted(String term) {
    return quoted(term, TERM_LENGTH);
  }

  /** The same for a whole record. */
  public static String quotedWhole(String record) {
    return quoted(record, RECORD_LENGTH);
  }

  private static String quoted(String bytes, int maxLength) {
    String text = decoded(bytes);
    StringBuilder out = new StringBuilder("\"");
    text.codePoints()
        .limit(maxLength)
        .forEach(c -> out.append(c >= ' ' && c <= '~' ? Character.toString(c) : named(c)));
    return out + (text.codePointCount(0, text.length()) > maxLength ? "...\"" : "\"");
  }

  private static String named(int character) {
    String name = Character.getName(character);
    return String.format(Locale.ROOT, "<U+%04X%s>", character, name == null ? "" : " " + name);
  }
}
