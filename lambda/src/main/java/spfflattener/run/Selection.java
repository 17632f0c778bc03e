package spfflattener.run;

import java.util.List;
import java.util.Map;
import spfflattener.chain.Gate;
import spfflattener.flatten.SenderPolicy;
import spfflattener.report.Problem;
import spfflattener.storage.SenderMemory;

/**
 * What stands for each of a domain's senders in this run: its new answer, or an earlier one.
 *
 * @param complete false if some sender has neither, so that the domain must be left alone
 * @param unflattenedLookups what the senders would cost in the anchor
 */
record Selection(
    Map<String, SenderPolicy> senders,
    List<Gate.Reference> references,
    SenderMemory memory,
    List<Problem> problems,
    List<String> warnings,
    boolean complete,
    int unflattenedLookups) {
  /** The label of addresses in the records that no known sender accounts for. */
  static final String INHERITED = "(previous records)";
}
