package spfflattener.chain;

/** The program cannot be sure of a correct result for a domain, and leaves it alone. */
public final class Refusal extends Exception {
  private static final long serialVersionUID = 1;
  private final String reason;

  public Refusal(String reason) {
    super(reason, null, false, false);
    this.reason = reason;
  }

  @Override
  public String getMessage() {
    return reason;
  }
}
