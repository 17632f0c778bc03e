package spfflattener.anchor;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import spfflattener.budget.AnchorCost;
import spfflattener.chain.ChainNames;
import spfflattener.chain.Refusal;
import spfflattener.dns.Dns;
import spfflattener.dns.DomainName;
import spfflattener.flatten.Inventory;
import spfflattener.flatten.LookupCounter;
import spfflattener.flatten.Policy;
import spfflattener.spf.Directive;
import spfflattener.spf.Mechanism;
import spfflattener.spf.Published;
import spfflattener.spf.Qualifier;
import spfflattener.spf.RecordSource;
import spfflattener.spf.Result;
import spfflattener.spf.SpfRecord;
import spfflattener.spf.Verdict;
import spfflattener.verify.Loss;
import spfflattener.verify.Receivers;

/**
 * The records that could lead a domain to its chain, before one is chosen.
 *
 * @param present the domain's record today, if it has a valid one
 * @param candidates those that change the least first
 * @param cost what the costliest of them takes of the lookups
 * @param failure a lookup that failed beneath the terms that stay, which leaves that cost unknown
 * @param notes what the owner should know before switching
 */
public record AnchorDraft(
    ChainNames names,
    Optional<SpfRecord> present,
    List<SpfRecord> candidates,
    AnchorCost cost,
    Optional<String> failure,
    List<String> notes) {

  /**
   * What the chain stands for.
   *
   * @param terms the terms that it replaces, bound to the domain
   * @param policy whom its senders authorise today
   * @param others what another include passes, where that is known
   */
  public record Contents(
      Set<Directive> terms, Policy policy, Function<Directive, Optional<Copies.Found>> others) {}

  /** The one source of advice on an anchor, for {@code init}, {@code explain} and every run. */
  public static AnchorDraft of(ChainNames names, Contents contents, Dns dns, RecordSource records) {
    DomainName domain = names.domain();
    if (!(records.find(domain) instanceof Published.Present found)) {
      SpfRecord bare =
          SpfRecord.of(List.of(names.entry(), new Directive(Qualifier.FAIL, new Mechanism.All())));
      return new AnchorDraft(
          names, Optional.empty(), List.of(bare), AnchorCost.BARE, Optional.empty(), List.of());
    }
    SpfRecord present = found.record();
    Copies copies = Copies.in(present, domain, contents);
    Predicate<Directive> replaced =
        term -> contents.terms().contains(term.boundTo(domain)) || copies.needless().contains(term);
    List<Directive> deciding = present.deciding();
    boolean replacesRedirect =
        deciding.size() > present.directives().size()
            && replaced.test(deciding.get(deciding.size() - 1));
    boolean mayCross = !Inventory.of(present, domain, dns, records, it -> false).dependsOnMessage();
    List<SpfRecord> candidates =
        candidates(
            replacesRedirect ? Redirects.inlined(present, domain, records) : present,
            names.entry(),
            replaced,
            mayCross);
    LookupCounter counter = new LookupCounter(dns, records, names::contains);
    List<LookupCounter.Count> counts =
        candidates.stream().map(it -> counter.count(it, domain)).toList();
    return new AnchorDraft(
        names,
        Optional.of(present),
        candidates,
        counts.stream().map(AnchorCost::of).reduce(AnchorCost.BARE, AnchorCost::max),
        counts.stream().findFirst().flatMap(LookupCounter.Count::failure),
        copies.notes());
  }

  /** Of the candidates that change no result beside the given chain, the one with fewest errors. */
  public SpfRecord choose(Receivers receivers, List<String> texts) throws Refusal {
    if (present.isEmpty()) {
      return candidates.get(0);
    }
    if (failure.isPresent()) {
      throw new Refusal(failure.get() + ", so nobody knows what lies behind it");
    }
    DomainName domain = names.domain();
    Map<DomainName, Published> then = Receivers.chain(names, texts);
    then.put(domain, new Published.Present("", candidates.get(0)));
    Map<Receivers.Witness, Verdict> today = new LinkedHashMap<>();
    for (Receivers.Witness it : receivers.witnesses(domain, Map.of(), then)) {
      today.put(it, receivers.verdict(domain, Map.of(), it));
    }
    List<Loss> objections = new ArrayList<>();
    SpfRecord best = null;
    int fewest = Integer.MAX_VALUE;
    for (int i = 0; i < candidates.size() && fewest > 0; i++) {
      then.put(domain, new Published.Present("", candidates.get(i)));
      int permerrors = 0;
      for (Map.Entry<Receivers.Witness, Verdict> old : today.entrySet()) {
        Verdict now = receivers.verdict(domain, then, old.getKey());
        permerrors += now.result() == Result.PERMERROR ? 1 : 0;
        if (!isHarmless(old.getKey(), old.getValue(), now.result())) {
          objections.add(new Loss(Optional.empty(), old.getKey(), old.getValue(), now));
          permerrors = Integer.MAX_VALUE;
          break;
        }
      }
      best = permerrors < fewest ? candidates.get(i) : best;
      fewest = Math.min(fewest, permerrors);
    }
    if (best == null) {
      throw new Refusal(objections.get(0).toString());
    }
    return best;
  }

  /** A lookup that failed today may hide a pass, so a temperror is owed as much as one. */
  private static boolean isHarmless(Receivers.Witness witness, Verdict old, Result now) {
    if (old.result() == now || old.result() == Result.PERMERROR) {
      return true;
    }
    if (now == Result.PASS) {
      // The config may add senders, but never against a term that excludes them.
      return old.path().isEmpty()
          || !(old.path().get(0).term() instanceof Directive decided)
          || decided.mechanism() instanceof Mechanism.All;
    }
    return now == Result.PERMERROR
        && witness.isUnlucky()
        && !old.passes()
        && old.problem().isEmpty();
  }

  /**
   * The chain goes into a run of passing terms from which it replaces some, at each place in turn.
   * No other term moves. What it replaces in other runs goes too, or else stays.
   *
   * @param mayCross whether a sender may move past an exclusion. No witness shows that to be safe
   *     where terms depend on the message, so the chain then goes into the last run
   */
  private static List<SpfRecord> candidates(
      SpfRecord record, Directive entry, Predicate<Directive> replaced, boolean mayCross) {
    int all = record.indexOfAll();
    List<Directive> terms =
        record.directives().subList(0, Math.min(all + 1, record.directives().size()));
    List<Integer> places =
        IntStream.range(0, all).filter(i -> replaced.test(terms.get(i))).boxed().toList();
    Set<SpfRecord> candidates = new LinkedHashSet<>();
    IntPredicate endsRun = i -> !terms.get(i).passes();
    for (boolean everywhere : List.of(mayCross, false)) {
      for (int first : places.isEmpty() ? List.of(all) : places) {
        int from = IntStream.range(0, first).filter(endsRun).max().orElse(-1) + 1;
        int to = IntStream.range(first, all).filter(endsRun).min().orElse(all);
        if (!mayCross && places.stream().anyMatch(it -> it > to)) {
          continue;
        }
        List<Integer> kept = new ArrayList<>(IntStream.range(0, terms.size()).boxed().toList());
        kept.removeIf(i -> places.contains(i) && (everywhere || (i >= from && i < to)));
        for (int place :
            IntStream.concat(IntStream.of(first), IntStream.rangeClosed(from, to)).toArray()) {
          List<Directive> anchor = new ArrayList<>(kept.stream().map(terms::get).toList());
          anchor.add((int) kept.stream().filter(i -> i < place).count(), entry);
          candidates.add(new SpfRecord(anchor, record.modifiers()));
        }
      }
    }
    return List.copyOf(candidates);
  }
}
