package spfflattener.storage;

import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import spfflattener.dns.DomainName;
import spfflattener.report.mail.Letter;

/**
 * The document beside the sums.
 *
 * @param outbox reports that have not been sent yet
 * @param resumeAt the first domain that the last run did not reach
 */
record State(
    SortedMap<DomainName, DomainState> domains,
    List<Letter> outbox,
    Optional<DomainName> resumeAt) {
  static final int FORMAT = 1;
}
