package spfflattener.flatten;

/**
 * What a term costs a receiver at worst, with everything beneath it.
 *
 * @param voids lookups that may find nothing
 * @param mayError whether it can end a check in permerror, hiding the terms after it
 */
public record Cost(int lookups, int voids, boolean mayError) {
  public static final Cost FREE = new Cost(0, 0, false);

  /** Counts stop here: a tree can fan out beyond any integer. */
  public static final int CEILING = 1_000_000;

  public Cost plus(Cost other) {
    return new Cost(
        Math.min(CEILING, lookups + other.lookups),
        Math.min(CEILING, voids + other.voids),
        mayError || other.mayError);
  }

  public Cost max(Cost other) {
    return new Cost(
        Math.max(lookups, other.lookups), Math.max(voids, other.voids), mayError || other.mayError);
  }
}
