package spfflattener.chain;

import java.util.Locale;
import spfflattener.dns.DomainName;
import spfflattener.text.Printable;

/** How a chain's records are named: {@code {n}} is the position, {@code {domain}} the domain. */
public record ChainPattern(String text) {
  public static final ChainPattern DEFAULT = new ChainPattern("spf{n}.{domain}");

  /** Reads a pattern as people type it. */
  public static ChainPattern parse(String typed) {
    String text = typed.strip().toLowerCase(Locale.ROOT).replaceFirst("\\.$", "");
    int position = text.indexOf("{n}");
    if (position < 0 || position != text.lastIndexOf("{n}")) {
      throw new IllegalArgumentException(
          Printable.quoted(typed) + " must hold {n} once, as in " + DEFAULT);
    }
    String sample = text.replace("{n}", "0").replace("{domain}", "example.com");
    if (DomainName.typed(sample).filter(it -> it.toString().equals(sample)).isEmpty()
        || text.endsWith("{n}")
        || text.indexOf('.', position) < 0) {
      throw new IllegalArgumentException(
          Printable.quoted(typed)
              + " does not give domain names; write it in ASCII, with {n} and {domain}, as in "
              + DEFAULT);
    }
    return new ChainPattern(text);
  }

  /** What stands before (0) or after (1) the position in a domain's names. */
  String part(int which, DomainName domain) {
    return text.replace("{domain}", domain.toString()).split("\\{n}", -1)[which];
  }

  @Override
  public String toString() {
    return text;
  }
}
