package spfflattener.simulation;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.BitSet;
import java.util.Map;

/** The least that must go on passing, by DNS and the JSON of one run. */
final class OwedAddresses {
  private final Internet dns;
  private final Dossiers domains;
  private final Map<String, JsonNode> reports;

  OwedAddresses(Internet dns, Dossiers domains, Map<String, JsonNode> reports) {
    this.dns = dns;
    this.domains = domains;
    this.reports = reports;
  }

  /** What the domain's chain and the other terms of its anchor owe. */
  BitSet by(Dossier domain) {
    return Bits.or(
        byChain(domain), within(dns.new Tree("include:" + domain.name, domain::owns), domain));
  }

  /** What the domain's chain must not lose: what its senders say, or said before their trouble. */
  private BitSet byChain(Dossier domain) {
    if (domain.pinned != null) {
      return within(dns.tree(domain.pinned), domain);
    }
    BitSet owed = new BitSet();
    domain.senders.forEach(
        (label, it) -> {
          BitSet said = within(dns.new Tree(it.terms, domains.ignored()::contains), domain);
          BitSet believed = it.believed == null ? new BitSet() : it.believed;
          boolean managed = domains.names().stream().anyMatch(it.tree.includes::contains);
          owed.or(
              Dossier.isInOrder(reports.get(domain.name), label)
                  ? said
                  : it.tree.broken && !it.live && !managed ? believed : Bits.and(believed, said));
        });
    return owed;
  }

  /** Of another managed chain, only what that one owes. */
  private BitSet within(Internet.Tree tree, Dossier domain) {
    BitSet owed = (BitSet) tree.bits.clone();
    for (Dossier other : domains.all()) {
      if (other != domain && tree.includes.contains(other.name)) {
        BitSet chain = dns.tree("include:" + other.name).bits;
        owed.andNot(Bits.minus(chain, by(other)));
      }
    }
    return owed;
  }
}
