package spfflattener.report;

import java.util.List;
import java.util.function.Predicate;

/**
 * A whole run's outcome.
 *
 * @param errors trouble that is not one domain's: storage and mail
 * @param aborted whether the sums or the state could not be read or saved
 */
public record RunReport(
    Mode mode,
    List<DomainReport> domains,
    List<String> warnings,
    List<String> errors,
    boolean aborted,
    int mailsSent) {
  public boolean ok() {
    return errors.isEmpty() && domains.stream().allMatch(domain -> domain.problems().isEmpty());
  }

  public long count(Predicate<DomainReport> which) {
    return domains.stream().filter(which).count();
  }
}
