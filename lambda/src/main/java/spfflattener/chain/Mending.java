package spfflattener.chain;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spfflattener.flatten.Policy;

/**
 * Chooses the chain that replaces an edit from outside. Caches of what we published come first. The
 * edit's own are served too if that can be done, but waiting for them would leave the edit in
 * place.
 *
 * @param owed what must not be lost on the way
 */
record Mending(Rollout rollout, Candidates candidates, Policy owed) {
  /** The best safe chain, given the mixtures with the edit among them. */
  Optional<List<ChainRecord>> choose(Mixtures edited) {
    List<ChainRecord> layout = rollout.damaged();
    Mixtures ours = rollout.mixtures(undamaged(), rollout.cached(), candidates.goal());
    Predicate<List<ChainRecord>> safeIfWritten = safeUnder(ours);
    Predicate<List<ChainRecord>> safeEitherWay = safeIfWritten.and(safeUnder(unwritten()));
    return candidates
        .first(candidates.exact(edited), safeEitherWay.and(safeUnder(edited)))
        .or(() -> candidates.first(candidates.exact(ours), safeEitherWay))
        .or(
            () ->
                rollout.memory().unconfirmed()
                    ? candidates.first(candidates.preparing(ours.widest(), ours), safeEitherWay)
                    : Optional.empty())
        .or(() -> candidates.first(candidates.exact(ours), safeIfWritten))
        .or(
            () ->
                candidates.first(
                    Stream.concat(candidates.preparing(layout, ours), Stream.of(layout)),
                    safeIfWritten));
  }

  private Predicate<List<ChainRecord>> safeUnder(Mixtures mixtures) {
    return chain -> mixtures.allow(chain, owed);
  }

  /** The records as they were before the edit, the spare ones with them. */
  private Map<Integer, ChainRecord> undamaged() {
    List<ChainRecord> layout = rollout.damaged();
    Map<Integer, ChainRecord> records = new TreeMap<>(rollout.published().asReceived());
    IntStream.range(0, layout.size()).forEach(i -> records.put(i, layout.get(i)));
    return records;
  }

  /** The mixtures if the last write never happened, which an edit since then can hide. */
  private Mixtures unwritten() {
    List<ChainRecord> layout = rollout.damaged();
    Map<Integer, ChainRecord> current = undamaged();
    List<ChainMemory.Replaced> versions = new ArrayList<>(rollout.cached());
    for (int i = 0; rollout.memory().unconfirmed() && i < layout.size(); i++) {
      int index = i;
      if (!rollout.published().holds(index, layout.get(index))) {
        versions.removeIf(it -> it.index() == index && rollout.read(it).equals(layout.get(index)));
        versions.stream()
            .filter(it -> it.index() == index && it.generation() > 0)
            .max(Comparator.comparingInt(ChainMemory.Replaced::generation))
            .ifPresent(it -> current.put(index, rollout.read(it)));
      }
    }
    return rollout.mixtures(current, versions, candidates.goal());
  }
}
