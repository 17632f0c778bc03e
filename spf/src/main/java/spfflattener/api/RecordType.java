package spfflattener.api;

/** The types of DNS record that SPF asks for. Each is named as in DNS. */
public enum RecordType {
  /** Answered with {@link Answer.Texts}. */
  TXT,
  /** Answered with {@link Answer.Addresses}. */
  A,
  /** Answered with {@link Answer.Addresses}. */
  AAAA,
  /** Answered with {@link Answer.Names}. */
  MX,
  /** Answered with {@link Answer.Names}. */
  PTR
}
