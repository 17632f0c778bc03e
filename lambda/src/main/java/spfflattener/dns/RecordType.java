package spfflattener.dns;

import spfflattener.net.Family;

/** The record types that SPF consults. */
public enum RecordType {
  TXT,
  A,
  AAAA,
  MX,
  PTR;

  public static RecordType addressOf(Family family) {
    return family == Family.V4 ? A : AAAA;
  }
}
