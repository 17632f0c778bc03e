package spfflattener.spf;

/** The processing limits of section 4.6.4. */
public record Limits(int lookups, int voidLookups) {
  public static final int MAX_LOOKUPS = 10;
  public static final int MAX_VOID_LOOKUPS = 2;
  public static final int MAX_HOSTS = 10;

  public static final Limits RFC = new Limits(MAX_LOOKUPS, MAX_VOID_LOOKUPS);

  /** What a record means if receivers never stopped counting. */
  public static final Limits NONE = new Limits(Integer.MAX_VALUE, Integer.MAX_VALUE);
}
