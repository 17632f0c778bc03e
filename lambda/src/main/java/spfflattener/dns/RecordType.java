package spfflattener.dns;

import spfflattener.net.Family;

/** The record types that SPF consults, and the two that tell where a record really stands. */
public enum RecordType {
  TXT,
  A,
  AAAA,
  MX,
  PTR,
  CNAME,
  NS;

  public static RecordType addressOf(Family family) {
    return family == Family.V4 ? A : AAAA;
  }
}
