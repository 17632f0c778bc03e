package spfflattener.config;

import java.util.List;
import java.util.Locale;
import spfflattener.dns.DomainName;
import spfflattener.net.Family;
import spfflattener.net.Network;
import spfflattener.spf.Directive;
import spfflattener.spf.MacroString;
import spfflattener.spf.Mechanism;
import spfflattener.spf.Qualifier;
import spfflattener.spf.SpfRecord;
import spfflattener.spf.SyntaxException;
import spfflattener.text.Printable;

/** One entry under a sending domain. The name is a domain-spec, or a network for {@code ip}. */
public record Sender(String name, Type type) {
  public enum Type {
    TXT,
    A,
    AAAA,
    MX,
    INCLUDE,
    IP;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** Reads a name as people type or paste it. */
  public static Sender parse(String typed, Type type) {
    String name =
        typed
            .strip()
            .replaceFirst(
                type == Type.IP
                    ? "(?i)^\\+?ip[46]:\\s*"
                    : "(?i)^\\+?(include:|redirect=|a:|mx:)\\s*",
                "");
    if (type == Type.IP) {
      Network network =
          Network.parse(name).orElseThrow(() -> invalid(typed, "is not an address or a network"));
      // Receivers take an IPv4-mapped client for IPv4, so an ip6 term would never match it.
      return new Sender(network.unmapped().toString(), type);
    }
    if (!name.contains("%")) {
      String hint =
          Network.parse(name.replaceFirst("(?i)^ip[46]:", "")).isPresent()
              ? "is an address: give it the type \"ip\""
              : NOT_A_NAME;
      name = DomainName.typed(name).orElseThrow(() -> invalid(typed, hint)).toString();
    }
    try {
      MacroString spec = MacroString.parseDomain(name);
      if (spec.dependsOnMessage() && (type == Type.A || type == Type.AAAA)) {
        throw invalid(
            typed, "holds a macro other than %{d}, which the types a and aaaa cannot take");
      }
      return new Sender(spec.toString(), type);
    } catch (SyntaxException e) {
      throw invalid(typed, "is not a valid sender: " + e.getMessage());
    }
  }

  static final String NOT_A_NAME =
      "is not a domain name (if it holds an \u00df or a final sigma, write its xn-- form)";

  private static IllegalArgumentException invalid(String name, String problem) {
    return new IllegalArgumentException(Printable.quoted(name) + " " + problem);
  }

  /** The name in reports and in stored state. */
  public String label() {
    return type == Type.TXT ? name : name + " (" + type.label() + ")";
  }

  /** The sender with {@code %{d}} replaced by the sending domain, where that can be written. */
  public Sender boundTo(DomainName domain) {
    return name.indexOf('%') < 0
        ? this
        : target().bind(domain).map(bound -> new Sender(bound.toString(), type)).orElse(this);
  }

  /** The term that this sender would be in the anchor. */
  public Directive directive() {
    return Directive.pass(
        switch (type) {
          case TXT, INCLUDE -> new Mechanism.Include(target());
          case A, AAAA -> new Mechanism.A(target(), Mechanism.Prefixes.HOST);
          case MX -> new Mechanism.Mx(target(), Mechanism.Prefixes.HOST);
          case IP -> new Mechanism.Ip(Network.parse(name).orElseThrow());
        });
  }

  /** A record that passes exactly what this sender authorises. */
  public SpfRecord record() {
    if (type != Type.A && type != Type.AAAA) {
      return SpfRecord.of(List.of(directive()));
    }
    Family other = type == Type.A ? Family.V6 : Family.V4;
    return SpfRecord.of(
        List.of(new Directive(Qualifier.FAIL, new Mechanism.Ip(other.everything())), directive()));
  }

  private MacroString target() {
    try {
      return MacroString.parseDomain(name);
    } catch (SyntaxException e) {
      throw invalid(name, "is not a valid sender: " + e.getMessage());
    }
  }
}
