package spfflattener.api;

import java.util.Locale;

/** The results of a check (RFC 7208 section 2.6). */
public enum Result {
  /** The domain authorises the client. */
  PASS,
  /** The domain says that the client is not authorised. */
  FAIL,
  /** The domain says that the client is probably not authorised. */
  SOFTFAIL,
  /** The domain says nothing about the client. */
  NEUTRAL,
  /** The domain has no SPF record, or there is no valid domain to check. */
  NONE,
  /** DNS failed or the check was cut short. A later check may succeed. */
  TEMPERROR,
  /** The domain's records are faulty, and its owner must mend them. */
  PERMERROR;

  /** {@return the result as headers write it, such as {@code softfail}} */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
