package spfflattener.report;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import spfflattener.dns.DomainName;

/**
 * One domain's outcome.
 *
 * @param plan empty if the domain was left alone
 * @param pinned the policy of the history that a rollback holds in place
 */
public record DomainReport(
    DomainName domain,
    Action action,
    Optional<Plan> plan,
    List<String> warnings,
    List<Problem> problems,
    OptionalInt pinned) {
  public static DomainReport bare(DomainName domain, Action action, List<Problem> problems) {
    return new DomainReport(
        domain, action, Optional.empty(), List.of(), problems, OptionalInt.empty());
  }

  public boolean has(Problem.Kind kind) {
    return problems.stream().anyMatch(problem -> problem.kind() == kind);
  }

  /** Trouble outranks what was done in spite of it. */
  public String status() {
    return has(Problem.Kind.ERROR) ? "failed" : has(Problem.Kind.HOLD) ? "held" : action.label();
  }

  /**
   * The action in words. A domain in trouble is not "up to date" just because nothing was written.
   */
  String phrase() {
    return action == Action.UNCHANGED && (!problems.isEmpty() || pinned.isPresent())
        ? "records unchanged"
        : action.phrase();
  }

  /** Whether the authorised addresses or live terms differ from before. */
  public boolean changed() {
    return plan.isPresent() && plan.get().changed();
  }

  public DomainReport withWarning(String warning) {
    return new DomainReport(
        domain,
        action,
        plan,
        Stream.concat(warnings.stream(), Stream.of(warning)).toList(),
        problems,
        pinned);
  }

  /** The same domain after its plan could not be carried out. */
  public DomainReport abandoned(Action instead, List<Problem> more) {
    return new DomainReport(
        domain,
        instead,
        Optional.empty(),
        warnings,
        Stream.concat(problems.stream(), more.stream()).toList(),
        pinned);
  }
}
