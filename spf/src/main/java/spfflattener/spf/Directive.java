package spfflattener.spf;

import spfflattener.dns.DomainName;

/** A mechanism with its qualifier. */
public record Directive(Qualifier qualifier, Mechanism mechanism) implements Term {
  public static Directive pass(Mechanism mechanism) {
    return new Directive(Qualifier.PASS, mechanism);
  }

  public static Directive include(DomainName name) {
    return pass(new Mechanism.Include(MacroString.of(name)));
  }

  /** The term with {@code %{d}} replaced by the domain of its record, where that can be written. */
  public Directive boundTo(DomainName domain) {
    return mechanism instanceof Mechanism.Lookup lookup && lookup.target().plainName().isEmpty()
        ? new Directive(
            qualifier, lookup.withTarget(lookup.target().bind(domain).orElse(lookup.target())))
        : this;
  }

  public boolean passes() {
    return qualifier == Qualifier.PASS;
  }

  @Override
  public String toString() {
    return qualifier.prefix() + mechanism;
  }
}
