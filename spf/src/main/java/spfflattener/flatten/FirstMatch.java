package spfflattener.flatten;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import spfflattener.net.AddressSet;
import spfflattener.spf.Directive;
import spfflattener.spf.Qualifier;

/** Applies "the first match wins" to the terms of one record, on whole sets of addresses. */
final class FirstMatch {
  private AddressSet passed = AddressSet.EMPTY;
  private AddressSet refused = AddressSet.EMPTY;
  private AddressSet behindLive = AddressSet.EMPTY;
  private final Map<Directive, LiveTerm> lifted = new LinkedHashMap<>();
  private boolean hidesIgnored;

  /** An earlier live term that can keep a later term from passing a message. */
  private @Nullable String barrier;

  private @Nullable String obstacle;

  void add(Qualifier qualifier, Match match) {
    SenderPolicy matched = match.policy();
    hidesIgnored |= match.hidesIgnored();
    if (qualifier == Qualifier.PASS) {
      pass(matched);
    } else {
      refused = refused.union(matched.addresses().minus(passed));
    }
    for (LiveTerm term : matched.live()) {
      if (qualifier != Qualifier.PASS) {
        barrier =
            qualifier.prefix() + term.directive() + " excludes messages from the terms after it";
        if (term.cost().mayError()) {
          cannotLift(qualifier.prefix() + term.directive() + " can end the check with an error");
        }
      } else if (term.cost().mayError()) {
        barrier = term.directive() + " can end the check before the terms after it";
      }
    }
  }

  private void pass(SenderPolicy matched) {
    AddressSet added = matched.addresses().minus(refused);
    if (barrier != null && (!matched.live().isEmpty() || !passed.encloses(added))) {
      cannotLift(barrier);
    }
    for (LiveTerm term : matched.live()) {
      if (!refused.isEmpty()) {
        cannotLift("addresses are excluded before " + term.directive());
      }
      lifted.putIfAbsent(term.directive(), term);
    }
    passed = passed.union(added);
    behindLive = behindLive.union(matched.behindLive().minus(refused));
  }

  void cannotLift(String reason) {
    obstacle = obstacle == null ? reason : obstacle;
  }

  /** Why the record must stay live, if it must. */
  Optional<String> obstacle() {
    return Optional.ofNullable(obstacle);
  }

  Match result() {
    return new Match(
        new SenderPolicy(passed, List.copyOf(lifted.values()), behindLive), hidesIgnored);
  }
}
