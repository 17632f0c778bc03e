package spfflattener.simulation;

import static spfflattener.simulation.Violation.require;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** The most that a run may write: what the senders say, less what the guards must hold. */
final class AllowedAddresses {
  private final Internet dns;
  private final Dossiers domains;

  AllowedAddresses(Internet dns, Dossiers domains) {
    this.dns = dns;
    this.domains = domains;
  }

  /** Before a run: reads what the senders say, and notes what the command approves. */
  void starting(Set<String> run, boolean approvesAll, Set<String> approves) {
    Set<String> ignored = domains.ignored();
    for (Dossier domain : domains.all()) {
      if (!domain.saidUnderPin.isEmpty()) {
        domain.carried.or(Bits.and(domain.saidUnderPin, dns.tree("include:" + domain.first).bits));
      }
      approves.forEach(id -> domain.approved.or(domain.held.getOrDefault(id, new BitSet())));
      for (Dossier.Sender it : domain.senders.values()) {
        it.tree = dns.new Tree(it.terms, ignored::contains);
        if (!it.tree.goneHosts.isEmpty() || it.tree.unknown) {
          domain.hostWasGone.add(it.terms);
        }
        if (run.contains(domain.name)
            && (approvesAll
                || approves.stream()
                    .anyMatch(
                        id ->
                            it.tree.bits.intersects(domain.held.getOrDefault(id, new BitSet()))))) {
          domain.approved.or(approvesAll ? it.tree.bits : new BitSet());
          it.goneHosts.clear();
        }
        if (it.live) {
          domain.askedLive.add(it.terms.substring("include:".length()));
        }
      }
    }
  }

  /** After a run: checks what it wrote, and returns what each domain was allowed. */
  Map<Dossier, BitSet> check(Map<Dossier, BitSet> written) {
    Map<Dossier, BitSet> allowed = new HashMap<>();
    for (Dossier domain : domains.all()) {
      allowed.put(domain, allowed(domain, allowed));
      BitSet unasked = Bits.minus(written.getOrDefault(domain, new BitSet()), allowed.get(domain));
      require(
          unasked.isEmpty(),
          "%s got what is held, or what no sender says: %s",
          domain.name,
          Bits.terms(unasked));
    }
    return allowed;
  }

  private BitSet allowed(Dossier domain, Map<Dossier, BitSet> others) {
    // Without its state, the program takes over whatever it finds.
    BitSet allowed = Bits.or(domain.carried, domain.forgetful ? domain.edits : new BitSet());
    if (domain.pinned != null) {
      allowed.or(dns.tree(domain.pinned).bits);
    }
    for (Dossier.Sender it : domain.senders.values()) {
      BitSet said = Bits.minus(it.tree.bits, Bits.minus(it.suspect(), domain.approved));
      // A managed sender is seen as it is about to be, and as it was before an edit.
      others.forEach((other, bits) -> said.or(it.tree.includes.contains(other.name) ? bits : said));
      said.or(Bits.and(domain.approved, dns.tree(it.terms).bits));
      domain.behindIncludes.or(it.live ? said : new BitSet());
      (domain.pinned == null ? allowed : domain.saidUnderPin).or(said);
    }
    domain.everAllowed.or(allowed);
    return Bits.or(allowed, domain.behindIncludes);
  }

  /** Once a chain is exact, only what it still has may be written without a sender saying it. */
  void published(Dossier domain, JsonNode report) {
    String first = report.at("/records/0/name").asText();
    if (first.equals(domain.first)
        && report.get("errors").valueStream().noneMatch(it -> it.get("sender").isNull())
        && !report.get("action").asText().equals("repaired")
        && !report.get("pending").asBoolean()) {
      domain.carried =
          Bits.or(
              dns.tree("include:spf0." + domain.name).bits,
              dns.tree("include:_s0." + domain.name).bits);
    }
    domain.forgetful = false;
  }
}
