package spfflattener.dns;

import spfflattener.net.Family;

/** The record types that SPF consults, and those that tell where a record really stands. */
public enum RecordType {
  TXT,
  A,
  AAAA,
  MX,
  PTR,
  CNAME,
  NS,
  /** Type 99, which receivers no longer ask for (RFC 7208 section 3.1). */
  SPF;

  public static RecordType addressOf(Family family) {
    return family == Family.V4 ? A : AAAA;
  }
}
