package spfflattener.simulation;

import static spfflattener.simulation.Violation.require;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Instant;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** A run that reports no trouble must have left none. */
final class InOrderCheck {
  private final Internet dns;
  private final Dossiers domains;
  private final Supplier<Instant> clock;
  private final Tally tally;

  InOrderCheck(Internet dns, Dossiers domains, Supplier<Instant> clock, Tally tally) {
    this.dns = dns;
    this.domains = domains;
    this.clock = clock;
    this.tally = tally;
  }

  void check(Dossier domain, JsonNode report) {
    boolean calm = report.get("errors").isEmpty() && report.get("holds").isEmpty();
    if (!calm || domain.pinned != null || report.get("pending").asBoolean()) {
      return;
    }
    tally.count("reports without trouble");
    Internet.Tree own =
        dns
        .new Tree(
            "include:" + domain.name,
            name -> domain.owns(name) || (domains.has(name) && !name.equals(domain.name)));
    Set<String> ignored = domains.ignored();
    BitSet said = new BitSet();
    BitSet wanted = (BitSet) own.bits.clone();
    for (Dossier.Sender it : domain.senders.values()) {
      Internet.Tree tree = dns.new Tree(it.terms, ignored::contains);
      said.or(it.live ? dns.tree(it.terms).bits : tree.bits);
      wanted.or(tree.broken || (it.live && dns.tree(it.terms).broken) ? new BitSet() : tree.bits);
    }
    if (domains.leadsToADisturbedOne(domain, dns)) {
      tally.count("reports unchecked for an included domain");
      return;
    }
    checkNothingStaysTooLong(domain, said);
    if (own.includes.contains(domain.first)) {
      Receiver.ALL.forEach(it -> checkAllPass(domain, it, wanted, report));
    }
  }

  private void checkNothingStaysTooLong(Dossier domain, BitSet said) {
    // Receivers follow an ignored include beneath a live term, but the chain does not keep it.
    BitSet stale =
        Bits.minus(dns.new Tree("include:" + domain.first, domains.ignored()::contains).bits, said);
    domain.unsaidSince.keySet().removeIf(bit -> !stale.get(bit));
    // An address that has come back before may be noted as gone only after a pause in the runs.
    Instant spare = clock.get().minus(domains.holdTime().dividedBy(12));
    for (int bit : Bits.and(stale, domain.cameBack).stream().toArray()) {
      if (domain.unsaidSince.getOrDefault(bit, spare).isBefore(spare)) {
        domain.unsaidSince.put(bit, clock.get());
        domain.cameBack.clear(bit);
      }
    }
    stale.stream()
        .forEach(
            bit ->
                require(
                    domain
                        .unsaidSince
                        .computeIfAbsent(bit, unused -> clock.get())
                        .plus(domains.holdTime().multipliedBy(7).dividedBy(6))
                        .plusSeconds(900)
                        .isAfter(clock.get()),
                    "%s keeps %s for too long",
                    domain.name,
                    Bits.term(bit)));
  }

  private void checkAllPass(Dossier domain, Receiver receiver, BitSet wanted, JsonNode report) {
    Receiver.Path path = receiver.check(dns.spf(domain.name), dns);
    BitSet missing = Bits.minus(Bits.and(wanted, receiver.clients()), path.passed());
    Limit limit =
        path.end() == Receiver.End.VOIDS
            ? Limit.VOIDS
            : (endsInABrokenTerm(path) && path.at().stream().noneMatch(domain::owns))
                    || (!missing.isEmpty() && failsWithoutTheChain(domain, receiver, missing))
                ? Limit.ANCHOR
                : null;
    require(
        missing.isEmpty() || limit != null,
        "%s is said to be in order, but %s fails: %s %s at %s",
        domain.name,
        Bits.terms(missing),
        receiver,
        path.end(),
        path.at());
    if (!missing.isEmpty()) {
      tally.count(limit);
    }
    require(
        path.end() != Receiver.End.NOT
            || (path.lookups() <= report.at("/lookups/after").asInt()
                && path.lookups() <= domains.maxLookups()),
        "%s takes %d lookups",
        domain.name,
        path.lookups());
  }

  /** In a term that loops, the lookups may run out before receivers come round. */
  private boolean endsInABrokenTerm(Receiver.Path path) {
    return path.end() == Receiver.End.FAULT
        || (path.end() == Receiver.End.LOOKUPS
            && path.at().stream().anyMatch(it -> dns.tree("include:" + it).broken));
  }

  /** Whether only the anchor names the addresses, and a broken term of its own hides them too. */
  private boolean failsWithoutTheChain(Dossier domain, Receiver receiver, BitSet addresses) {
    Internet.Spf empty = new Internet.Spf("v=spf1 -all", List.of(), null, false);
    Receiver.Path path =
        receiver
            .check(
                dns.spf(domain.name),
                dns,
                name -> List.of(name.equals(domain.first) ? empty : dns.spf(name)))
            .get(0);
    return path.end() == Receiver.End.FAULT
        && !addresses.intersects(Bits.or(path.passed(), dns.tree("include:" + domain.first).bits));
  }
}
