package spfflattener.decision;

import spfflattener.trust.Approval;

/** What the owner asks of a domain. */
public sealed interface Command {
  /** Publish what the senders say, as far as the guards allow or the owner approves. */
  record Follow(Approval approval) implements Command {}

  /** Restore a policy of the history, and pin it. */
  record RollBack(int number) implements Command {}

  /** End the pin. */
  record Resume(Approval approval) implements Command {}

  default Approval approval() {
    return Approval.NONE;
  }

  /** Whether it sets or ends a pin, which it does whole or not at all. */
  default boolean movesPin() {
    return this instanceof RollBack || this instanceof Resume;
  }
}
