package spfflattener.init;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import spfflattener.anchor.AnchorDraft;
import spfflattener.anchor.Redirects;
import spfflattener.budget.Allowance;
import spfflattener.budget.AnchorCost;
import spfflattener.budget.Budget;
import spfflattener.budget.Fit;
import spfflattener.budget.LiveTerms;
import spfflattener.budget.Packer;
import spfflattener.budget.Room;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainRecord;
import spfflattener.chain.Refusal;
import spfflattener.config.Sender;
import spfflattener.dns.DomainName;
import spfflattener.dns.Probes;
import spfflattener.flatten.Caps;
import spfflattener.flatten.LookupCounter;
import spfflattener.flatten.Policy;
import spfflattener.flatten.SenderPolicy;
import spfflattener.lint.Code;
import spfflattener.lint.Finding;
import spfflattener.lint.Lint;
import spfflattener.lint.Linter;
import spfflattener.observe.Advice;
import spfflattener.observe.Resolution;
import spfflattener.report.Remedies;
import spfflattener.spf.Directive;
import spfflattener.spf.Limits;
import spfflattener.spf.Mechanism;
import spfflattener.spf.Published;
import spfflattener.spf.SpfRecord;
import spfflattener.trust.SenderAnswer;

/**
 * Divides a record into senders and an anchor. Only one unbroken run of passing terms moves into
 * the chain: among those, and only those, order does not matter. The anchor is then a run's own
 * advice.
 */
public final class Migrator {
  /** The domain's own a and mx stay in the anchor if they can, to follow its changes at once. */
  private static final List<Entries.Effort> EFFORTS =
      List.of(
          new Entries.Effort(false, false),
          new Entries.Effort(true, false),
          new Entries.Effort(true, true));

  private final DomainName domain;
  private final Resolution resolution;
  private final Linter linter;
  private final Lint lint;

  public Migrator(DomainName domain, Resolution resolution) {
    this(domain, resolution, new Linter(resolution.dns()));
  }

  Migrator(DomainName domain, Resolution resolution, Linter linter) {
    this.domain = domain;
    this.resolution = resolution;
    this.linter = linter;
    this.lint = linter.lint(domain);
  }

  /** The findings on the present record. */
  public Lint lint() {
    return lint;
  }

  public static Published.Present presentRecord(DomainName domain, Resolution resolution)
      throws Refusal {
    resolution.prefetchAnchor(domain);
    Published published = resolution.records().find(domain);
    if (published instanceof Published.Present present) {
      return present;
    }
    throw new Refusal(published.describe(domain));
  }

  /** The includes named stay in the anchor as they are. */
  public Migration plan(Set<DomainName> keepLive) throws Refusal {
    SpfRecord present = presentRecord(domain, resolution).record();
    refuseTypos();
    ChainNames names =
        FreeNames.pick(domain, resolution.inventory(present, domain).includes(), resolution);
    Optional<DomainName> wildcard = new Probes(resolution.dns()).wildcard(domain).join();
    if (wildcard.isPresent()) {
      throw new Refusal(Remedies.wildcard(domain, wildcard.get(), names.at(0)));
    }
    SpfRecord record = Redirects.inlined(present, domain, resolution.records());
    Refusal last =
        new Refusal("the record of " + domain + " has no term that can or need be flattened");
    for (Entries.Effort effort : EFFORTS) {
      Map<Directive, Entries> moved = costliestRun(record, keepLive, effort);
      // A vendor that is cheaper live stays so, unless the anchor can be verified only without it.
      for (Map<Directive, Entries> choice :
          Stream.of(cheapest(moved, names), moved).distinct().toList()) {
        try {
          if (choice.values().stream().anyMatch(it -> !it.senders().isEmpty())) {
            return migrate(names, present, choice);
          }
        } catch (Refusal e) {
          last = e;
        }
      }
    }
    throw last;
  }

  /** A config made from a typo would leave out for good what was meant. */
  private void refuseTypos() throws Refusal {
    for (Finding finding : lint.findings()) {
      if (finding.code() == Code.LIKELY_TYPO && finding.place().own()) {
        throw new Refusal(
            domain
                + " has a likely typo in "
                + finding.term().orElse("its record")
                + "; correct that first");
      }
    }
  }

  private Map<Directive, Entries> costliestRun(
      SpfRecord record, Set<DomainName> keepLive, Entries.Effort effort) {
    Map<Directive, Entries> best = new LinkedHashMap<>();
    Map<Directive, Entries> run = best;
    long bestWeight = 0;
    long weight = 0;
    for (Directive term : record.directives().subList(0, record.indexOfAll())) {
      if (!term.passes()) {
        run = new LinkedHashMap<>();
        weight = 0;
      } else if (!(term.mechanism() instanceof Mechanism.Lookup lookup
          && lookup.target().nameIn(domain).filter(keepLive::contains).isPresent())) {
        Entries entries = Entries.of(term, domain, effort, resolution, linter);
        if (!entries.senders().isEmpty()) {
          run.put(term, entries);
          weight += 1 + 1000L * lookups(term);
        }
        if (weight > bestWeight) {
          best = run;
          bestWeight = weight;
        }
      }
    }
    return best;
  }

  private int lookups(Directive term) {
    return resolution.counter().count(term, domain).cost().lookups();
  }

  /**
   * A vendor with few lookups and many addresses takes more of the ten in records than it does
   * live.
   */
  private Map<Directive, Entries> cheapest(Map<Directive, Entries> moved, ChainNames names) {
    Map<Directive, Entries> best = moved;
    for (Map.Entry<Directive, Entries> candidate : moved.entrySet()) {
      Entries entries = candidate.getValue();
      if (entries.senders().get(0).type() == Sender.Type.TXT && entries.ignored().isEmpty()) {
        Map<Directive, Entries> without = new LinkedHashMap<>(best);
        without.remove(candidate.getKey());
        int live = lookups(candidate.getKey());
        if (!senders(without).isEmpty()
            && usualCost(without, names) + live < usualCost(best, names)) {
          String note =
              entries.senders().get(0).name()
                  + " stays in the anchor, where it costs fewer lookups than its addresses would in"
                  + " the chain.";
          without.put(candidate.getKey(), new Entries(List.of(), Set.of(), List.of(note)));
          best = without;
        }
      }
    }
    return best;
  }

  /** What the chain would cost in records of the usual size. */
  private int usualCost(Map<Directive, Entries> moved, ChainNames names) {
    Resolution view = ignoring(moved);
    SenderPolicy all =
        answers(senders(moved), view).values().stream()
            .reduce(SenderPolicy.NOBODY, SenderPolicy::union);
    return all.live().stream().mapToInt(term -> term.cost().lookups()).sum()
        + new Packer(names, all.policy())
            .pack(Fit.DEFAULT_SIZE, Caps.NAMES)
            .map(List::size)
            .orElse(Caps.NAMES);
  }

  private static List<Sender> senders(Map<Directive, Entries> moved) {
    return moved.values().stream().flatMap(it -> it.senders().stream()).distinct().toList();
  }

  private static Set<DomainName> ignored(Map<Directive, Entries> moved) {
    return moved.values().stream()
        .flatMap(it -> it.ignored().stream())
        .collect(Collectors.toCollection(TreeSet::new));
  }

  private Resolution ignoring(Map<Directive, Entries> moved) {
    return ignored(moved).isEmpty() ? resolution : resolution.ignoring(ignored(moved));
  }

  private Map<String, SenderPolicy> answers(List<Sender> senders, Resolution view) {
    Map<String, SenderPolicy> answers = new LinkedHashMap<>();
    for (Sender sender : senders) {
      if (view.tree(sender, domain).answer() instanceof SenderAnswer.Answered answered) {
        answers.put(sender.label(), answered.reading().policy());
      }
    }
    return answers;
  }

  /** Does what a first run would: drafts the anchor, fits the chain, and has the gate choose. */
  private Migration migrate(ChainNames names, SpfRecord present, Map<Directive, Entries> moved)
      throws Refusal {
    Resolution view = ignoring(moved);
    List<Sender> senders = senders(moved);
    Map<String, SenderPolicy> answers = answers(senders, view);
    AnchorDraft draft = Advice.draft(names, List.of(), senders, view);
    List<Directive> live = Policy.ofSenders(answers.values()).live();
    LiveTerms terms = view.terms(live, domain);
    Allowance allowance =
        new Allowance(
            draft.cost(),
            Limits.MAX_LOOKUPS,
            Room.UNLIMITED,
            OptionalInt.empty(),
            Collections.emptySortedMap());
    Budget budget =
        Budget.options(names, answers.values(), allowance, terms, List.of())
            .findFirst()
            .orElseThrow(
                () ->
                    new Refusal(
                        "even flattened, "
                            + domain
                            + " would need more than "
                            + Limits.MAX_LOOKUPS
                            + " lookups, because of terms that must stay in the anchor or stay"
                            + " live, or too many addresses. Move a sender to a subdomain"));
    List<ChainRecord> records = budget.fit().records();
    SpfRecord anchor;
    try {
      anchor = draft.choose(view.receivers(), ChainRecord.texts(records, names));
    } catch (Refusal e) {
      throw new Refusal("no anchor for " + domain + " is sure to lose no mail: " + e.getMessage());
    }
    List<String> notes = new ArrayList<>();
    FreeNames.flattenedAlready(domain, view.inventory(present, domain).includes(), view)
        .ifPresent(
            it ->
                notes.add(
                    it
                        + ". Use that config if you have it: this one only copies the chain, and"
                        + " goes stale with it."));
    moved.values().forEach(it -> notes.addAll(it.notes()));
    draft.notes().forEach(it -> notes.add(it + "."));
    LookupCounter.Count own =
        new LookupCounter(view.dns(), view.records(), names::contains).count(anchor, domain);
    own.fault()
        .or(own::failure)
        .ifPresent(
            it ->
                notes.add(
                    "The anchor keeps a broken include, which you should look into: " + it + "."));
    int needed = AnchorCost.of(own).total(records.size() + terms.neededBy(live));
    // An include that loops spends whatever is left.
    int spent = AnchorCost.of(own).total(budget.terms().lookups(records));
    return new Migration(
        names,
        senders,
        ignored(moved),
        anchor,
        new Probes(view.dns()).place(domain).join(),
        view.counter().count(present, domain).cost().lookups(),
        Math.max(needed, Math.min(spent, Limits.MAX_LOOKUPS)),
        records.size(),
        budget.policy().addresses().networks().size(),
        notes.stream().distinct().toList());
  }
}
