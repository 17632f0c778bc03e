package spfflattener.api;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import spfflattener.spf.Directive;
import spfflattener.spf.MacroString;
import spfflattener.spf.Mechanism;
import spfflattener.spf.Modifier;
import spfflattener.spf.SpfParser;
import spfflattener.spf.SyntaxException;
import spfflattener.text.Printable;

/** Converts between exported terms and the engine's, which alone knows the grammar. */
final class Terms {
  private Terms() {}

  static Term exported(spfflattener.spf.Term term) {
    if (term instanceof Directive directive) {
      return exported(directive);
    }
    if (term instanceof Modifier.Redirect redirect) {
      return new Term.Redirect(redirect.target().toString());
    }
    if (term instanceof Modifier.Explanation explanation) {
      return new Term.Exp(explanation.target().toString());
    }
    Modifier.Unknown unknown = (Modifier.Unknown) term;
    return new Term.UnknownModifier(unknown.name(), unknown.value().toString());
  }

  static Term.Mechanism exported(Directive directive) {
    Qualifier qualifier = Qualifier.valueOf(directive.qualifier().name());
    Mechanism mechanism = directive.mechanism();
    if (mechanism instanceof Mechanism.Ip ip) {
      return new Term.Ip(qualifier, new Network(ip.network()));
    }
    if (!(mechanism instanceof Mechanism.Lookup lookup)) {
      return new Term.All(qualifier);
    }
    String domain = lookup.target().toString();
    if (lookup instanceof Mechanism.A a) {
      return new Term.A(qualifier, Optional.of(domain), a.prefixes().v4(), a.prefixes().v6());
    }
    if (lookup instanceof Mechanism.Mx mx) {
      return new Term.Mx(qualifier, Optional.of(domain), mx.prefixes().v4(), mx.prefixes().v6());
    }
    if (lookup instanceof Mechanism.Ptr) {
      return new Term.Ptr(qualifier, Optional.of(domain));
    }
    return lookup instanceof Mechanism.Include
        ? new Term.Include(qualifier, domain)
        : new Term.Exists(qualifier, domain);
  }

  static String print(Term term) {
    if (term instanceof Term.Mechanism mechanism) {
      var qualifier = spfflattener.spf.Qualifier.valueOf(mechanism.qualifier().name());
      return new Directive(qualifier, internal(mechanism)).toString();
    }
    if (term instanceof Term.Redirect redirect) {
      return new Modifier.Redirect(target(redirect.domain())).toString();
    }
    if (term instanceof Term.Exp exp) {
      return new Modifier.Explanation(target(exp.domain())).toString();
    }
    Term.UnknownModifier unknown = (Term.UnknownModifier) term;
    return unknown.name() + "=" + unknown.value();
  }

  private static Mechanism internal(Term.Mechanism mechanism) {
    if (mechanism instanceof Term.Ip ip) {
      return new Mechanism.Ip(ip.network().block());
    }
    if (mechanism instanceof Term.Include include) {
      return new Mechanism.Include(target(include.domain()));
    }
    if (mechanism instanceof Term.A a) {
      return new Mechanism.A(
          target(a.domain()), new Mechanism.Prefixes(a.ip4Prefix(), a.ip6Prefix()));
    }
    if (mechanism instanceof Term.Mx mx) {
      return new Mechanism.Mx(
          target(mx.domain()), new Mechanism.Prefixes(mx.ip4Prefix(), mx.ip6Prefix()));
    }
    if (mechanism instanceof Term.Ptr ptr) {
      return new Mechanism.Ptr(target(ptr.domain()));
    }
    return mechanism instanceof Term.Exists exists
        ? new Mechanism.Exists(target(exists.domain()))
        : new Mechanism.All();
  }

  static String normalised(String domain) {
    return target(domain).toString();
  }

  /** A written {@code %{d}} means the same as no domain. */
  static Optional<String> normalised(Optional<String> domain) {
    return Optional.of(target(domain))
        .filter(it -> !it.equals(MacroString.DOMAIN))
        .map(MacroString::toString);
  }

  static void checkPrefixes(int ip4, int ip6) {
    if (ip4 < 0 || ip4 > 32 || ip6 < 0 || ip6 > 128) {
      throw new IllegalArgumentException(
          "prefix lengths go from 0 to 32 and to 128, but these are " + ip4 + " and " + ip6);
    }
  }

  static String modifierValue(String name, String value) {
    String word = requireNonNull(name, "name") + "=" + requireNonNull(value, "value");
    try {
      if (SpfParser.parseTerm(word) instanceof Modifier.Unknown unknown
          && unknown.name().equals(name)) {
        return unknown.value().toString();
      }
    } catch (SyntaxException e) {
      throw new IllegalArgumentException(Printable.line(e.getMessage()), e);
    }
    throw new IllegalArgumentException(Printable.quoted(name) + " names no unknown modifier");
  }

  private static MacroString target(Optional<String> domain) {
    return domain.map(Terms::target).orElse(MacroString.DOMAIN);
  }

  private static MacroString target(String domain) {
    try {
      return MacroString.parseDomain(requireNonNull(domain, "domain"));
    } catch (SyntaxException e) {
      throw new IllegalArgumentException(Printable.quoted(domain) + ": " + e.reason(), e);
    }
  }
}
