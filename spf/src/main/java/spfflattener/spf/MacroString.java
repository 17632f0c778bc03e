package spfflattener.spf;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import spfflattener.dns.DomainName;

/** Text with macros (section 7): the target of a term, or an explanation. */
public final class MacroString {
  /** {@code %{d}}: the domain of the record that the term stands in. */
  public static final MacroString DOMAIN = new MacroString(List.of(new Macro('d', 0, false, "")));

  private static final String TERM_LETTERS = "slodiphv";
  private static final String ALL_LETTERS = TERM_LETTERS + "crt";

  sealed interface Part permits Literal, Escape, Macro {}

  record Literal(String text) implements Part {
    // Written out: the generated pair is slow, and terms are compared often.
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Literal literal && text.equals(literal.text);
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

  record Escape(char code, String text) implements Part {
    @Override
    public String toString() {
      return "%" + code;
    }
  }

  private final List<Part> parts;
  // Most targets are plain names, and the checker needs them again and again.
  private final Optional<DomainName> plainName;

  private MacroString(List<Part> parts) {
    this(
        parts,
        parts.size() == 1 && parts.get(0) instanceof Literal literal
            ? toName(literal.text())
            : Optional.empty());
  }

  private MacroString(List<Part> parts, Optional<DomainName> plainName) {
    this.parts = List.copyOf(parts);
    this.plainName = plainName;
  }

  public static MacroString of(DomainName name) {
    return new MacroString(List.of(new Literal(name.toString())), Optional.of(name));
  }

  /** Parses a domain-spec. Plain text is put in lower case and loses its final dot. */
  public static MacroString parseDomain(String text) throws SyntaxException {
    List<Part> parts = split(text, TERM_LETTERS, false);
    if (parts.isEmpty()) {
      throw new SyntaxException("the domain is missing");
    }
    parts.replaceAll(
        part ->
            part instanceof Literal it ? new Literal(it.text().toLowerCase(Locale.ROOT)) : part);
    if (parts.get(parts.size() - 1) instanceof Literal last) {
      String end =
          last.text().endsWith(".")
              ? last.text().substring(0, last.text().length() - 1)
              : last.text();
      if (!end.contains(".") || !isTopLabel(end.substring(end.lastIndexOf('.') + 1))) {
        throw new SyntaxException("the domain does not end in a valid top-level label");
      }
      parts.set(parts.size() - 1, new Literal(end));
    }
    return new MacroString(parts);
  }

  static MacroString parseValue(String text) throws SyntaxException {
    return new MacroString(split(text, ALL_LETTERS, false));
  }

  public static MacroString parseExplanation(String text) throws SyntaxException {
    return new MacroString(split(text, ALL_LETTERS, true));
  }

  private static boolean isTopLabel(String label) {
    boolean numeric = true;
    for (int i = 0; i < label.length(); i++) {
      char c = label.charAt(i);
      boolean digit = c >= '0' && c <= '9';
      if (!digit && c != '-' && (c < 'a' || c > 'z')) {
        return false;
      }
      numeric &= digit;
    }
    return !numeric && !label.startsWith("-") && !label.endsWith("-");
  }

  private static List<Part> split(String text, String letters, boolean spaces)
      throws SyntaxException {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) < (spaces ? ' ' : '!') || text.charAt(i) > '~') {
        throw new SyntaxException("only visible ASCII characters are allowed");
      }
    }
    List<Part> parts = new ArrayList<>();
    int at = 0;
    while (at < text.length()) {
      int end;
      if (text.charAt(at) != '%') {
        int percent = text.indexOf('%', at);
        end = percent < 0 ? text.length() : percent;
        parts.add(new Literal(text.substring(at, end)));
      } else if (text.startsWith("%{", at) && text.indexOf('}', at) > 0) {
        end = text.indexOf('}', at) + 1;
        parts.add(Macro.parse(text.substring(at + 2, end - 1), letters));
      } else {
        end = Math.min(at + 2, text.length());
        parts.add(escape(text.substring(at, end)));
      }
      at = end;
    }
    return parts;
  }

  private static Escape escape(String text) throws SyntaxException {
    return switch (text) {
      case "%%" -> new Escape('%', "%");
      case "%_" -> new Escape('_', " ");
      case "%-" -> new Escape('-', "%20");
      default -> throw new SyntaxException(text + " is not a macro");
    };
  }

  /** Whether it holds a macro other than {@code %{d}}. */
  public boolean dependsOnMessage() {
    for (int i = 0; i < parts.size(); i++) {
      if (parts.get(i) instanceof Macro macro && macro.name() != 'd') {
        return true;
      }
    }
    return false;
  }

  /** Whether it holds {@code %{p}}, which costs a lookup and varies with the current domain. */
  public boolean usesValidatedName() {
    return plainName.isEmpty()
        && parts.stream().anyMatch(part -> part instanceof Macro macro && macro.name() == 'p');
  }

  /** Replaces {@code %{d}}; empty if the outcome cannot be written as a domain-spec. */
  public Optional<MacroString> bind(DomainName current) {
    StringBuilder text = new StringBuilder();
    for (Part part : parts) {
      text.append(
          part instanceof Macro macro && macro.name() == 'd'
              ? macro.transform(current.toString()).replace("%", "%%").replace(" ", "%_")
              : part.toString());
    }
    try {
      return Optional.of(parseDomain(text.toString()));
    } catch (SyntaxException e) {
      return Optional.empty();
    }
  }

  /** The name meant in the given domain's record; empty if it is invalid or needs a message. */
  public Optional<DomainName> nameIn(DomainName current) {
    return dependsOnMessage() ? Optional.empty() : expandName(letter -> current.toString());
  }

  /** The name, if the text is one and holds no macro. */
  Optional<DomainName> plainName() {
    return plainName;
  }

  Optional<DomainName> expandName(Function<Character, String> values) {
    return plainName.isPresent() ? plainName : toName(expand(values));
  }

  String expand(Function<Character, String> values) {
    StringBuilder text = new StringBuilder(96);
    for (Part part : parts) {
      if (part instanceof Macro macro) {
        text.append(macro.transform(values.apply(macro.name())));
      } else {
        text.append(part instanceof Escape escape ? escape.text() : part.toString());
      }
    }
    return text.toString();
  }

  /** Section 7.3: an overlong name loses labels from the left. */
  private static Optional<DomainName> toName(String text) {
    int length = text.endsWith(".") ? text.length() - 1 : text.length();
    return DomainName.parse(
        length <= 253 ? text : text.substring(text.indexOf('.', length - 254) + 1));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof MacroString string && parts.equals(string.parts);
  }

  @Override
  public int hashCode() {
    return parts.hashCode();
  }

  @Override
  public String toString() {
    if (parts.size() == 1) {
      return parts.get(0).toString();
    }
    StringBuilder text = new StringBuilder();
    parts.forEach(text::append);
    return text.toString();
  }
}
