package spfflattener.survey;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;
import spfflattener.chain.ChainNames;
import spfflattener.chain.Fit;
import spfflattener.chain.Refusal;
import spfflattener.config.Sender;
import spfflattener.dns.Answer;
import spfflattener.dns.DomainName;
import spfflattener.flatten.Caps;
import spfflattener.flatten.Flattened;
import spfflattener.flatten.Flattener;
import spfflattener.flatten.LookupCounter;
import spfflattener.flatten.Prefetcher;
import spfflattener.flatten.SenderPolicy;
import spfflattener.net.AddressSet;
import spfflattener.run.Resolution;
import spfflattener.spf.Directive;
import spfflattener.spf.Limits;
import spfflattener.spf.MacroString;
import spfflattener.spf.Mechanism;
import spfflattener.spf.Modifier;
import spfflattener.spf.Published;
import spfflattener.spf.Qualifier;
import spfflattener.spf.SpfRecord;

/**
 * Divides a record so that anchor plus chain mean what it meant. Only one unbroken run of passing
 * terms moves into the chain: among those, and only those, order does not matter.
 */
public final class Migrator {
  private record Run(int from, int to) {}

  private final DomainName domain;
  private final Resolution resolution;
  private final ChainNames names;

  public Migrator(DomainName domain, Resolution resolution) {
    this.domain = domain;
    this.resolution = resolution;
    this.names = new ChainNames(domain);
  }

  static Published.Present presentRecord(DomainName domain, Resolution resolution) throws Refusal {
    resolution.prefetch(domain, List.of());
    Published published = resolution.records().find(domain);
    if (published instanceof Published.Present present) {
      return present;
    }
    throw new Refusal(published.describe(domain));
  }

  /** The includes named stay in the anchor as they are. */
  public Migration plan(Set<DomainName> keepLive) throws Refusal {
    SpfRecord present = presentRecord(domain, resolution).record();
    if (!count(present).stops().isEmpty()) {
      throw new Refusal(
          domain
              + " is flattened already: its record includes the spfN chain, and only that chain's"
              + " config knows the senders");
    }
    SpfRecord record = withoutRedirect(present);
    int before = resolution.counter().count(present, domain).cost().lookups();
    // The domain's own a and mx stay in the anchor, where they follow its changes at once, if they
    // fit.
    for (boolean moveOwnHosts : new boolean[] {false, true}) {
      Optional<Migration> migration =
          divide(record, term -> senders(term, keepLive, moveOwnHosts), before);
      if (migration.isPresent()) {
        return migration.get();
      }
    }
    throw new Refusal(
        "even flattened, "
            + domain
            + " would need more than "
            + Limits.MAX_LOOKUPS
            + " lookups, because of terms that must stay in the anchor or stay live, or too many"
            + " addresses. Move a sender to a subdomain");
  }

  private LookupCounter.Count count(SpfRecord record) {
    return new LookupCounter(resolution.dns(), resolution.records(), names::contains)
        .count(record, domain);
  }

  /**
   * A redirect to a record that only passes is an include followed by that record's {@code all}.
   */
  private SpfRecord withoutRedirect(SpfRecord record) {
    MacroString target = record.redirect().orElse(null);
    if (target == null || record.indexOfAll() < record.directives().size()) {
      return record;
    }
    Optional<Qualifier> last = target.nameIn(domain).flatMap(name -> finalQualifier(name, 0));
    if (last.isEmpty()) {
      return record;
    }
    List<Directive> terms = new ArrayList<>(record.deciding());
    terms.add(new Directive(last.get(), new Mechanism.All()));
    return new SpfRecord(
        terms,
        record.modifiers().stream().filter(it -> !(it instanceof Modifier.Redirect)).toList());
  }

  private Optional<Qualifier> finalQualifier(DomainName name, int depth) {
    if (depth > Limits.MAX_LOOKUPS
        || !(resolution.records().find(name) instanceof Published.Present present)) {
      return Optional.empty();
    }
    SpfRecord record = present.record();
    int all = record.indexOfAll();
    if (!record.directives().subList(0, all).stream().allMatch(Directive::passes)) {
      return Optional.empty();
    }
    if (all < record.directives().size()) {
      return Optional.of(record.directives().get(all).qualifier());
    }
    return record.redirect().isEmpty()
        ? Optional.of(Qualifier.NEUTRAL)
        : record
            .redirect()
            .flatMap(it -> it.nameIn(name))
            .flatMap(next -> finalQualifier(next, depth + 1));
  }

  /** The config entries that mean a term; none if it must stay in the anchor. */
  private List<Sender> senders(Directive term, Set<DomainName> keepLive, boolean moveOwnHosts) {
    if (term.mechanism() instanceof Mechanism.Ip ip) {
      return List.of(new Sender(ip.network().toString(), Sender.Type.IP));
    }
    if (!(term.mechanism() instanceof Mechanism.Lookup lookup) || lookup.dependsOnMessage()) {
      return List.of();
    }
    DomainName name =
        lookup.target().nameIn(domain).flatMap(it -> DomainName.typed(it.toString())).orElse(null);
    if (name == null || keepLive.contains(name)) {
      return List.of();
    }
    if (lookup instanceof Mechanism.Include) {
      return List.of(new Sender(name.toString(), Sender.Type.TXT));
    }
    boolean gone =
        resolution.dns().lookup(name, Prefetcher.typesFor(lookup).get(0))
            instanceof Answer.NoSuchName;
    if (gone || (name.equals(domain) && !moveOwnHosts)) {
      return List.of();
    }
    List<Sender> senders =
        (lookup instanceof Mechanism.A
                ? Stream.of(Sender.Type.A, Sender.Type.AAAA)
                : Stream.of(Sender.Type.MX))
            .map(type -> new Sender(name.toString(), type))
            .toList();
    // The config has no prefix lengths for hosts.
    return senders.get(0).directive().mechanism().equals(lookup.withTarget(MacroString.of(name)))
        ? senders
        : List.of();
  }

  private Optional<Migration> divide(
      SpfRecord record, Function<Directive, List<Sender>> sendersOf, int before) throws Refusal {
    List<Directive> terms = record.directives();
    Run run = costliestRun(record, sendersOf);
    Set<Sender> senders = new LinkedHashSet<>();
    List<Directive> anchor = new ArrayList<>(terms.subList(0, run.from()));
    List<Directive> afterChain = new ArrayList<>();
    for (Directive term : terms.subList(run.from(), run.to())) {
      List<Sender> moved = sendersOf.apply(term);
      senders.addAll(moved);
      if (moved.isEmpty()) {
        // A vendor's live term goes after the chain, where its failure cannot hide the others.
        (term.mechanism() instanceof Mechanism.A || term.mechanism() instanceof Mechanism.Mx
                ? anchor
                : afterChain)
            .add(term);
      }
    }
    if (senders.isEmpty()) {
      if (count(record).cost().lookups() > Limits.MAX_LOOKUPS) {
        return Optional.empty();
      }
      throw new Refusal("the record of " + domain + " has no term that can or need be flattened");
    }
    anchor.add(Directive.include(names.at(0)));
    anchor.addAll(afterChain);
    anchor.addAll(terms.subList(run.to(), Math.min(terms.size(), record.indexOfAll() + 1)));
    return fit(List.copyOf(senders), new SpfRecord(anchor, record.modifiers()), before);
  }

  private Run costliestRun(SpfRecord record, Function<Directive, List<Sender>> sendersOf) {
    Run best = new Run(0, 0);
    long bestWeight = 0;
    long weight = 0;
    int from = 0;
    for (int i = 0; i < record.indexOfAll(); i++) {
      Directive term = record.directives().get(i);
      if (!term.passes()) {
        from = i + 1;
        weight = 0;
        continue;
      }
      weight +=
          sendersOf.apply(term).isEmpty()
              ? 0
              : 1 + 1000L * resolution.counter().count(term, domain).cost().lookups();
      if (weight > bestWeight || best.from() == from) {
        best = new Run(from, i + 1);
        bestWeight = weight;
      }
    }
    return best;
  }

  private Optional<Migration> fit(List<Sender> senders, SpfRecord anchor, int before)
      throws Refusal {
    Set<DomainName> ignored = new TreeSet<>();
    List<String> notes = new ArrayList<>();
    SenderPolicy all = new SenderPolicy(AddressSet.EMPTY, List.of(), AddressSet.EMPTY);
    for (Sender sender : senders) {
      all = all.union(flatten(sender, ignored, notes));
    }
    LookupCounter.Count own = count(anchor);
    if (own.failure().isPresent()) {
      throw new Refusal(own.failure().get());
    }
    own.fault()
        .ifPresent(
            fault ->
                notes.add(
                    "The anchor keeps a broken include, which you should remove: " + fault + "."));
    int others =
        own.cost().lookups()
            - 1
            + all.live().stream().mapToInt(term -> term.cost().lookups()).sum();
    int networks = all.addresses().networks().size();
    return Fit.find(names, all.policy(), Limits.MAX_LOOKUPS - others, OptionalInt.empty())
        .map(
            fit ->
                new Migration(
                    domain,
                    senders,
                    ignored,
                    anchor,
                    before,
                    others + fit.records().size(),
                    fit.records().size(),
                    networks,
                    notes));
  }

  private SenderPolicy flatten(Sender sender, Set<DomainName> ignored, List<String> notes)
      throws Refusal {
    while (true) {
      Flattened flattened =
          new Flattener(resolution.dns(), resolution.records(), ignored)
              .flatten(sender.record(), domain);
      if (flattened instanceof Flattened.Exact exact) {
        return exact.policy();
      }
      Flattened.Broken broken = (Flattened.Broken) flattened;
      if (broken.vanished().isEmpty()
          || ignored.size() > Caps.NAMES
          || !ignored.add(broken.vanished().get())) {
        throw new Refusal("the sender " + sender.label() + " is broken: " + broken.reason());
      }
      notes.add(
          "Dead include: "
              + broken.reason()
              + ". Receivers give permerror there today; the config lists it under \"ignore\".");
    }
  }
}
