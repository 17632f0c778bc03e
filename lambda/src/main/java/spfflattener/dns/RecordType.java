package spfflattener.dns;

import spfflattener.net.Family;

/** The record types that SPF consults, and the one that tells where a record really stands. */
public enum RecordType {
  TXT,
  A,
  AAAA,
  MX,
  PTR,
  CNAME;

  public static RecordType addressOf(Family family) {
    return family == Family.V4 ? A : AAAA;
  }
}
