package spfflattener.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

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
      return new String(bytes, Charset.forName("windows-1252"));
    }
  }
}
