package spfflattener.trust;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import spfflattener.flatten.Caps;
import spfflattener.flatten.Inventory;
import spfflattener.net.AddressSet;
import spfflattener.spf.Directive;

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
    Predicate<String> isGone =
        name ->
            switch (requireNonNull(answer.names().get(name))) {
              case ANSWERS -> false;
              case EMPTY -> answered.contains(name);
              case MISSING -> true;
              case FAILS -> longFailing;
            };
    Set<String> gone = new TreeSet<>(answer.names().keySet());
    gone.removeIf(it -> names.contains(it) || !isGone.test(it));
    if (gone.isEmpty()) {
      return this;
    }
    AddressSet reach =
        good.filter(unused -> gone.stream().anyMatch(answered::contains))
            .map(it -> it.policy().reach())
            .orElse(AddressSet.EMPTY);
    // Names that have left the tree are remembered too, but a hostile tree has no end of them.
    names.stream()
        .filter(it -> names.size() < Caps.NAMES || answer.names().containsKey(it))
        .forEach(gone::add);
    return new Vanished(gone, had.union(reach));
  }

  /** Whether a term leads to one of the names, or beneath it. */
  public boolean covers(Directive term) {
    String target = term.toString().replace(':', '.');
    return names.stream().anyMatch(it -> target.endsWith(it.replaceFirst("^\\w*:?", ".")));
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
