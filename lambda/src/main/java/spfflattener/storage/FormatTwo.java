package spfflattener.storage;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import spfflattener.budget.AnchorCost;
import spfflattener.decision.DomainState;
import spfflattener.decision.Visibility;
import spfflattener.dns.DomainName;
import spfflattener.flatten.Cost;
import spfflattener.json.Omissible;
import spfflattener.json.OmittedIfEmpty;
import spfflattener.trust.Standing;

/** The state as this version writes it. */
record FormatTwo(
    int format,
    List<StoredAnswer> answers,
    Map<String, StoredDomain> domains,
    List<Parcel> outbox,
    @Omissible @Nullable String resumeAt) {
  static final int NUMBER = 2;

  record StoredDomain(
      String config,
      boolean abandoned,
      @Omissible @Nullable Long setBack,
      Map<String, StoredStanding> senders,
      List<StoredEdition> history,
      @Omissible @Nullable Integer pinned,
      @OmittedIfEmpty List<StoredChain> chains,
      @Omissible @Nullable StoredAnchor anchor,
      @Omissible @Nullable StoredVisibility visibility,
      @OmittedIfEmpty Map<String, Told> told) {}

  /** Absent for a chain that the resolvers return, and where there is no chain to look for. */
  record StoredVisibility(
      boolean seen, @Omissible @Nullable Long since, @Omissible @Nullable Long dueBy) {}

  record StoredAnchor(String text, int lookups, int voids, boolean mayError, int entries) {}

  static FormatTwo of(State state) {
    AnswerTable table = new AnswerTable();
    Map<String, StoredDomain> domains = new TreeMap<>();
    SortedSet<DomainName> names = new TreeSet<>(state.domains().keySet());
    names.addAll(state.told().keySet());
    for (DomainName name : names) {
      domains.put(
          name.toString(),
          stored(
              state.domains().getOrDefault(name, DomainState.NONE),
              state.told().getOrDefault(name, Map.of()),
              table));
    }
    return new FormatTwo(
        NUMBER,
        table.stored(),
        domains,
        state.outbox(),
        state.resumeAt().map(DomainName::toString).orElse(null));
  }

  private static StoredDomain stored(
      DomainState domain, Map<String, Told> told, AnswerTable table) {
    Map<String, StoredStanding> senders = new LinkedHashMap<>();
    domain
        .senders()
        .forEach((label, standing) -> senders.put(label, StoredStanding.of(standing, table)));
    Visibility sight = domain.visibility();
    OptionalInt pinned = domain.history().pinned();
    return new StoredDomain(
        domain.custody().config(),
        domain.custody().abandoned(),
        Times.write(domain.custody().setBack()),
        senders,
        domain.history().editions().stream().map(it -> StoredEdition.of(it, table)).toList(),
        pinned.isPresent() ? pinned.getAsInt() : null,
        domain.chains().stream().map(StoredChain::of).toList(),
        domain
            .anchor()
            .map(
                it -> {
                  Cost own = it.cost().own();
                  return new StoredAnchor(
                      it.text(), own.lookups(), own.voids(), own.mayError(), it.cost().entries());
                })
            .orElse(null),
        sight.equals(domain.chains().isEmpty() ? Visibility.NONE : Visibility.VISIBLE)
            ? null
            : new StoredVisibility(
                sight.seen(), Times.write(sight.since()), Times.write(sight.dueBy())),
        told);
  }

  State toState() {
    AnswerTable table = AnswerTable.of(answers);
    return State.of(
        domains,
        (name, stored) -> new State.Entry(domain(name, stored, table), stored.told()),
        outbox,
        resumeAt);
  }

  private static DomainState domain(DomainName name, StoredDomain stored, AnswerTable table) {
    Map<String, Standing> senders = new LinkedHashMap<>();
    stored.senders().forEach((label, standing) -> senders.put(label, standing.toStanding(table)));
    return new DomainState(
        senders,
        StoredEdition.history(stored.history(), stored.pinned(), table),
        stored.chains().stream().map(it -> it.toChain(name)).toList(),
        Optional.ofNullable(stored.anchor())
            .map(
                it ->
                    new DomainState.GoodAnchor(
                        it.text(),
                        new AnchorCost(
                            new Cost(it.lookups(), it.voids(), it.mayError()),
                            Math.max(1, it.entries())))),
        visibility(stored),
        new DomainState.Custody(stored.config(), stored.abandoned(), Times.read(stored.setBack())));
  }

  private static Visibility visibility(StoredDomain stored) {
    StoredVisibility it = stored.visibility();
    if (it != null) {
      return new Visibility(it.seen(), Times.read(it.since()), Times.read(it.dueBy()));
    }
    return stored.chains().stream()
        .min(Comparator.comparing(chain -> chain.anchorTtl() != null))
        .map(StoredChain::visibility)
        .orElse(Visibility.NONE);
  }
}
