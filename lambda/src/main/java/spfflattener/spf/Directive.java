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

  public boolean passes() {
    return qualifier == Qualifier.PASS;
  }

  @Override
  public String toString() {
    return qualifier.prefix() + mechanism;
  }
}
