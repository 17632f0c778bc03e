package spfflattener.decision;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import spfflattener.budget.Allowance;
import spfflattener.budget.AnchorCost;
import spfflattener.budget.Budget;
import spfflattener.budget.BudgetFindings;
import spfflattener.budget.Fit;
import spfflattener.budget.LiveTerms;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainRecord;
import spfflattener.chain.Refusal;
import spfflattener.flatten.Policy;
import spfflattener.flatten.SenderPolicy;
import spfflattener.net.AddressSet;
import spfflattener.net.Network;
import spfflattener.spf.Directive;
import spfflattener.trust.Baseline;
import spfflattener.verify.Loss;

/**
 * Fits the senders into a chain that passes the check of the whole domain. It gives up, in this
 * order: live terms that do harm, old addresses that are only kept, and senders' changes.
 *
 * @param today the chain to compare with
 * @param ours whether that chain, or in advisory mode the sums, come from this program
 * @param allowances the one to aim for; then, for an anchor yet to be set, one to fall back on
 */
record Fitting(
    Observation seen,
    ChainNames names,
    List<ChainRecord> today,
    boolean ours,
    List<Allowance> allowances) {

  static Fitting of(Situation situation, ChainView chain) {
    Observation seen = situation.seen();
    AnchorStanding anchor = situation.anchor();
    Observation.Settings given = seen.settings();
    SortedMap<Integer, String> blocked = chain.published().blocked(chain.owned());
    Function<AnchorCost, Allowance> beside =
        it -> new Allowance(it, given.maxLookups(), anchor.room, given.maxRecordBytes(), blocked);
    Baseline baseline = situation.chains().baseline();
    boolean ours = seen.isAdvisory() ? baseline.managed() : baseline.ours() || chain.isOurs();
    List<Allowance> allowances = anchor.costs.stream().map(beside).toList();
    return new Fitting(seen, chain.names(), chain.start().records(), ours, allowances);
  }

  /** Leaves out as few changes as it can, so that one sender's does not stop the others'. */
  Fitted fit(Senders senders) throws Refusal {
    try {
      return withoutHarmfulTerms(senders);
    } catch (Refusal whole) {
      List<String> changed = changed(senders);
      Map<String, String> leftOut = new HashMap<>();
      changed.forEach(label -> leftOut.put(label, whole.getMessage()));
      boolean fits = obstacle(senders.leavingOut(leftOut)).isEmpty();
      for (String label : changed) {
        leftOut.remove(label);
        Optional<String> obstacle = obstacle(senders.leavingOut(leftOut));
        if (obstacle.isPresent() && fits) {
          leftOut.put(label, obstacle.get());
        }
        fits |= obstacle.isEmpty();
      }
      return withoutHarmfulTerms(senders.leavingOut(leftOut));
    }
  }

  /** The senders whose change could be left out, the one that has grown least first. */
  private List<String> changed(Senders senders) {
    Function<Sender, SenderPolicy> old = it -> it.lastGood(senders.trust());
    ToDoubleFunction<Sender> growth =
        it ->
            BudgetFindings.weight(names, it.file().serving(), allowance())
                - BudgetFindings.weight(names, old.apply(it), allowance());
    return senders.all().stream()
        .filter(it -> ours && it.seen().isPresent() && senders.mayLeaveOut(it))
        .filter(it -> !old.apply(it).policy().meansSameAs(it.file().serving().policy()))
        .sorted(Comparator.comparingDouble(growth))
        .map(Sender::label)
        .toList();
  }

  private Optional<String> obstacle(Senders senders) {
    try {
      withoutHarmfulTerms(senders);
      return Optional.empty();
    } catch (Refusal e) {
      return Optional.of(e.getMessage());
    }
  }

  /** A harmful term that is published stays only if nothing can take its place. */
  private Fitted withoutHarmfulTerms(Senders senders) throws Refusal {
    if (senders.isPinned()) {
      senders.refuseSuspectTerms(ChainRecord.policyOf(today));
    }
    Senders best = senders;
    Senders least = senders;
    for (Directive term : suspects(senders.live())) {
      String harm = harm(term, best.policy()).orElse(null);
      if (harm == null) {
        continue;
      }
      List<Sender> having = senders.all().stream().filter(it -> it.has(term)).toList();
      UnaryOperator<Sender> drop =
          it -> it.has(term) ? it.without(term, harm, senders.trust()) : it;
      LiveTerms.Facts facts = seen.terms().of(term);
      boolean replaceable =
          (facts.behind().isEmpty() && !facts.unknown())
              || having.stream().anyMatch(it -> it.file().good().flattenable());
      boolean published = ChainRecord.liveIn(today).contains(term);
      if (!published && (senders.isPinned() || !having.stream().allMatch(senders::mayLeaveOut))) {
        throw new Refusal(harm);
      }
      best = replaceable || !published ? best.each(drop) : best;
      least = published ? least : least.each(drop);
    }
    try {
      return keepingWhatFits(senders.isPinned() ? senders : best);
    } catch (Refusal e) {
      return keepingWhatFits(least);
    }
  }

  /** The broken terms, and the last one if receivers may run out of lookups there. */
  List<Directive> suspects(List<Directive> wanted) {
    LiveTerms terms = seen.terms();
    List<Directive> live = terms.ordered(wanted, true);
    Optional<Directive> costliest =
        live.stream()
            .filter(it -> !terms.isBroken(it) && terms.lookups(it) > 1)
            .filter(it -> terms.lookups(today) > allowance().lookupsInTransit())
            .filter(ChainRecord.liveIn(today)::contains)
            .reduce((earlier, later) -> later);
    return Stream.concat(costliest.stream(), live.stream().filter(terms::isBroken)).toList();
  }

  /** Why a live term must not stand in the chain: it hides other mail, or passes none itself. */
  Optional<String> harm(Directive term, Policy policy) {
    LiveTerms.Facts facts = seen.terms().of(term);
    String fault =
        facts.fault().orElse("it costs " + facts.cost().lookups() + " lookups, more than is left");
    // After a lookup that failed, whom a published term passes is unknown.
    boolean unknown = facts.unknown() && ChainRecord.liveIn(today).contains(term);
    if (facts.fault().isPresent() && facts.behind().isEmpty() && !unknown) {
      return Optional.of(fault);
    }
    Policy ordered = new Policy(policy.addresses(), seen.terms().ordered(policy.live(), true));
    List<ChainRecord> chain =
        Budget.tightest(names, ordered, allowance()).map(Fit::records).orElse(List.of());
    // Behind another broken term, what this one hides would not show.
    return Stream.of(chain, without(it -> !it.equals(term) && seen.terms().isBroken(it), chain))
        .distinct()
        .flatMap(with -> seen.check().loss(names, without(term::equals, with), with).stream())
        .map(loss -> loss.describe("without it, and with it"))
        .map(loss -> fault + ". In the chain, " + term + " hides other terms: " + loss)
        .findFirst();
  }

  private static List<ChainRecord> without(Predicate<Directive> terms, List<ChainRecord> chain) {
    return chain.stream().map(it -> it.without(terms)).toList();
  }

  /** What the senders say now goes first. Old addresses stay as far as they fit. */
  private Fitted keepingWhatFits(Senders senders) throws Refusal {
    try {
      return new Fitted(senders, budget(senders), this, Policy.EMPTY);
    } catch (Refusal e) {
      Policy old = senders.policy().minus(senders.each(it -> it.keeping(Policy.EMPTY)).policy());
      List<Network> networks = senders.byWorth(old.addresses());
      Fitted best = null;
      for (int least = 0, most = old.isEmpty() ? -1 : networks.size(); least <= most; ) {
        int count = (least + most) / 2;
        Policy kept = new Policy(AddressSet.of(networks.subList(0, count)), List.of());
        Senders fewer = senders.each(it -> it.keeping(kept));
        try {
          best = new Fitted(fewer, budget(fewer), this, old.minus(kept));
          least = count + 1;
        } catch (Refusal tooMany) {
          most = count - 1;
        }
      }
      if (best == null) {
        throw e;
      }
      return best;
    }
  }

  /** The first way to fit that loses no mail. */
  Budget budget(Senders senders) throws Refusal {
    Map<String, SenderPolicy> serving = senders.serving();
    List<Loss> losses = new ArrayList<>();
    for (Allowance each : allowances) {
      List<ChainRecord> published = ours && each.equals(allowance()) ? today : List.of();
      Optional<Budget> found =
          Budget.options(names, serving.values(), each, seen.terms(), published)
              .filter(it -> !loss(it).map(losses::add).isPresent())
              .findFirst();
      if (found.isPresent()) {
        return asPublishedIfNoBetter(found.get());
      }
    }
    throw new Refusal(
        losses.isEmpty()
            ? BudgetFindings.whyNot(names, serving, allowance(), seen.terms())
            : "the chain would lose mail: " + losses.get(0));
  }

  /** Past ten lookups, new addresses must also stand where receivers get to them. */
  private Optional<Loss> loss(Budget budget) {
    Policy added =
        budget.isPastTen()
            ? budget.policy().minus(seen.terms().expanded(ChainRecord.policyOf(today)))
            : Policy.EMPTY;
    return seen.check().loss(names, today, budget.fit().records(), added.addresses());
  }

  /** Packing tighter is not worth a rollout if it still does not fit, and saves nobody's mail. */
  private Budget asPublishedIfNoBetter(Budget budget) {
    Fit published = new Fit(budget.policy(), today, budget.fit().size());
    return budget.isPastTen()
            && ChainRecord.policyOf(today).equals(budget.policy())
            && seen.check().loss(names, budget.fit().records(), today).isEmpty()
        ? new Budget(published, budget.allowance(), budget.terms(), true)
        : budget;
  }

  private Allowance allowance() {
    return allowances.get(allowances.size() - 1);
  }
}
