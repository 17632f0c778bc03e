package spfflattener.dns;

import java.net.IDN;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A DNS name in lower case, without the final dot. Labels may hold any byte but a dot. */
public final class DomainName implements Comparable<DomainName> {
  private final String text;
  private final boolean hasDot;

  private DomainName(String text) {
    this.text = text;
    this.hasDot = text.indexOf('.') >= 0;
  }

  /** Empty if a label is empty or over 63 bytes, or the name is over 253. */
  public static Optional<DomainName> parse(String text) {
    String bare = text.endsWith(".") ? text.substring(0, text.length() - 1) : text;
    boolean capitals = false;
    int label = 0;
    for (int i = 0; i < bare.length(); i++) {
      char c = bare.charAt(i);
      if (c > 0xff || (c == '.' ? label == 0 : label == 63)) {
        return Optional.empty();
      }
      label = c == '.' ? 0 : label + 1;
      capitals |= c >= 'A' && c <= 'Z';
    }
    return label == 0 || bare.length() > 253
        ? Optional.empty()
        : Optional.of(new DomainName(capitals ? lowerAscii(bare) : bare));
  }

  /** DNS knows the case of no other letters (RFC 4343). */
  private static String lowerAscii(String text) {
    char[] name = text.toCharArray();
    for (int i = 0; i < name.length; i++) {
      if (name[i] >= 'A' && name[i] <= 'Z') {
        name[i] = (char) (name[i] | ' ');
      }
    }
    return new String(name);
  }

  /** For text that is known to be a name. */
  public static DomainName of(String text) {
    return parse(text).orElseThrow(() -> new IllegalArgumentException("not a DNS name: " + text));
  }

  /** Reads a host name as people type it: any case, spaces around it, international letters. */
  public static Optional<DomainName> typed(String text) {
    String name = text.strip();
    if (name.chars().anyMatch(c -> c > '~')) {
      // The JDK implements IDNA 2003, which maps these four to another domain than IDNA 2008.
      if (name.chars().anyMatch(c -> "\u00df\u1e9e\u03c2\u200c\u200d".indexOf(c) >= 0)) {
        return Optional.empty();
      }
      try {
        name = IDN.toASCII(name);
      } catch (IllegalArgumentException e) {
        return Optional.empty();
      }
    }
    return parse(name).filter(DomainName::isHostName);
  }

  private boolean isHostName() {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if ((c < 'a' || c > 'z') && (c < '0' || c > '9') && c != '-' && c != '_' && c != '.') {
        return false;
      }
    }
    return hasDot() && text.substring(text.lastIndexOf('.') + 1).chars().anyMatch(c -> c >= 'a');
  }

  public boolean hasDot() {
    return hasDot;
  }

  public List<String> labels() {
    return List.of(text.split("\\.", -1));
  }

  public Optional<DomainName> parent() {
    return hasDot()
        ? Optional.of(new DomainName(text.substring(text.indexOf('.') + 1)))
        : Optional.empty();
  }

  /** This name and all above it, nearest first. */
  public List<DomainName> ancestry() {
    List<DomainName> names = new ArrayList<>();
    names.add(this);
    for (int dot = text.indexOf('.'); dot >= 0; dot = text.indexOf('.', dot + 1)) {
      names.add(new DomainName(text.substring(dot + 1)));
    }
    return names;
  }

  /** Whether this is the other name or lies beneath it. */
  public boolean isWithin(DomainName other) {
    int start = text.length() - other.text.length();
    return text.endsWith(other.text) && (start == 0 || text.charAt(start - 1) == '.');
  }

  @Override
  public int compareTo(DomainName other) {
    return text.compareTo(other.text);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof DomainName name && text.equals(name.text);
  }

  @Override
  public int hashCode() {
    return text.hashCode();
  }

  @Override
  public String toString() {
    return text;
  }
}
