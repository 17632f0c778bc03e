package spfflattener.dmarc;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Optional;

/** Splits an mbox into its mails, one at a time. */
final class Mbox {
  private static final byte[] SEPARATOR = "\nFrom ".getBytes(ISO_8859_1);
  private final InputStream in;
  private final int largest;
  private final byte[] buffer = new byte[8192];
  private int at;
  private int filled;
  private boolean ended;

  Mbox(InputStream in, int largest) {
    this.in = in;
    this.largest = largest;
  }

  /** A mail larger than the limit is cut to one byte more. */
  Optional<byte[]> next() throws IOException {
    if (ended) {
      return Optional.empty();
    }
    int next;
    do {
      next = read();
    } while (next >= 0 && next != '\n');
    ByteArrayOutputStream mail = new ByteArrayOutputStream();
    for (int matched = 0; matched < SEPARATOR.length && (next = read()) >= 0; ) {
      matched = next == SEPARATOR[matched] ? matched + 1 : next == '\n' ? 1 : 0;
      if (mail.size() <= largest + SEPARATOR.length) {
        mail.write(next);
      }
    }
    ended = next < 0;
    return Optional.of(
        Arrays.copyOf(mail.toByteArray(), mail.size() - (ended ? 0 : SEPARATOR.length)));
  }

  private int read() throws IOException {
    if (at == filled) {
      at = 0;
      filled = Math.max(0, in.read(buffer));
    }
    return at == filled ? -1 : buffer[at++] & 0xff;
  }
}
