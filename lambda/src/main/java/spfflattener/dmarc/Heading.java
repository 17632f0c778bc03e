package spfflattener.dmarc;

import java.time.Instant;
import java.util.Optional;
import spfflattener.dns.DomainName;

/**
 * What a report says of itself.
 *
 * @param reporter the organisation, or else its address; in lower case
 * @param domain the one whose DMARC policy was applied
 */
public record Heading(
    String reporter, String id, Optional<Period> period, Optional<DomainName> domain) {
  public record Period(Instant begin, Instant end) {}

  /** Equal for two copies of one report. */
  public String key() {
    return reporter + "\n" + (id.isEmpty() ? period + " " + domain : id);
  }
}
