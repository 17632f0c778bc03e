package spfflattener.spf;

/**
 * The processing limits of section 4.6.4.
 *
 * @param strict whether each mail host without an address is a void lookup too, as in pyspf
 */
public record Limits(int lookups, int voidLookups, boolean strict) {
  public static final int MAX_LOOKUPS = 10;
  public static final int MAX_VOID_LOOKUPS = 2;
  public static final int MAX_HOSTS = 10;

  public static final Limits RFC = new Limits(MAX_LOOKUPS, MAX_VOID_LOOKUPS);

  /** What a record means if receivers never stopped counting. */
  public static final Limits NONE = new Limits(Integer.MAX_VALUE, Integer.MAX_VALUE);

  public static final Limits STRICT = new Limits(MAX_LOOKUPS, MAX_VOID_LOOKUPS, true);

  public Limits(int lookups, int voidLookups) {
    this(lookups, voidLookups, false);
  }
}
