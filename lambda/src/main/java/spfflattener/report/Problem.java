package spfflattener.report;

import java.time.Instant;
import java.util.Optional;

/**
 * A failure or a hold.
 *
 * @param id what approves a hold
 * @param until when a hold ends by itself, if it does
 */
public record Problem(
    Kind kind,
    Optional<String> sender,
    String message,
    Optional<String> id,
    Optional<Instant> until) {
  public enum Kind {
    ERROR,
    HOLD
  }

  /** Whether it lasts until a person or the outside world does something. */
  public boolean needsAttention() {
    return until.isEmpty();
  }

  /** The message, after the sender that it concerns. */
  public String describe() {
    return sender.map(name -> "sender " + name + ": ").orElse("") + message;
  }

  public String label() {
    return kind == Kind.HOLD ? "held" : "error";
  }
}
