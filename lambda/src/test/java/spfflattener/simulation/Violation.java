package spfflattener.simulation;

/** What must never happen. */
final class Violation extends Error {
  private static final long serialVersionUID = 1;

  Violation(String message) {
    super(message);
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  static void require(boolean condition, String otherwise, Object... values) {
    if (!condition) {
      throw new Violation(otherwise.formatted(values));
    }
  }
}
