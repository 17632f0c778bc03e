package spfflattener.spf;

/** Text that the grammar of section 12 does not allow. */
public final class SyntaxException extends Exception {
  private static final long serialVersionUID = 1;
  private final String message;
  private final String reason;
  private final int offset;

  SyntaxException(String reason) {
    this.message = reason;
    this.reason = reason;
    this.offset = 0;
  }

  SyntaxException(String term, int offset, String reason) {
    this.message = RecordText.quoted(term) + ": " + reason;
    this.reason = reason;
    this.offset = offset;
  }

  /** Where the faulty term starts in its record. */
  public int offset() {
    return offset;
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
