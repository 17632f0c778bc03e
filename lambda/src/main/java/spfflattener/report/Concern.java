package spfflattener.report;

/**
 * Something that stands from run to run, and that the owner should hear of without being flooded.
 *
 * @param key stays the same while it lasts, however its message varies
 */
public record Concern(String key, Urgency urgency) {
  public enum Urgency {
    /** A failure, or a hold that waits for a person. */
    ALERT,
    /** A pin, or advice that is not published yet. */
    STANDING,
    /** Told once, without reminders and without word of its end. */
    ONCE
  }
}
