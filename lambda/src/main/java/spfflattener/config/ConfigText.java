package spfflattener.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import spfflattener.json.Json;
import spfflattener.json.JsonException;
import spfflattener.text.Encodings;

/** Turns a file's bytes into text, whichever editor saved them. */
final class ConfigText {
  private ConfigText() {}

  static String decode(byte[] bytes) {
    String text =
        Encodings.wide(bytes).map(it -> new String(bytes, it)).orElseGet(() -> narrow(bytes));
    // Byte-order marks, DOS end-of-file marks and no-break spaces come with copying and pasting.
    return text.replace("\ufeff", "")
        .replace("\u200b", "")
        .replace('\u001a', ' ')
        .replace('\u00a0', ' ')
        .replace('\u202f', ' ');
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
