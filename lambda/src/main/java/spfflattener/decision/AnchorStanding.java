package spfflattener.decision;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import spfflattener.anchor.Anchor;
import spfflattener.anchor.AnchorDraft;
import spfflattener.budget.AnchorCost;
import spfflattener.budget.Room;
import spfflattener.chain.ChainRecord;
import spfflattener.chain.Refusal;
import spfflattener.spf.Directive;
import spfflattener.spf.Limits;
import spfflattener.text.Printable;

/** What the chain must allow for the anchor, today and once it is mended or switched. */
final class AnchorStanding {
  /** The cost to allow for; then, for an anchor yet to be set, one to fall back on. */
  final List<AnchorCost> costs = new ArrayList<>();

  final List<Event> events = new ArrayList<>();

  /** Narrowed where the cost is not known, so that the chain does not grow meanwhile. */
  Room room;

  Optional<DomainState.GoodAnchor> lastGood;

  /** Why nothing can be fitted. */
  Optional<String> obstacle = Optional.empty();

  /** Why the anchor needs setting, if it does. */
  private Optional<String> finding = Optional.empty();

  private final Observation seen;
  private final int lookups;

  /** The chain in use costs the given lookups, or 0 if there is none. */
  AnchorStanding(Optional<DomainState.GoodAnchor> known, Observation seen, int lookups) {
    this.seen = seen;
    this.lookups = lookups;
    lastGood = known;
    room = seen.room();
    AnchorCost cost = known.map(DomainState.GoodAnchor::cost).orElse(AnchorCost.BARE);
    Anchor anchor = seen.anchor().anchor();
    if (anchor instanceof Anchor.Reaching reaching) {
      cost = reaching(reaching, cost);
      finding =
          Optional.of("the anchor leads to the former chain").filter(unused -> !seen.isSwitched());
    } else if (anchor instanceof Anchor.Direct direct) {
      cost = direct.cost();
    } else if (anchor instanceof Anchor.Unreadable unreadable) {
      uncounted(unreadable.finding(), true);
    } else if (anchor instanceof Anchor.Bypassing it
        && known.isPresent()
        && it.failure().isPresent()) {
      uncounted(it.failure().get(), false);
    } else if (anchor instanceof Anchor.Bypassing) {
      AnchorCost proposed = seen.anchor().draft().orElseThrow().cost().max(cost);
      costs.addAll(proposed.equals(cost) ? List.of() : List.of(proposed));
      finding = Optional.of("the anchor does not reach " + seen.names().at(0));
      lostOrNeeding(finding.get());
    } else if (anchor instanceof Anchor.Missing missing) {
      lostOrNeeding("the anchor is missing: " + missing.finding());
    } else {
      lostOrNeeding("the anchor is broken: " + ((Anchor.Faulty) anchor).finding());
      room = known.isEmpty() && lookups > 0 ? room.wishing(lookups) : room;
    }
    costs.add(cost);
  }

  private AnchorCost reaching(Anchor.Reaching anchor, AnchorCost known) {
    // A loop counts as ten lookups, which says nothing of what the anchor will cost once mended.
    boolean loops =
        anchor.fault().isPresent() && anchor.cost().own().lookups() >= Limits.MAX_LOOKUPS;
    AnchorCost atLeast = loops && lastGood.isPresent() ? known : anchor.cost().max(known);
    if (anchor.failure().isPresent()) {
      uncounted(anchor.failure().get(), false);
      return atLeast;
    }
    if (anchor.barrier().isPresent()) {
      lastGood.ifPresentOrElse(
          it -> lostOrNeeding(anchor.barrier().get()), () -> remark(anchor.barrier().get()));
      return atLeast;
    }
    boolean decayed =
        anchor.fault().isPresent()
            && lastGood.filter(it -> it.text().equals(anchor.text())).isPresent();
    AnchorCost cost = decayed ? atLeast : anchor.cost();
    anchor.fault().ifPresent(it -> remark("the anchor has a broken include: " + it));
    if (cost.entries() > anchor.chains().size()) {
      remark("the anchor includes the chain " + cost.entries() + " times; once is enough");
    }
    lastGood = Optional.of(new DomainState.GoodAnchor(anchor.text(), cost));
    return cost;
  }

  private void remark(String remark) {
    events.add(to -> to.anchor().remark(remark));
  }

  private void uncounted(String failure, boolean itself) {
    if (lastGood.isEmpty() && lookups == 0) {
      obstacle = Optional.of("the anchor's lookups cannot be counted: " + failure);
      return;
    }
    events.add(to -> to.anchor().uncounted(failure, itself));
    if (lastGood.isEmpty()) {
      room =
          new Room(
              Math.min(room.wished(), lookups), Math.min(room.firm(), lookups), Optional.empty());
    }
  }

  private void lostOrNeeding(String trouble) {
    lastGood.ifPresentOrElse(
        it -> events.add(to -> to.anchor().lost(trouble, it.text())),
        () -> finding = Optional.of(trouble));
  }

  /**
   * Its events, with the verified record to set beside the given chain if one is needed.
   *
   * @param ready whether the resolvers return that chain
   */
  List<Event> withAdvice(List<String> texts, boolean ready) {
    List<Event> all = new ArrayList<>(events);
    AnchorDraft draft = seen.anchor().draft().orElse(null);
    String why = finding.orElse(null);
    if (why == null || draft == null) {
      return all;
    }
    try {
      List<Directive> live = ChainRecord.liveIn(ChainRecord.readChain(texts, seen.names()));
      if (draft.cost().total(texts.size() + seen.terms().neededBy(live)) > Limits.MAX_LOOKUPS) {
        throw new Refusal(
            "the anchor's other terms cost "
                + Printable.count(draft.cost().own().lookups(), "lookup")
                + ", which leaves the chain too few: move them into the config");
      }
      String record = draft.choose(seen.check().receivers(), texts).toString();
      Event.Advice advice =
          new Event.Advice(seen.anchor().place(), record, ready && seen.anchor().othersServed());
      all.add(to -> to.anchor().advised(why, advice));
    } catch (Refusal e) {
      all.add(to -> to.anchor().notAdvised(why, e.getMessage()));
    }
    seen.wildcard().ifPresent(it -> all.add(to -> to.anchor().underWildcard(it)));
    draft.notes().forEach(note -> all.add(to -> to.anchor().remark(note)));
    return all;
  }
}
