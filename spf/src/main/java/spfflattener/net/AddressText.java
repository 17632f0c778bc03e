package spfflattener.net;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The text forms of addresses. {@code InetAddress} will not do: it resolves names, accepts short
 * and non-ASCII forms, and turns mapped IPv6 addresses into IPv4.
 */
final class AddressText {
  private AddressText() {}

  static Optional<Address> parse(String text) {
    if (text.indexOf(':') >= 0) {
      return parseV6(text);
    }
    long value = parseV4(text);
    return value < 0 ? Optional.empty() : Optional.of(new Address(Family.V4, 0, value));
  }

  /** A decimal number without sign or leading zero, or -1 if it is none or exceeds the limit. */
  static int decimal(String text, int from, int to, int limit) {
    if (to <= from || to - from > 3 || (to - from > 1 && text.charAt(from) == '0')) {
      return -1;
    }
    int value = 0;
    for (int i = from; i < to; i++) {
      char digit = text.charAt(i);
      if (digit < '0' || digit > '9') {
        return -1;
      }
      value = value * 10 + digit - '0';
    }
    return value <= limit ? value : -1;
  }

  private static long parseV4(String text) {
    long value = 0;
    int from = 0;
    for (int part = 0; part < 4; part++) {
      int to = part == 3 ? text.length() : text.indexOf('.', from);
      int octet = decimal(text, from, to, 255);
      if (octet < 0) {
        return -1;
      }
      value = (value << 8) | octet;
      from = to + 1;
    }
    return value;
  }

  private static Optional<Address> parseV6(String text) {
    int gap = text.indexOf("::");
    ByteBuffer head = groups(gap < 0 ? text : text.substring(0, gap), gap < 0);
    ByteBuffer tail = groups(gap < 0 ? "" : text.substring(gap + 2), true);
    if (head == null || tail == null) {
      return Optional.empty();
    }
    int length = head.position() + tail.position();
    if (gap < 0 ? length != 16 : length > 14) {
      return Optional.empty();
    }
    byte[] bytes = new byte[16];
    head.get(0, bytes, 0, head.position());
    tail.get(0, bytes, 16 - tail.position(), tail.position());
    return Optional.of(Address.of(bytes));
  }

  private static @Nullable ByteBuffer groups(String text, boolean mayEndInV4) {
    String[] groups = text.isEmpty() ? new String[0] : text.split(":", -1);
    ByteBuffer bytes = ByteBuffer.allocate(groups.length * 2 + 2);
    for (int i = 0; i < groups.length; i++) {
      long embedded = mayEndInV4 && i == groups.length - 1 ? parseV4(groups[i]) : -1;
      if (embedded >= 0) {
        bytes.putInt((int) embedded);
      } else if (isGroup(groups[i])) {
        bytes.putShort((short) HexFormat.fromHexDigits(groups[i]));
      } else {
        return null;
      }
    }
    return bytes;
  }

  private static boolean isGroup(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (!HexFormat.isHexDigit(text.charAt(i))) {
        return false;
      }
    }
    return !text.isEmpty() && text.length() <= 4;
  }

  /** The shortest form, as RFC 5952 defines it. */
  static String print(Address address) {
    long low = address.low();
    if (address.family() == Family.V4) {
      return (low >> 24) + "." + ((low >> 16) & 255) + "." + ((low >> 8) & 255) + "." + (low & 255);
    }
    int[] groups = new int[8];
    int gapEnd = -1;
    int gapLength = 1;
    int zeros = 0;
    for (int i = 0; i < 8; i++) {
      groups[i] = (int) ((i < 4 ? address.high() : low) >>> (48 - 16 * (i % 4))) & 0xffff;
      zeros = groups[i] == 0 ? zeros + 1 : 0;
      if (zeros > gapLength) {
        gapLength = zeros;
        gapEnd = i + 1;
      }
    }
    StringBuilder out = new StringBuilder();
    for (int i = 0; i < 8; i++) {
      if (i == gapEnd - gapLength) {
        out.append("::");
      } else if (i < gapEnd - gapLength || i >= gapEnd) {
        out.append(i == 0 || i == gapEnd ? "" : ":").append(Integer.toHexString(groups[i]));
      }
    }
    return out.toString();
  }
}
