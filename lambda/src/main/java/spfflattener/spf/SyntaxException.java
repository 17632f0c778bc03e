package spfflattener.spf;

/** Text that the grammar of section 12 does not allow. */
public final class SyntaxException extends Exception {
  private static final long serialVersionUID = 1;
  private final String reason;

  SyntaxException(String reason) {
    super(reason);
    this.reason = reason;
  }

  @Override
  public String getMessage() {
    return reason;
  }
}
