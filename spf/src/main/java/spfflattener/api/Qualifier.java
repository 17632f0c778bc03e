package spfflattener.api;

/** What a mechanism gives when it matches (RFC 7208 section 4.6.2). */
public enum Qualifier {
  /** Written as {@code +}, or left out. */
  PASS,
  /** Written as {@code -}. */
  FAIL,
  /** Written as {@code ~}. */
  SOFTFAIL,
  /** Written as {@code ?}. */
  NEUTRAL
}
