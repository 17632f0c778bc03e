package spfflattener.trust;

import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import spfflattener.flatten.Inventory;
import spfflattener.flatten.Policy;

/** What a sender says in this run. */
public sealed interface SenderAnswer {
  /** Among the names, this key stands for the sender as a whole. */
  String WHOLE = "the sender";

  /** How each name of its tree answered. */
  Map<String, Inventory.Presence> names();

  /**
   * An answer that can be published.
   *
   * @param fault what is broken beneath an include that the config keeps live
   */
  record Answered(Reading reading, Map<String, Inventory.Presence> names, Optional<String> fault)
      implements SenderAnswer {}

  record Failed(String reason, Map<String, Inventory.Presence> names) implements SenderAnswer {}

  default Optional<Answered> answered() {
    return this instanceof Answered it ? Optional.of(it) : Optional.empty();
  }

  /** Whom those of the senders authorise that answer. */
  static Policy policyOf(Stream<SenderAnswer> answers) {
    return Policy.ofSenders(
        answers.flatMap(it -> it.answered().stream()).map(it -> it.reading().policy()).toList());
  }
}
