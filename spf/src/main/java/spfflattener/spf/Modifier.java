package spfflattener.spf;

/** The modifiers of section 6. */
public sealed interface Modifier extends Term {
  record Redirect(MacroString target) implements Modifier {
    @Override
    public String toString() {
      return "redirect=" + target;
    }
  }

  record Explanation(MacroString target) implements Modifier {
    @Override
    public String toString() {
      return "exp=" + target;
    }
  }

  record Unknown(String name, MacroString value) implements Modifier {
    @Override
    public String toString() {
      return name + "=" + value;
    }
  }
}
