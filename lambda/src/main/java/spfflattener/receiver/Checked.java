package spfflattener.receiver;

import java.util.Optional;
import spfflattener.spf.Query;
import spfflattener.spf.Result;
import spfflattener.spf.Verdict;
import spfflattener.spf.Wording;

/**
 * A verdict with what it was about.
 *
 * @param record the domain's own record, if it has one
 * @param remark why the result is not simply that record's
 */
public record Checked(
    Envelope envelope,
    Query query,
    Verdict verdict,
    Optional<String> record,
    Optional<String> remark) {
  public Result result() {
    return verdict.result();
  }

  /** Sanitizing keeps to printable ASCII with single spaces. */
  public Wording wording(boolean sanitize) {
    return new Wording(query, verdict, envelope.isHelo(), remark, sanitize);
  }
}
