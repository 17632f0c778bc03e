package spfflattener.storage;

import java.time.Instant;
import java.util.Map;
import spfflattener.flatten.SenderPolicy;

/** What is on file for a domain's senders, by their labels. */
public record SenderMemory(Map<String, Accepted> accepted, Map<String, Outage> outages) {
  public static final SenderMemory NONE = new SenderMemory(Map.of(), Map.of());

  /**
   * A sender's stored answers.
   *
   * @param good the last answer that passed the guards or was approved
   * @param serving what stands for the sender: more than the good answer while removals are held
   */
  public record Accepted(SenderPolicy good, SenderPolicy serving) {}

  /** A failure that has lasted since some time; if the name vanished, its return is suspect. */
  public record Outage(Instant since, boolean vanished) {}
}
