package spfflattener.api;

import static java.util.Objects.requireNonNull;

import java.util.Optional;

/**
 * One word of an SPF record: a mechanism or a modifier. {@code toString} prints it.
 *
 * <p>Every term is valid: constructors throw {@link IllegalArgumentException} for what RFC 7208
 * does not allow. A domain may hold macros, such as <code>%{i}._spf.example.com</code>. Apart from
 * those it is put in lower case, and it loses its final dot.
 */
public sealed interface Term {
  /** A term that can match a client (RFC 7208 section 5). */
  sealed interface Mechanism extends Term {
    /** {@return what a match gives} */
    Qualifier qualifier();
  }

  /**
   * {@code all}: matches every client.
   *
   * @param qualifier what a match gives
   */
  record All(Qualifier qualifier) implements Mechanism {
    /** Checks the parts. */
    public All {
      requireNonNull(qualifier, "qualifier");
    }

    @Override
    public String toString() {
      return Terms.print(this);
    }
  }

  /**
   * {@code ip4} or {@code ip6}: matches the clients in a network.
   *
   * @param qualifier what a match gives
   * @param network the network
   */
  record Ip(Qualifier qualifier, Network network) implements Mechanism {
    /** Checks the parts. */
    public Ip {
      requireNonNull(qualifier, "qualifier");
      requireNonNull(network, "network");
    }

    @Override
    public String toString() {
      return Terms.print(this);
    }
  }

  /**
   * {@code include}: matches the clients that another domain's record passes.
   *
   * @param qualifier what a match gives
   * @param domain the other domain
   */
  record Include(Qualifier qualifier, String domain) implements Mechanism {
    /** Checks the parts. */
    public Include {
      requireNonNull(qualifier, "qualifier");
      domain = Terms.normalised(domain);
    }

    @Override
    public String toString() {
      return Terms.print(this);
    }
  }

  /**
   * {@code a}: matches a host's addresses.
   *
   * @param qualifier what a match gives
   * @param domain the host; empty for the record's own domain
   * @param ip4Prefix the prefix length around each IPv4 address; 32 if none is written
   * @param ip6Prefix the same for IPv6; 128 if none is written
   */
  record A(Qualifier qualifier, Optional<String> domain, int ip4Prefix, int ip6Prefix)
      implements Mechanism {
    /** Checks the parts. */
    public A {
      requireNonNull(qualifier, "qualifier");
      domain = Terms.normalised(domain);
      Terms.checkPrefixes(ip4Prefix, ip6Prefix);
    }

    @Override
    public String toString() {
      return Terms.print(this);
    }
  }

  /**
   * {@code mx}: matches the addresses of a domain's mail hosts.
   *
   * @param qualifier what a match gives
   * @param domain the domain; empty for the record's own domain
   * @param ip4Prefix the prefix length around each IPv4 address; 32 if none is written
   * @param ip6Prefix the same for IPv6; 128 if none is written
   */
  record Mx(Qualifier qualifier, Optional<String> domain, int ip4Prefix, int ip6Prefix)
      implements Mechanism {
    /** Checks the parts. */
    public Mx {
      requireNonNull(qualifier, "qualifier");
      domain = Terms.normalised(domain);
      Terms.checkPrefixes(ip4Prefix, ip6Prefix);
    }

    @Override
    public String toString() {
      return Terms.print(this);
    }
  }

  /**
   * {@code ptr}: matches the clients whose confirmed reverse name lies in a domain.
   *
   * @param qualifier what a match gives
   * @param domain the domain; empty for the record's own domain
   */
  record Ptr(Qualifier qualifier, Optional<String> domain) implements Mechanism {
    /** Checks the parts. */
    public Ptr {
      requireNonNull(qualifier, "qualifier");
      domain = Terms.normalised(domain);
    }

    @Override
    public String toString() {
      return Terms.print(this);
    }
  }

  /**
   * {@code exists}: matches if a name has an A record.
   *
   * @param qualifier what a match gives
   * @param domain the name, usually with macros
   */
  record Exists(Qualifier qualifier, String domain) implements Mechanism {
    /** Checks the parts. */
    public Exists {
      requireNonNull(qualifier, "qualifier");
      domain = Terms.normalised(domain);
    }

    @Override
    public String toString() {
      return Terms.print(this);
    }
  }

  /**
   * {@code redirect=}: hands the check to another record if no mechanism matches.
   *
   * @param domain that record's domain
   */
  record Redirect(String domain) implements Term {
    /** Checks the parts. */
    public Redirect {
      domain = Terms.normalised(domain);
    }

    @Override
    public String toString() {
      return Terms.print(this);
    }
  }

  /**
   * {@code exp=}: names the TXT record that explains a fail.
   *
   * @param domain that record's name
   */
  record Exp(String domain) implements Term {
    /** Checks the parts. */
    public Exp {
      domain = Terms.normalised(domain);
    }

    @Override
    public String toString() {
      return Terms.print(this);
    }
  }

  /**
   * Any other {@code name=value}, which checks ignore.
   *
   * @param name the text before the equals sign
   * @param value the text after it
   */
  record UnknownModifier(String name, String value) implements Term {
    /** Checks the parts. */
    public UnknownModifier {
      value = Terms.modifierValue(name, value);
    }

    @Override
    public String toString() {
      return Terms.print(this);
    }
  }
}
