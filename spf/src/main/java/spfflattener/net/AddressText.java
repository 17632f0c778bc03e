package spfflattener.net;

import java.util.HexFormat;
import java.util.Optional;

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
    long value = parseV4(text, 0);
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

  private static long parseV4(String text, int start) {
    long value = 0;
    int from = start;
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
    int[] groups = new int[8];
    int head = readGroups(text, 0, gap < 0 ? text.length() : gap, groups, 0);
    int count = gap < 0 || head < 0 ? head : readGroups(text, gap + 2, text.length(), groups, head);
    if (count < 0 || (gap < 0 ? count != 8 : count == 8)) {
      return Optional.empty();
    }
    long[] halves = new long[2];
    for (int i = 0; i < count; i++) {
      int place = i < head ? i : i + 8 - count;
      halves[place / 4] |= (long) groups[i] << (48 - 16 * (place % 4));
    }
    return Optional.of(new Address(Family.V6, halves[0], halves[1]));
  }

  /** Adds the groups in a stretch of text to those read before; gives their new number, or -1. */
  private static int readGroups(String text, int start, int end, int[] groups, int before) {
    if (start == end) {
      return before;
    }
    int count = before;
    for (int from = start; from <= end; ) {
      int to = from;
      while (to < end && HexFormat.isHexDigit(text.charAt(to))) {
        to++;
      }
      if (to < end && text.charAt(to) != ':') {
        long embedded = parseV4(text, from);
        if (embedded < 0 || count > 6) {
          return -1;
        }
        groups[count] = (int) (embedded >> 16);
        groups[count + 1] = (int) embedded & 0xffff;
        return count + 2;
      }
      if (to == from || to - from > 4 || count == 8) {
        return -1;
      }
      groups[count++] = HexFormat.fromHexDigits(text, from, to);
      from = to + 1;
    }
    return count;
  }

  /** The shortest form, as RFC 5952 defines it. */
  static StringBuilder print(Address address, StringBuilder out) {
    long low = address.low();
    if (address.family() == Family.V4) {
      for (int shift = 24; shift > 0; shift -= 8) {
        out.append((int) (low >> shift) & 255).append('.');
      }
      return out.append((int) low & 255);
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
    for (int i = 0; i < 8; i++) {
      if (i == gapEnd - gapLength) {
        out.append("::");
      } else if (i < gapEnd - gapLength || i >= gapEnd) {
        out.append(i == 0 || i == gapEnd ? "" : ":").append(Integer.toHexString(groups[i]));
      }
    }
    return out;
  }
}
