package spfflattener.spf;

import spfflattener.net.Address;
import spfflattener.net.Family;
import spfflattener.net.Network;

/** The mechanisms of section 5. {@code toString} prints them. */
public sealed interface Mechanism {
  /** Section 5.1. */
  record All() implements Mechanism {
    @Override
    public String toString() {
      return "all";
    }
  }

  /** Section 5.6: {@code ip4} and {@code ip6}. */
  record Ip(Network network) implements Mechanism {
    @Override
    public String toString() {
      return (network.family() == Family.V4 ? "ip4:" : "ip6:") + network;
    }
  }

  /** A mechanism that costs a DNS lookup. An omitted target is {@link MacroString#DOMAIN}. */
  sealed interface Lookup extends Mechanism {
    MacroString target();

    Lookup withTarget(MacroString target);

    /** Whether what it matches depends on the message, so that no address list can replace it. */
    default boolean dependsOnMessage() {
      return this instanceof Exists || this instanceof Ptr || target().dependsOnMessage();
    }
  }

  /** Section 5.2. */
  record Include(MacroString target) implements Lookup {
    @Override
    public Lookup withTarget(MacroString other) {
      return new Include(other);
    }

    @Override
    public String toString() {
      return "include:" + target;
    }
  }

  /** Section 5.3. */
  record A(MacroString target, Prefixes prefixes) implements Lookup {
    @Override
    public Lookup withTarget(MacroString other) {
      return new A(other, prefixes);
    }

    @Override
    public String toString() {
      return "a" + optional(target) + prefixes;
    }
  }

  /** Section 5.4. */
  record Mx(MacroString target, Prefixes prefixes) implements Lookup {
    @Override
    public Lookup withTarget(MacroString other) {
      return new Mx(other, prefixes);
    }

    @Override
    public String toString() {
      return "mx" + optional(target) + prefixes;
    }
  }

  /** Section 5.5. */
  record Ptr(MacroString target) implements Lookup {
    @Override
    public Lookup withTarget(MacroString other) {
      return new Ptr(other);
    }

    @Override
    public String toString() {
      return "ptr" + optional(target);
    }
  }

  /** Section 5.7. */
  record Exists(MacroString target) implements Lookup {
    @Override
    public Lookup withTarget(MacroString other) {
      return new Exists(other);
    }

    @Override
    public String toString() {
      return "exists:" + target;
    }
  }

  /** The two prefix lengths of {@code a} and {@code mx}. */
  record Prefixes(int v4, int v6) {
    public static final Prefixes HOST = new Prefixes(32, 128);

    public Network around(Address address) {
      return new Network(address, address.family() == Family.V4 ? v4 : v6);
    }

    @Override
    public String toString() {
      return (v4 == 32 ? "" : "/" + v4) + (v6 == 128 ? "" : "//" + v6);
    }
  }

  private static String optional(MacroString target) {
    return target.equals(MacroString.DOMAIN) ? "" : ":" + target;
  }
}
