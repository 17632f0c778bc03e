package spfflattener.report;

import java.util.Locale;

/** What a run did about a domain. */
public enum Action {
  UNCHANGED("up to date"),
  /** Advisory: a new domain, or a change that was published by hand or approved. */
  RECORDED("recorded in the sums"),
  /** Advisory or dry run: DNS does not say what the senders say. */
  CHANGED("changed, not published"),
  UPDATED("updated"),
  REPAIRED("repaired after an edit from outside"),
  REWRITTEN("rewritten unchanged"),
  /** A step of a rollout that changes nothing about who may send. */
  TIDIED("tidied"),
  SKIPPED("left alone"),
  /** The run was out of time. */
  DEFERRED("deferred to the next run");

  private final String phrase;

  Action(String phrase) {
    this.phrase = phrase;
  }

  public String phrase() {
    return phrase;
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Whether records were written that the owner hears of. */
  public boolean isNews() {
    return this == UPDATED || this == REPAIRED || this == REWRITTEN;
  }
}
