package spfflattener.simulation;

import java.time.Instant;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/**
 * What one receiver says of one domain before and after a batch of writes, and which limits cover
 * the difference. Make it before the caches learn of the batch, and ask it afterwards.
 */
final class Comparison {
  /**
   * What is compared.
   *
   * @param reached the domains to whose chains its anchor leads
   * @param horizon its cache holds nothing that was superseded before this
   */
  record View(Dossier domain, Set<Dossier> reached, Receiver receiver, Instant horizon) {}

  private final Internet dns;
  private final CachedRecords caches;
  private final Dossiers domains;
  private final Dossier domain;
  private final Set<Dossier> reached;
  private final Receiver receiver;
  private final Instant horizon;

  /** The first record of the chain that is written. */
  private final String first;

  private final List<Receiver.Path> earlier;
  private final int oldCost;
  private final boolean pastTen;
  private final Map<String, Internet.Spf> formerAnchors;
  private final BitSet earlierWithFormerAnchors;

  Comparison(Internet dns, CachedRecords caches, Dossiers domains, View view, String first) {
    this.dns = dns;
    this.caches = caches;
    this.domains = domains;
    this.first = first;

    domain = view.domain();
    reached = view.reached();
    receiver = view.receiver();
    horizon = view.horizon();
    earlier = check(since(horizon));
    oldCost = caches.lookups(first, dns);
    pastTen = !domain.owns(first) && caches.lookups(domain.name, dns) - 1 > 10;
    formerAnchors = domains.formerAnchors(dns);
    earlierWithFormerAnchors =
        formerAnchors.isEmpty() ? receiver.passes(earlier) : passesWithFormerAnchors(horizon);
  }

  private Function<String, List<Internet.Spf>> since(Instant oldest) {
    return name -> caches.since(oldest, name, dns);
  }

  private List<Receiver.Path> check(Function<String, List<Internet.Spf>> versions) {
    return receiver.check(versions.apply(domain.name).get(0), dns, versions);
  }

  private BitSet passesWithFormerAnchors(Instant oldest) {
    return receiver.passes(
        check(
            name ->
                formerAnchors.containsKey(name)
                    ? List.of(formerAnchors.get(name))
                    : caches.since(oldest, name, dns)));
  }

  /** The newest horizon also stands for receivers without a cache. */
  List<Loss> losses(Instant now) {
    List<Loss> losses = new ArrayList<>();
    for (Instant oldest :
        horizon.isBefore(now) ? List.of(horizon) : List.of(Instant.MAX, horizon)) {
      List<Receiver.Path> paths = check(since(oldest));
      BitSet lost = Bits.minus(receiver.passes(earlier), receiver.passes(paths));
      if (!lost.isEmpty() && !domain.leadsToItsChain(dns)) {
        // Its senders authorise nothing until the anchor leads to their chain.
        lost.and(dns.tree("include:" + domain.name).bits);
      }
      if (!lost.isEmpty()) {
        losses.addAll(new Difference(oldest, lost, paths).byLimit(now));
      }
    }
    return losses;
  }

  /** The addresses that one cache loses. Each limit in turn takes those that it covers. */
  private final class Difference {
    private final Instant oldest;
    private final boolean cached;
    private final BitSet lost;
    private final List<Receiver.Path> losing;
    private final BitSet revoked;

    Difference(Instant oldest, BitSet lost, List<Receiver.Path> paths) {
      this.oldest = oldest;
      this.lost = lost;
      cached = !oldest.equals(Instant.MAX);
      losing = paths.stream().filter(it -> !Bits.minus(lost, it.passed()).isEmpty()).toList();
      revoked = Bits.minus(caches.everIn(first, dns), dns.tree("include:" + first).bits);
    }

    List<Loss> byLimit(Instant now) {
      return List.of(
          take(afterAnEdit(now), Limit.EDIT),
          take(afterAWrongClock(now), Limit.CLOCK),
          take(byASpoiltRecord(), Limit.EDIT),
          take(ofABrokenNeighbour(), Limit.NEIGHBOUR),
          take(behindAnUnservedNeighbour(), Limit.NEIGHBOUR),
          take(byAFormerAnchor(), Limit.FORMER_ANCHOR),
          take(byAnotherChain(), Limit.ANOTHER_CHAIN),
          take(revokedByANeighbour(), Limit.ANOTHER_CHAIN),
          take(byMovingTerms(), Limit.MOVING_TERMS),
          take(behindAnOldError(), Limit.OLD_ERROR),
          take(lost, null));
    }

    private Loss take(BitSet covered, Limit limit) {
      BitSet bits = Bits.and(lost, covered);
      lost.andNot(bits);
      return new Loss(domain, receiver, bits, limit, domains.owner(first), cached, this::story);
    }

    private BitSet allIf(boolean condition) {
      return condition ? lost : new BitSet();
    }

    private boolean endsIn(Receiver.End end) {
      return losing.stream().allMatch(it -> it.end() == end);
    }

    /** Once an edit is repaired, only caches still hold it. */
    private BitSet afterAnEdit(Instant now) {
      return allIf(
          reached.stream()
              .anyMatch(it -> it.edited || (cached && now.isBefore(it.editCachedUntil))));
    }

    private BitSet afterAWrongClock(Instant now) {
      return allIf(cached && reached.stream().anyMatch(it -> now.isBefore(it.wrongClockUntil)));
    }

    /** An edited record that was merely unlinked stays in caches for a TTL after it is replaced. */
    private BitSet byASpoiltRecord() {
      return receiver.passes(check(name -> caches.unspoiltSince(oldest, name, dns)));
    }

    private BitSet ofABrokenNeighbour() {
      if (domain.owns(first)) {
        return new BitSet();
      }
      boolean mending =
          (pastTen || earlier.stream().anyMatch(it -> it.end() == Receiver.End.LOOKUPS))
              && caches.lookups(first, dns) < oldCost;
      if (mending || (cached && pastTen) || (!domains.served && domain.unfinished)) {
        return lost;
      }
      boolean broken = losing.stream().noneMatch(it -> it.end() == Receiver.End.NOT);
      return broken ? revoked : new BitSet();
    }

    /** If the resolvers lack the chains, one whose last write is in doubt is broken to others. */
    private BitSet behindAnUnservedNeighbour() {
      BitSet behind = new BitSet();
      for (Dossier other : domains.all()) {
        if (!domains.served && other.unfinished && domain.askedLive.contains(other.name)) {
          behind.or(dns.tree("include:" + other.name).bits);
        }
      }
      return behind;
    }

    /** What the write would not cost if the anchors were as they last worked. */
    private BitSet byAFormerAnchor() {
      if (formerAnchors.isEmpty()) {
        return new BitSet();
      }
      BitSet lostAnyway = Bits.minus(earlierWithFormerAnchors, passesWithFormerAnchors(oldest));
      if (!domain.owns(first) && formerAnchors.containsKey(domain.name)) {
        return Bits.minus(lost, lostAnyway);
      }
      // The domain's own anchor stands, but a revoked address now lies behind another that fails.
      return endsIn(Receiver.End.FAULT)
              && losing.stream()
                  .allMatch(it -> !it.at().isEmpty() && formerAnchors.containsKey(it.at().get(0)))
          ? Bits.minus(revoked, lostAnyway)
          : new BitSet();
    }

    /** What passes if only the written domain's records are cached. */
    private BitSet byAnotherChain() {
      Dossier owner = domains.owner(first);
      return receiver.passes(
          check(name -> caches.since(owner.owns(name) ? oldest : Instant.MAX, name, dns)));
    }

    /** It is still owed only if the domain's own chain has yet to take it over. */
    private BitSet revokedByANeighbour() {
      return Bits.and(allIf(!domain.owns(first) && endsIn(Receiver.End.NOT)), revoked);
    }

    private BitSet byMovingTerms() {
      return allIf(cached && caches.hasEarlyTerms(first) && endsIn(Receiver.End.VOIDS));
    }

    /**
     * What has left the chain, and is lost only on ways that end in an error, as some did before.
     */
    private BitSet behindAnOldError() {
      boolean erred = earlier.stream().anyMatch(it -> it.end() != Receiver.End.NOT);
      return losing.stream()
          .filter(it -> it.end() == Receiver.End.NOT)
          .map(Receiver.Path::passed)
          .reduce(Bits.and(allIf(cached && erred), revoked), Bits::and);
    }

    private String story() {
      return (cached ? "caches since " + oldest : "receivers")
          + ", "
          + receiver
          + " "
          + losing.stream().map(it -> it.end() + " at " + it.at()).toList();
    }
  }
}
