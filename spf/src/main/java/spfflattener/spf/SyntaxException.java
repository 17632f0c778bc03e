package spfflattener.spf;

/** Text that the grammar of section 12 does not allow. */
public final class SyntaxException extends Exception {
  private static final long serialVersionUID = 1;
  private final String message;
  private final String reason;

  SyntaxException(String reason) {
    this.message = reason;
    this.reason = reason;
  }

  SyntaxException(String quotedTerm, String reason) {
    this.message = quotedTerm + ": " + reason;
    this.reason = reason;
  }

  /** What is wrong, without the term. */
  public String reason() {
    return reason;
  }

  @Override
  public String getMessage() {
    return message;
  }
}
