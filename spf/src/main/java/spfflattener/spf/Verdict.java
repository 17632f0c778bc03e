package spfflattener.spf;

import java.util.List;
import java.util.Optional;
import spfflattener.dns.DomainName;

/**
 * The outcome of a check.
 *
 * @param path the terms that led to the result, outermost first; empty if none matched
 * @param explanation the domain's own words for a fail
 * @param problem the cause of an error, or of "none"
 */
public record Verdict(
    Result result, List<Hop> path, Optional<String> explanation, Optional<String> problem) {
  /** A term, and the domain whose record holds it. */
  public record Hop(DomainName domain, Term term) {}

  public boolean passes() {
    return result == Result.PASS;
  }
}
