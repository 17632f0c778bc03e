package spfflattener.decision;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.stream.IntStream;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainRecord;
import spfflattener.chain.PublishedChain;
import spfflattener.flatten.Policy;
import spfflattener.rollout.ChainMemory;
import spfflattener.rollout.Rollout;
import spfflattener.rollout.Start;
import spfflattener.rollout.Step;

/**
 * One chain's published records, beside what is remembered of them.
 *
 * @param state empty until this program has set out to write the chain at this host
 * @param owned the positions that may be changed
 * @param elsewhere its state at the host that the config named before
 */
record ChainView(
    Observation.ChainSighting sighting,
    Optional<ChainState> state,
    Start start,
    SortedSet<Integer> owned,
    Optional<ChainState> elsewhere) {
  /** A second deletion within this time is no accident. */
  private static final Duration AGAIN = Duration.ofDays(30);

  static ChainView of(Observation.ChainSighting sighting, Optional<ChainState> state) {
    PublishedChain published = sighting.published();
    ChainState known = state.orElse(null);
    Start start = new Start.Intact(published.records());
    if (known != null && isEdited(known, published)) {
      start = new Start.Edited(known.records());
    } else if (known != null && known.memory().unconfirmed()) {
      start = new Start.Interrupted(published.records());
    }
    Set<Integer> ours = known == null ? Set.of() : known.memory().owned();
    return new ChainView(sighting, state, start, published.owned(ours), Optional.empty());
  }

  /** At a new host, other records than the last ones are no edit: they are taken over. */
  boolean hasMoved() {
    String host = state.map(ChainState::host).orElse("");
    return isEdited() && !host.isEmpty() && !host.equals(sighting.host());
  }

  /** The same records as another tool's, with what that tool has left behind. */
  ChainView takenOver(Observation seen) {
    SortedSet<Integer> adopted =
        published().adopted(seen.sums().orElse(List.of()), seen.said(), sighting.included());
    Start found = new Start.Intact(published().records());
    return new ChainView(sighting, Optional.empty(), found, adopted, state);
  }

  /** An interrupted write leaves each record as it was or as it was meant to be. */
  private static boolean isEdited(ChainState state, PublishedChain published) {
    if (state.layout().isEmpty() || published.equalsLayout(state.layout())) {
      return false;
    }
    ChainState.Unreported write = state.unreported().orElse(null);
    if (write == null || write.repair()) {
      return true;
    }
    return !published.equalsLayout(write.before())
        && !(published.isSound() && state.mayBeCached(published.texts(), Instant.MIN));
  }

  PublishedChain published() {
    return sighting.published();
  }

  ChainNames names() {
    return published().names();
  }

  boolean isOurs() {
    return state.isPresent();
  }

  boolean isEdited() {
    return start instanceof Start.Edited;
  }

  /** What the chain authorises, edits aside; or was about to, if it never came to be whole. */
  Policy policy() {
    boolean unborn = start instanceof Start.Interrupted && !published().isSound();
    return ChainRecord.policyOf(unborn ? state.orElseThrow().records() : start.records());
  }

  /** After an interrupted run, the owner has yet to hear of what that run changed. */
  List<ChainRecord> lastReported() {
    return state
        .flatMap(ChainState::unreported)
        .map(it -> ChainRecord.readChain(it.before(), names()))
        .orElseGet(published()::records);
  }

  Rollout rollout(Instant now) {
    // Receivers may mix the records of two hosts, so the new one gets the same layout.
    ChainMemory first = ChainMemory.aimingAt(elsewhere.map(ChainState::layout).orElse(List.of()));
    ChainMemory memory = state.map(it -> it.memory().asOf(now)).orElse(first);
    return new Rollout(published(), start, memory, owned, now);
  }

  Optional<Event> move() {
    return elsewhere.map(old -> to -> to.chain().moved(old.host(), sighting.host()));
  }

  Event edit(Instant now) {
    boolean again =
        isDeleted()
            && state.flatMap(ChainState::deleted).filter(now.minus(AGAIN)::isBefore).isPresent();
    return to -> to.chain().edited(again);
  }

  private boolean isDeleted() {
    return isEdited()
        && IntStream.range(0, start.records().size())
            .anyMatch(i -> published().valuesAt(i).isEmpty());
  }

  /** What to store before the step's first write. */
  ChainState intending(Step step) {
    Optional<ChainState.Unreported> open = state.flatMap(ChainState::unreported);
    List<String> before = open.map(ChainState.Unreported::before).orElseGet(published()::texts);
    boolean repair = isEdited() || open.filter(ChainState.Unreported::repair).isPresent();
    return stateAt(step, Optional.of(new ChainState.Unreported(before, repair)), Optional.empty());
  }

  ChainState after(Step step, Instant now) {
    return stateAt(step, Optional.empty(), Optional.of(now).filter(unused -> isDeleted()));
  }

  private ChainState stateAt(
      Step step, Optional<ChainState.Unreported> unreported, Optional<Instant> deleted) {
    return new ChainState(
        names(),
        sighting.host(),
        step.memory(),
        step.texts(),
        Collections.max(step.ttls()),
        unreported,
        deleted.or(() -> state.flatMap(ChainState::deleted)),
        Optional.empty());
  }
}
