package spfflattener.chain;

import spfflattener.dns.DomainName;

/** The names of one domain's chain: {@code spf0}, {@code spf1} and so on. */
public record ChainNames(DomainName domain) {
  /** Ten records at most are written; older tools wrote more, and those must be cleared away. */
  public static final int COUNT = 20;

  public DomainName at(int index) {
    return DomainName.of("spf" + index + "." + domain);
  }

  /** The position of a name in the chain, or -1. */
  public int indexOf(DomainName name) {
    String text = name.toString();
    int dot = text.indexOf('.');
    if (!text.startsWith("spf")
        || dot < 4
        || dot > 5
        || !text.substring(dot + 1).equals(domain.toString())) {
      return -1;
    }
    String digits = text.substring(3, dot);
    int index =
        digits.chars().allMatch(c -> c >= '0' && c <= '9') ? Integer.parseInt(digits) : COUNT;
    return index < COUNT && digits.equals(Integer.toString(index)) ? index : -1;
  }

  public boolean contains(DomainName name) {
    return indexOf(name) >= 0;
  }
}
