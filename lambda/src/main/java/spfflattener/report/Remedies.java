package spfflattener.report;

import spfflattener.dns.DomainName;

/** Words that a run and {@code init} share. */
public final class Remedies {
  private Remedies() {}

  /** Where a domain's anchor stands. */
  public static String place(DomainName domain, DomainName place) {
    return place.equals(domain)
        ? domain.toString()
        : place
            + " ("
            + domain
            + " is a CNAME to it, and can hold no record of its own; other names may share it)";
  }

  public static String wildcard(DomainName domain, DomainName parent, DomainName first) {
    return domain
        + " exists only through the wildcard *."
        + parent
        + " (or one above it). Publishing "
        + first
        + " would take all its records away, its SPF and MX too (RFC 4592). First give "
        + domain
        + " records of its own, copies of the wildcard's; or set \"chain_names\" to names that do"
        + " not lie beneath it";
  }
}
