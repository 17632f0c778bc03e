package spfflattener.text;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Optional;

/** Tells the encoding of a file whose text starts with an ASCII character. */
public final class Encodings {
  private Encodings() {}

  /** The text in UTF-16 or UTF-32, or else in UTF-8. */
  public static String decode(byte[] bytes) {
    return new String(bytes, wide(bytes).orElse(StandardCharsets.UTF_8));
  }

  /**
   * UTF-16 or UTF-32, which zero bytes give away even without a mark; empty for anything narrower.
   */
  public static Optional<Charset> wide(byte[] bytes) {
    if (bytes.length < 4) {
      return Optional.empty();
    }
    if (bytes[0] == 0 && bytes[1] == 0) {
      return Optional.of(Charset.forName("UTF-32BE"));
    }
    if (bytes[2] == 0 && bytes[3] == 0) {
      return Optional.of(Charset.forName("UTF-32LE"));
    }
    if (bytes[0] == 0 || (bytes[0] == (byte) 0xfe && bytes[1] == (byte) 0xff)) {
      return Optional.of(StandardCharsets.UTF_16BE);
    }
    return bytes[1] == 0 || (bytes[0] == (byte) 0xff && bytes[1] == (byte) 0xfe)
        ? Optional.of(StandardCharsets.UTF_16LE)
        : Optional.empty();
  }
}
