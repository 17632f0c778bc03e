package spfflattener.flatten;

import spfflattener.spf.Directive;

/** A term that receivers must evaluate themselves, and why. */
public record LiveTerm(Directive directive, Cost cost, String reason) {
  /** The reason for an include that the owner has asked to keep live. */
  public static final String ASKED = "the config keeps it live";

  public boolean isAsked() {
    return reason.equals(ASKED);
  }
}
