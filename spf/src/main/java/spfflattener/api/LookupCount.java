package spfflattener.api;

import spfflattener.flatten.Cost;
import spfflattener.spf.Limits;
import spfflattener.text.Printable;

/** What a record costs a receiver at worst: when no term matches (RFC 7208 section 4.6.4). */
public final class LookupCount {
  private final Cost cost;

  LookupCount(Cost cost) {
    this.cost = cost;
  }

  /** {@return the lookups, those in includes and redirects too} Receivers allow 10. */
  public int lookups() {
    return cost.lookups();
  }

  /**
   * {@return the lookups that may find nothing} Receivers allow 2. One that depends on the client
   * counts, such as {@code ptr}, or {@code a} for a host that has no IPv6 address.
   */
  public int voidLookups() {
    return cost.voids();
  }

  /**
   * {@return whether every include could be followed} One whose name depends on the message cannot,
   * and its record may add to the counts.
   */
  public boolean isComplete() {
    return !cost.mayError();
  }

  /** {@return the counts in words, such as {@code 3 of 10 lookups, 0 of 2 void}} */
  @Override
  public String toString() {
    return (isComplete() ? "" : "at least ")
        + lookups()
        + " of "
        + Printable.count(Limits.MAX_LOOKUPS, "lookup")
        + ", "
        + voidLookups()
        + " of "
        + Limits.MAX_VOID_LOOKUPS
        + " void";
  }
}
