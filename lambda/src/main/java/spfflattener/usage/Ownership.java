package spfflattener.usage;

import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import spfflattener.config.Sender;
import spfflattener.decision.DomainState;
import spfflattener.decision.History;
import spfflattener.dns.DomainName;
import spfflattener.flatten.Inventory;
import spfflattener.flatten.SenderPolicy;
import spfflattener.net.Address;
import spfflattener.net.AddressSet;
import spfflattener.observe.Resolution;
import spfflattener.observe.SenderTree;
import spfflattener.spf.Directive;
import spfflattener.spf.Published;
import spfflattener.trust.Accepted;
import spfflattener.trust.Reading;
import spfflattener.trust.SenderAnswer;
import spfflattener.trust.Standing;

/**
 * Whose each address is, for one domain.
 *
 * @param owners in the config's order
 * @param passed what the domain's record passes today, through its own terms too
 * @param dynamic the terms that depend on the message, in that record or in a sender
 */
record Ownership(
    DomainName domain,
    List<Owner> owners,
    AddressSet passed,
    Set<Directive> dynamic,
    List<String> warnings) {

  /**
   * One sender.
   *
   * @param known false if it fails today, in part or with no answer on file, so its addresses may
   *     be more
   * @param anchorLookups what it would cost unflattened
   */
  record Owner(
      String label,
      SenderPolicy policy,
      AddressSet addresses,
      List<GivenUp> givenUp,
      Set<Directive> dynamic,
      boolean known,
      int anchorLookups) {
    boolean isLive() {
      return !dynamic.isEmpty();
    }

    AddressSet everHad() {
      return givenUp.stream().map(GivenUp::addresses).reduce(addresses, AddressSet::union);
    }

    boolean had(Address address, Instant since) {
      return addresses.contains(address)
          || givenUp.stream()
              .anyMatch(it -> !it.until().isBefore(since) && it.addresses().contains(address));
    }
  }

  record GivenUp(AddressSet addresses, Instant until) {}

  static Ownership of(
      DomainName domain, List<Sender> senders, DomainState state, Resolution resolution) {
    List<String> warnings = new ArrayList<>();
    List<Owner> owners = new ArrayList<>();
    Set<Directive> dynamic = new LinkedHashSet<>();
    for (Sender sender : senders) {
      SenderTree tree = resolution.tree(sender, domain);
      Optional<Reading> onFile =
          Optional.ofNullable(state.senders().get(sender.label()))
              .flatMap(Standing::accepted)
              .map(Accepted::good);
      Optional<Reading> reading =
          tree.answer() instanceof SenderAnswer.Answered answered
              ? Optional.of(answered.reading())
              : onFile;
      if (tree.answer() instanceof SenderAnswer.Failed failed) {
        warnings.add(
            "sender "
                + sender.label()
                + " fails today, so "
                + (onFile.isPresent()
                    ? "its last good answer is used: "
                    : "its addresses are not all known: ")
                + failed.reason());
      }
      Inventory inventory = resolution.inventory(sender.record(), domain);
      SenderPolicy policy =
          reading
              .map(Reading::policy)
              .orElseGet(
                  () ->
                      SenderPolicy.of(
                          resolution.passedToday(sender.record(), domain, inventory).addresses()));
      Set<Directive> terms = reading.flatMap(Reading::dynamic).orElse(inventory.dynamic());
      dynamic.addAll(terms);
      owners.add(
          new Owner(
              sender.label(),
              policy,
              policy.reach(),
              givenUp(sender.label(), policy.reach(), state.history()),
              terms,
              reading.filter(it -> !it.halfBroken()).isPresent(),
              tree.lookups()));
    }
    AddressSet passed = AddressSet.EMPTY;
    if (resolution.records().find(domain) instanceof Published.Present present) {
      Inventory inventory = resolution.inventory(present.record(), domain);
      passed = resolution.passedToday(present.record(), domain, inventory).addresses();
      dynamic.addAll(inventory.dynamic());
    }
    return new Ownership(domain, owners, passed, dynamic, warnings);
  }

  private static List<GivenUp> givenUp(String label, AddressSet today, History history) {
    List<GivenUp> gone = new ArrayList<>();
    List<History.Edition> editions = history.editions();
    for (int i = 0; i < editions.size(); i++) {
      AddressSet addresses =
          editions.get(i).senders().getOrDefault(label, SenderPolicy.NOBODY).reach().minus(today);
      boolean inForce =
          i + 1 == editions.size()
              || history.pinned().equals(OptionalInt.of(editions.get(i).number()));
      if (!addresses.isEmpty()) {
        gone.add(new GivenUp(addresses, inForce ? Instant.MAX : editions.get(i + 1).at()));
      }
    }
    return gone;
  }

  List<String> labels(List<Integer> positions) {
    return positions.stream().map(it -> owners.get(it).label()).toList();
  }

  /** The positions of the senders that have the address, or had it at or after the given time. */
  List<Integer> of(Address address, Instant since) {
    List<Integer> found = new ArrayList<>(2);
    for (int i = 0; i < owners.size(); i++) {
      if (owners.get(i).had(address, since)) {
        found.add(i);
      }
    }
    return found;
  }
}
