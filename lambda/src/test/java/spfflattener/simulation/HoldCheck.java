package spfflattener.simulation;

import static spfflattener.simulation.Violation.require;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.BitSet;

/** Follows the holds' ids, which must stay the same, and what the runs believed of each sender. */
final class HoldCheck {
  private final Internet dns;
  private final Dossiers domains;

  HoldCheck(Internet dns, Dossiers domains) {
    this.dns = dns;
    this.domains = domains;
  }

  /** Notes what each id stands for. */
  void shown(Dossier domain, JsonNode report) {
    for (JsonNode hold : report.get("holds")) {
      String sender = hold.get("sender").asText();
      Dossier.Sender asShown =
          new Dossier.Sender(
              sender.split(" ", 2)[0],
              sender.endsWith("a)") ? "a" : sender.endsWith("(mx)") ? "mx" : "txt");
      domain.held.put(hold.get("id").asText(), dns.tree(asShown.terms).bits);
    }
  }

  /**
   * After a run that may have stored something.
   *
   * @param report null if the run was killed or aborted
   * @param whole whether it published the domain's records and reported them
   */
  void learn(Dossier domain, JsonNode report, boolean whole, BitSet allowed) {
    domain.senders.forEach(
        (label, it) -> {
          JsonNode hold =
              report == null ? null : Dossier.problem(report, "holds", label).orElse(null);
          checkId(domain, label, it, hold);
          if (domain.pinned != null) {
            it.believed = null;
            it.goneHosts.clear();
          } else if (whole && Dossier.isInOrder(report, label) && !it.tree.broken) {
            it.believed = (BitSet) it.tree.bits.clone();
            it.goneHosts.clear();
            it.goneHosts.addAll(it.tree.goneHosts);
          } else if (it.believed != null && (!it.tree.broken || it.live)) {
            it.believed.and(it.tree.bits);
            it.goneHosts.removeIf(host -> !it.tree.goneHosts.contains(host) && hold == null);
          }
          domain.cameBack.or(Bits.and(it.tree.bits, Bits.minus(it.everSaid, it.lastSaid)));
          it.lastSaid = it.tree.bits;
          BitSet accepted = Bits.or(allowed, Bits.or(domain.approved, domain.saidUnderPin));
          it.everSaid.or(Bits.and(it.tree.bits, accepted));
          it.tree.bits.stream().forEach(domain.unsaidSince::remove);
        });
    domain.carried = Bits.or(domain.carried, allowed);
  }

  private void checkId(Dossier domain, String label, Dossier.Sender sender, JsonNode hold) {
    if (hold != null) {
      String id = hold.get("id").asText();
      boolean turned =
          shape(sender, hold).equals(sender.holdShape)
              && domains.names().stream().noneMatch(sender.tree.includes::contains);
      require(
          !turned || id.equals(sender.holdId),
          "the hold on %s has a new id for no new reason",
          label);
      sender.holdId = id;
    }
    sender.holdShape =
        hold == null || domain.hostWasGone.contains(sender.terms) ? null : shape(sender, hold);
  }

  /** A host's two families are held apart, and a fault hides part of a live include's answer. */
  private static String shape(Dossier.Sender sender, JsonNode hold) {
    return hold.get("sender").asText() + sender.tree.broken + sender.tree.shape;
  }
}
