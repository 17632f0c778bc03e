package spfflattener.report;

import java.util.Optional;

/**
 * A failure or a hold.
 *
 * @param key stays the same while the trouble lasts, however the message varies
 */
public record Problem(Kind kind, String key, Optional<String> sender, String message) {
  public enum Kind {
    ERROR,
    HOLD
  }

  public static Problem error(String key, String message) {
    return new Problem(Kind.ERROR, key, Optional.empty(), message);
  }

  /** The message, after the sender that it concerns. */
  public String describe() {
    return sender.map(name -> "sender " + name + ": ").orElse("") + message;
  }

  public String label() {
    return kind == Kind.HOLD ? "held" : "error";
  }
}
