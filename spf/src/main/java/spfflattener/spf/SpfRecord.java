package spfflattener.spf;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A parsed SPF record. {@code toString} prints it. */
public final class SpfRecord {
  public static final String VERSION = "v=spf1";

  private final List<Directive> directives;
  private final List<Modifier> modifiers;
  // Made on first use, as many records are only printed or compared. A race just makes it twice.
  private @Nullable NetworkIndex networks;

  public SpfRecord(List<Directive> directives, List<Modifier> modifiers) {
    this.directives = List.copyOf(directives);
    this.modifiers = List.copyOf(modifiers);
  }

  public List<Directive> directives() {
    return directives;
  }

  public List<Modifier> modifiers() {
    return modifiers;
  }

  NetworkIndex networks() {
    NetworkIndex known = networks;
    if (known == null) {
      known = new NetworkIndex(directives);
      networks = known;
    }
    return known;
  }

  public static SpfRecord of(List<Directive> directives) {
    return new SpfRecord(directives, List.of());
  }

  /** Whether a TXT value claims to be an SPF record (section 4.5). */
  public static boolean isSpf(String text) {
    return text.length() >= 6
        && text.substring(0, 6).toLowerCase(Locale.ROOT).equals(VERSION)
        && (text.length() == 6 || text.charAt(6) == ' ');
  }

  /** The place of the first {@code all}, or the number of directives if there is none. */
  public int indexOfAll() {
    int index = 0;
    while (index < directives.size()
        && !(directives.get(index).mechanism() instanceof Mechanism.All)) {
      index++;
    }
    return index;
  }

  /**
   * The directives that decide whether an address passes: nothing after {@code all}, and a {@code
   * redirect} that can be reached as a last include.
   */
  public List<Directive> deciding() {
    int all = indexOfAll();
    if (all < directives.size()) {
      return directives.subList(0, all + 1);
    }
    List<Directive> deciding = new ArrayList<>(directives);
    redirect().ifPresent(target -> deciding.add(Directive.pass(new Mechanism.Include(target))));
    return deciding;
  }

  public Optional<MacroString> redirect() {
    for (int i = 0; i < modifiers.size(); i++) {
      if (modifiers.get(i) instanceof Modifier.Redirect redirect) {
        return Optional.of(redirect.target());
      }
    }
    return Optional.empty();
  }

  public Optional<MacroString> explanation() {
    for (int i = 0; i < modifiers.size(); i++) {
      if (modifiers.get(i) instanceof Modifier.Explanation explanation) {
        return Optional.of(explanation.target());
      }
    }
    return Optional.empty();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SpfRecord record
        && directives.equals(record.directives)
        && modifiers.equals(record.modifiers);
  }

  @Override
  public int hashCode() {
    return Objects.hash(directives, modifiers);
  }

  @Override
  public String toString() {
    StringBuilder text = new StringBuilder(VERSION);
    directives.forEach(directive -> text.append(' ').append(directive));
    modifiers.forEach(modifier -> text.append(' ').append(modifier));
    return text.toString();
  }
}
