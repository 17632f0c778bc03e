package spfflattener.run;

import java.util.List;
import java.util.Optional;
import spfflattener.dns.DomainName;
import spfflattener.report.Action;
import spfflattener.report.DomainReport;
import spfflattener.report.Problem;
import spfflattener.storage.DomainState;

/**
 * How a domain's run ends, and what is stored for it.
 *
 * @param records for the sums; empty leaves them as they are
 */
record Outcome(DomainReport report, DomainState state, Optional<List<String>> records) {
  static Outcome leftAlone(DomainName domain, DomainState state, List<Problem> problems) {
    return new Outcome(
        DomainReport.bare(domain, Action.SKIPPED, problems), state, Optional.empty());
  }

  static Outcome deferred(DomainName domain, DomainState state) {
    return new Outcome(
        DomainReport.bare(domain, Action.DEFERRED, List.of()), state, Optional.empty());
  }
}
