package spfflattener.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;
import spfflattener.json.Json;
import spfflattener.json.JsonException;

/** Turns a file's bytes into text, whichever editor saved them. */
final class ConfigText {
  private ConfigText() {}

  static String decode(byte[] bytes) {
    Charset wide = wideCharset(bytes);
    String text = wide != null ? new String(bytes, wide) : narrow(bytes);
    // Byte-order marks, DOS end-of-file marks and no-break spaces come with copying and pasting.
    return text.replace("\ufeff", "")
        .replace("\u200b", "")
        .replace('\u001a', ' ')
        .replace('\u00a0', ' ')
        .replace('\u202f', ' ');
  }

  /** JSON starts with an ASCII character, so zero bytes tell the encoding even without a mark. */
  private static @Nullable Charset wideCharset(byte[] bytes) {
    if (bytes.length < 4) {
      return null;
    }
    if (bytes[0] == 0 && bytes[1] == 0) {
      return Charset.forName("UTF-32BE");
    }
    if (bytes[2] == 0 && bytes[3] == 0) {
      return Charset.forName("UTF-32LE");
    }
    if (bytes[0] == 0 || (bytes[0] == (byte) 0xfe && bytes[1] == (byte) 0xff)) {
      return StandardCharsets.UTF_16BE;
    }
    return bytes[1] == 0 || (bytes[0] == (byte) 0xff && bytes[1] == (byte) 0xfe)
        ? StandardCharsets.UTF_16LE
        : null;
  }

  private static String narrow(byte[] bytes) {
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      // Read as Windows-1252, the parts that are UTF-8 would silently turn into other names.
      String lossy = new String(bytes, UTF_8);
      if (lossy.chars().anyMatch(c -> c > '~' && c != '\ufffd')) {
        String before = lossy.substring(0, lossy.indexOf('\ufffd'));
        Json.Place place =
            new Json.Place(
                before.split("\n", -1).length, before.length() - before.lastIndexOf('\n'));
        throw new JsonException(
            place,
            "this byte is not UTF-8, but other parts of the file are; save it in one encoding");
      }
      return new String(bytes, Charset.forName("windows-1252"));
    }
  }
}
