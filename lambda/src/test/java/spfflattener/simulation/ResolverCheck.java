package spfflattener.simulation;

import static spfflattener.simulation.Violation.require;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Instant;

/** Once the resolvers have lacked a chain for two runs and all TTLs, every run must say so. */
final class ResolverCheck {
  private ResolverCheck() {}

  /** The report is null unless a publishing run has given one. */
  static void check(Dossier domain, JsonNode report, boolean chains, Instant now) {
    if (chains || domain.disturbed || domain.waitsAnew) {
      domain.missed.clear();
      domain.waitsAnew &= report == null || report.get("records").isEmpty();
    } else if (report != null
        && !report.get("records").isEmpty()
        && report.get("recordChanges").isEmpty()) {
      require(
          domain.missed.isEmpty()
              || now.isBefore(domain.missed.get(0).plus(CachedRecords.TTL))
              || !report.get("errors").isEmpty(),
          "nobody is told that the resolvers lack the chain of %s",
          domain.name);
      domain.missed.add(now);
    }
  }
}
