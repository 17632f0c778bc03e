package spfflattener.dns;

/** The quoted form of a TXT value. Texts hold one char for each byte. */
public enum TxtStrings {
  /** Zone files and Cloudflare write other bytes as three decimal digits. */
  BIND(10),
  /** Route53 writes them in octal. */
  ROUTE53(8);

  public static final int MAX_STRING = 255;
  private final int radix;

  TxtStrings(int radix) {
    this.radix = radix;
  }

  /** A TXT record as one line of a zone file. */
  public static String zoneLine(DomainName name, long ttl, String text) {
    return name + ". " + ttl + " IN TXT " + BIND.quote(text);
  }

  /** Splits a text into quoted strings of at most 255 bytes. */
  public String quote(String text) {
    StringBuilder out = new StringBuilder(text.length() + 8).append('"');
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (i > 0 && i % MAX_STRING == 0) {
        out.append("\" \"");
      }
      if (c < ' ' || c > '~') {
        String digits = "00" + Integer.toString(c & 0xff, radix);
        out.append('\\').append(digits, digits.length() - 3, digits.length());
      } else if (c == '"' || c == '\\') {
        out.append('\\').append(c);
      } else {
        out.append(c);
      }
    }
    return out.append('"').toString();
  }

  /** Joins a value's strings. A value without quotes is its own text. */
  public String unquote(String value) {
    if (!value.stripLeading().startsWith("\"")) {
      return value;
    }
    StringBuilder out = new StringBuilder();
    boolean inside = false;
    int i = 0;
    while (i < value.length()) {
      char c = value.charAt(i++);
      if (c == '"') {
        inside = !inside;
      } else if (c == '\\' && hasThreeDigits(value, i)) {
        out.append((char) Integer.parseInt(value, i, i + 3, radix));
        i += 3;
      } else if (c == '\\' && i < value.length()) {
        out.append(value.charAt(i++));
      } else if (inside || !Character.isWhitespace(c)) {
        out.append(c);
      }
    }
    return out.toString();
  }

  private boolean hasThreeDigits(String value, int at) {
    return at + 3 <= value.length()
        && value.substring(at, at + 3).chars().allMatch(c -> c >= '0' && c < '0' + radix);
  }
}
