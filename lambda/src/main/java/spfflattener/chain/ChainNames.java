package spfflattener.chain;

import org.jspecify.annotations.Nullable;
import spfflattener.dns.DomainName;
import spfflattener.spf.Directive;

/**
 * The names of one domain's chain: by default {@code spf0}, {@code spf1} and so on beneath it.
 *
 * @param prefix what stands before the position in each name
 * @param suffix what stands after it
 */
public record ChainNames(DomainName domain, ChainPattern pattern, String prefix, String suffix) {
  /** Ten records at most are written; older tools wrote more, and those must be cleared away. */
  public static final int COUNT = 20;

  public ChainNames(DomainName domain) {
    this(domain, ChainPattern.DEFAULT);
  }

  public ChainNames(DomainName domain, ChainPattern pattern) {
    this(domain, pattern, pattern.part(0, domain), pattern.part(1, domain));
  }

  /** The nearest name above all of them. The zone that holds it holds the chain. */
  public DomainName parent() {
    return DomainName.of(suffix.substring(suffix.indexOf('.') + 1));
  }

  /** Whether the names are short enough for DNS. */
  public boolean areValid() {
    return DomainName.parse(prefix + (COUNT - 1) + suffix).isPresent();
  }

  public DomainName at(int index) {
    return DomainName.of(prefix + index + suffix);
  }

  /** The term that leads into the chain. */
  public Directive entry() {
    return Directive.include(at(0));
  }

  /** The position of a name in the chain, or -1. */
  public int indexOf(DomainName name) {
    String text = name.toString();
    int length = text.length() - prefix.length() - suffix.length();
    if (length < 1 || length > 2 || !text.startsWith(prefix) || !text.endsWith(suffix)) {
      return -1;
    }
    String digits = text.substring(prefix.length(), prefix.length() + length);
    int index =
        digits.chars().allMatch(c -> c >= '0' && c <= '9') ? Integer.parseInt(digits) : COUNT;
    return index < COUNT && digits.equals(Integer.toString(index)) ? index : -1;
  }

  public boolean contains(DomainName name) {
    return indexOf(name) >= 0;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ChainNames names
        && domain.equals(names.domain)
        && prefix.equals(names.prefix)
        && suffix.equals(names.suffix);
  }

  @Override
  public int hashCode() {
    return prefix.hashCode() * 31 + suffix.hashCode();
  }

  @Override
  public String toString() {
    return prefix + "N" + suffix;
  }
}
