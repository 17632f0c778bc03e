package spfflattener.api;

import spfflattener.text.Printable;

/** A domain's records cannot be read exactly. The message is one line, and names the cause. */
public final class SpfException extends Exception {
  private static final long serialVersionUID = 1;

  /** Whether another try may succeed. */
  private final boolean temporary;

  SpfException(String message, boolean temporary) {
    super(Printable.line(message));
    this.temporary = temporary;
  }

  /**
   * {@return whether another try may succeed} It may after a DNS failure, the time limit or an
   * interruption. Otherwise a record is missing or faulty.
   */
  public boolean isTemporary() {
    return temporary;
  }
}
