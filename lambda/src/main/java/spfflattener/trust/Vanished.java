package spfflattener.trust;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import spfflattener.flatten.Caps;
import spfflattener.flatten.Inventory;
import spfflattener.net.AddressSet;

/**
 * The names of a sender's tree that have been gone, and so may be back with a new owner.
 *
 * @param had what the sender authorised before they went; that may return without a hold
 */
public record Vanished(Set<String> names, AddressSet had) {
  public static final Vanished NONE = new Vanished(Set.of(), AddressSet.EMPTY);

  /**
   * With those that are gone now.
   *
   * @param longFailing whether failures have lasted as they do when a delegation has lapsed
   */
  Vanished noting(SenderAnswer answer, Optional<Reading> good, boolean longFailing) {
    Set<String> answered = good.map(Reading::answering).orElse(Set.of());
    List<String> gone = new ArrayList<>();
    answer
        .names()
        .forEach(
            (name, presence) -> {
              boolean isGone =
                  switch (presence) {
                    case ANSWERS -> false;
                    case EMPTY -> answered.contains(name);
                    case MISSING -> true;
                    case FAILS -> longFailing;
                  };
              if (isGone && !names.contains(name)) {
                gone.add(name);
              }
            });
    if (gone.isEmpty()) {
      return this;
    }
    AddressSet reach =
        good.filter(unused -> gone.stream().anyMatch(answered::contains))
            .map(it -> it.policy().reach())
            .orElse(AddressSet.EMPTY);
    // Names that the tree no longer holds are remembered too, but a hostile tree has no end of
    // them.
    Stream<String> earlier =
        names.stream().filter(it -> names.size() < Caps.NAMES || answer.names().containsKey(it));
    return new Vanished(
        Stream.concat(earlier, gone.stream()).collect(Collectors.toCollection(TreeSet::new)),
        had.union(reach));
  }

  List<String> backIn(SenderAnswer answer) {
    return names.stream()
        .filter(name -> answer.names().get(name) == Inventory.Presence.ANSWERS)
        .toList();
  }

  /** Once an answer is accepted, the names that are back in it are no longer suspect. */
  Vanished cleared(SenderAnswer accepted) {
    Set<String> left = new TreeSet<>(names);
    backIn(accepted).forEach(left::remove);
    return left.isEmpty() ? NONE : new Vanished(left, had);
  }

  public Vanished union(Vanished other) {
    Set<String> both = new TreeSet<>(names);
    both.addAll(other.names);
    return new Vanished(both, had.union(other.had));
  }
}
