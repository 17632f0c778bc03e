package spfflattener.simulation;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** After a run: each address that its writes lost, and that is still owed, needs a stated limit. */
final class LossCheck {
  private final Internet dns;
  private final CachedRecords caches;
  private final Dossiers domains;
  private final Tally tally;

  LossCheck(Internet dns, CachedRecords caches, Dossiers domains, Tally tally) {
    this.dns = dns;
    this.caches = caches;
    this.domains = domains;
    this.tally = tally;
  }

  /** The writers are the domains whose records the run has written. */
  void check(Loss loss, Set<Dossier> writers, Map<String, JsonNode> reports) {
    BitSet lost = Bits.and(loss.bits(), new OwedAddresses(dns, domains, reports).by(loss.domain()));
    JsonNode writer = loss.inCaches() == null ? null : reports.get(loss.inCaches().name);
    Limit limit =
        loss.limit() == null && writer != null && writer.has("unprotectedFor")
            ? Limit.UNPROTECTED
            : loss.limit();
    if (limit == null && wasPastTenBeforeAWriteFailed(loss.domain(), writers, reports)) {
      limit = Limit.NEIGHBOUR;
    }
    if (limit == null && madeRoom(loss.domain(), lost, reports.get(loss.domain().name))) {
      limit = Limit.NO_ROOM;
    }
    if (!lost.isEmpty() && limit == null) {
      throw new Violation(
          "%s loses %s: %s%s"
              .formatted(
                  loss.domain().name,
                  Bits.terms(lost),
                  loss.story().get(),
                  caches.describe(lost.nextSetBit(0))));
    } else if (!lost.isEmpty()) {
      tally.count(limit);
    }
  }

  /** Whether the addresses stood in for a broken include, and a warning names each. */
  private static boolean madeRoom(Dossier domain, BitSet lost, JsonNode report) {
    Set<String> words =
        report == null
            ? Set.of()
            : Set.copyOf(List.of(report.get("warnings").toString().split("[ ,\"]", -1)));
    return lost.stream()
        .allMatch(
            bit ->
                words.contains(Bits.term(bit).replaceFirst("ip[46]:", ""))
                    && domain.senders.values().stream()
                        .anyMatch(it -> it.live && it.tree.broken && it.tree.bits.get(bit)));
  }

  /** The failed write of a domain that it includes may have mended it unnoticed. */
  private boolean wasPastTenBeforeAWriteFailed(
      Dossier domain, Set<Dossier> writers, Map<String, JsonNode> reports) {
    Set<String> includes = dns.tree("include:" + domain.name).includes;
    return reports.containsKey(domain.name)
        && reports.get(domain.name).at("/lookups/before").asInt() > 10
        && writers.stream()
            .filter(it -> includes.contains(it.first) && reports.containsKey(it.name))
            .anyMatch(it -> it != domain && reports.get(it.name).get("records").isEmpty());
  }
}
