package spfflattener.spf;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import spfflattener.net.Family;
import spfflattener.net.Network;

/** The grammar of section 12. */
public final class SpfParser {
  private static final Pattern MODIFIER =
      Pattern.compile("([A-Za-z][A-Za-z0-9_.-]*+)=(.*)", Pattern.DOTALL);
  private static final Pattern PREFIXES =
      Pattern.compile("(?:/(0|[1-9][0-9]?))?(?://(0|[1-9][0-9]{0,2}))?\\z");

  private SpfParser() {}

  public static SpfRecord parse(String text) throws SyntaxException {
    return recordOf(parseTerms(text));
  }

  /** A record's terms in their written order. An error tells where its term starts. */
  public static List<Term> parseTerms(String text) throws SyntaxException {
    if (!SpfRecord.isSpf(text)) {
      throw new SyntaxException("an SPF record starts with " + SpfRecord.VERSION);
    }
    List<Term> terms = new ArrayList<>();
    List<Class<?>> once = new ArrayList<>();
    int offset = SpfRecord.VERSION.length();
    for (String word : text.substring(offset).split(" ", -1)) {
      if (!word.isEmpty()) {
        Term term = parseTerm(word, offset);
        if (term instanceof Modifier.Redirect || term instanceof Modifier.Explanation) {
          if (once.contains(term.getClass())) {
            throw new SyntaxException(word, offset, "this modifier may appear only once");
          }
          once.add(term.getClass());
        }
        terms.add(term);
      }
      offset += word.length() + 1;
    }
    return terms;
  }

  public static SpfRecord recordOf(List<Term> terms) {
    List<Directive> directives = new ArrayList<>();
    List<Modifier> modifiers = new ArrayList<>();
    for (Term term : terms) {
      if (term instanceof Directive directive) {
        directives.add(directive);
      } else if (term instanceof Modifier modifier) {
        modifiers.add(modifier);
      }
    }
    return new SpfRecord(directives, modifiers);
  }

  public static Term parseTerm(String word) throws SyntaxException {
    return parseTerm(word, 0);
  }

  private static Term parseTerm(String word, int offset) throws SyntaxException {
    try {
      Matcher modifier = word.indexOf('=') < 0 ? null : MODIFIER.matcher(word);
      return modifier != null && modifier.matches()
          ? modifier(modifier.group(1), modifier.group(2))
          : directive(word);
    } catch (SyntaxException e) {
      throw new SyntaxException(word, offset, e.getMessage());
    }
  }

  private static Modifier modifier(String name, String value) throws SyntaxException {
    return switch (name.toLowerCase(Locale.ROOT)) {
      case "redirect" -> new Modifier.Redirect(MacroString.parseDomain(value));
      case "exp" -> new Modifier.Explanation(MacroString.parseDomain(value));
      default -> new Modifier.Unknown(name, MacroString.parseValue(value));
    };
  }

  private static Directive directive(String word) throws SyntaxException {
    // Nearly every term of a flattened record is of this form.
    if (word.startsWith("ip4:")) {
      return Directive.pass(ip(Family.V4, word.substring(4)));
    }
    Qualifier written =
        switch (word.isEmpty() ? ' ' : word.charAt(0)) {
          case '+' -> Qualifier.PASS;
          case '-' -> Qualifier.FAIL;
          case '~' -> Qualifier.SOFTFAIL;
          case '?' -> Qualifier.NEUTRAL;
          default -> null;
        };
    int start = written == null ? 0 : 1;
    int end = start;
    while (end < word.length() && word.charAt(end) != ':' && word.charAt(end) != '/') {
      end++;
    }
    Mechanism mechanism =
        mechanism(word.substring(start, end).toLowerCase(Locale.ROOT), word.substring(end));
    return new Directive(written == null ? Qualifier.PASS : written, mechanism);
  }

  private static Mechanism mechanism(String name, String rest) throws SyntaxException {
    return switch (name) {
      case "ip4" -> ip(Family.V4, argument(rest));
      case "ip6" -> ip(Family.V6, argument(rest));
      case "include" -> new Mechanism.Include(MacroString.parseDomain(argument(rest)));
      case "exists" -> new Mechanism.Exists(MacroString.parseDomain(argument(rest)));
      case "ptr" -> new Mechanism.Ptr(optionalDomain(rest));
      case "a" -> host(rest, Mechanism.A::new);
      case "mx" -> host(rest, Mechanism.Mx::new);
      case "all" -> {
        if (!rest.isEmpty()) {
          throw new SyntaxException("all takes no argument");
        }
        yield new Mechanism.All();
      }
      default -> throw new SyntaxException("unknown mechanism");
    };
  }

  private static String argument(String rest) throws SyntaxException {
    if (!rest.startsWith(":")) {
      throw new SyntaxException("a colon and a value, or a valid prefix length, must follow");
    }
    return rest.substring(1);
  }

  private static MacroString optionalDomain(String rest) throws SyntaxException {
    return rest.isEmpty() ? MacroString.DOMAIN : MacroString.parseDomain(argument(rest));
  }

  private static Mechanism ip(Family family, String text) throws SyntaxException {
    Network network = Network.parse(text).orElse(null);
    if (network == null || network.family() != family) {
      throw new SyntaxException("not an " + family.label() + " network");
    }
    return new Mechanism.Ip(network);
  }

  private static Mechanism host(
      String rest, BiFunction<MacroString, Mechanism.Prefixes, Mechanism> kind)
      throws SyntaxException {
    if (rest.indexOf('/') < 0) {
      return kind.apply(optionalDomain(rest), Mechanism.Prefixes.HOST);
    }
    MatchResult lengths = PREFIXES.matcher(rest).results().findFirst().orElseThrow();
    int v4 = lengths.group(1) == null ? 32 : Integer.parseInt(lengths.group(1));
    int v6 = lengths.group(2) == null ? 128 : Integer.parseInt(lengths.group(2));
    if (v4 > 32 || v6 > 128) {
      throw new SyntaxException("the prefix length is too long");
    }
    return kind.apply(
        optionalDomain(rest.substring(0, lengths.start())), new Mechanism.Prefixes(v4, v6));
  }
}
