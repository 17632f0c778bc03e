package spfflattener.spf;

/** What a directive gives when its mechanism matches. */
public enum Qualifier {
  PASS("", Result.PASS),
  FAIL("-", Result.FAIL),
  SOFTFAIL("~", Result.SOFTFAIL),
  NEUTRAL("?", Result.NEUTRAL);

  private final String prefix;
  private final Result result;

  Qualifier(String prefix, Result result) {
    this.prefix = prefix;
    this.result = result;
  }

  public String prefix() {
    return prefix;
  }

  public Result result() {
    return result;
  }
}
