package spfflattener.spf;

import java.util.Locale;

/** The results of RFC 7208 section 2.6. */
public enum Result {
  PASS,
  FAIL,
  SOFTFAIL,
  NEUTRAL,
  PERMERROR,
  TEMPERROR,
  NONE;

  private final String label = name().toLowerCase(Locale.ROOT);

  public String label() {
    return label;
  }
}
