package spfflattener.storage;

import static java.util.Objects.requireNonNullElse;

import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import spfflattener.flatten.Policy;
import spfflattener.json.Omissible;
import spfflattener.json.OmittedIfEmpty;
import spfflattener.net.AddressSet;
import spfflattener.spf.Directive;
import spfflattener.trust.Accepted;
import spfflattener.trust.Hold;
import spfflattener.trust.HostMemory;
import spfflattener.trust.Standing;
import spfflattener.trust.Vanished;

/**
 * A sender's standing as it is stored: failing if it has that time, else held if it has a hold.
 *
 * @param serving absent if it is the good answer
 * @param stays the addresses that its hosts have had lately
 */
record StoredStanding(
    @Omissible @Nullable Integer good,
    @Omissible @Nullable Integer serving,
    @OmittedIfEmpty List<StoredStay> stays,
    @OmittedIfEmpty List<String> vanished,
    @Omissible @Nullable String had,
    @Omissible @Nullable Long failingSince,
    @Omissible @Nullable StoredHold hold) {

  /** Without a time, the addresses stay until they are approved away. */
  record StoredStay(
      String term, boolean rotates, String addresses, @Omissible @Nullable Long until) {}

  record StoredHold(
      String id,
      int candidate,
      long since,
      String lostAddresses,
      @OmittedIfEmpty List<String> lostTerms) {}

  static StoredStanding of(Standing standing, AnswerTable table) {
    Accepted file = standing.accepted().orElse(null);
    List<StoredStay> stays = new ArrayList<>();
    if (file != null) {
      file.hosts()
          .forEach(
              (term, memory) ->
                  memory
                      .stays()
                      .forEach(
                          it ->
                              stays.add(
                                  new StoredStay(
                                      term.toString(),
                                      memory.rotates(),
                                      it.addresses().toString(),
                                      Times.unlessNever(it.until())))));
    }
    Vanished gone = standing.vanished();
    return new StoredStanding(
        file == null ? null : table.add(file.good()),
        file == null || file.serving().equals(file.good().policy())
            ? null
            : table.add(file.serving()),
        stays,
        List.copyOf(new TreeSet<>(gone.names())),
        gone.had().isEmpty() ? null : gone.had().toString(),
        standing instanceof Standing.Failing failing ? failing.since().toEpochMilli() : null,
        standing
            .openHold()
            .map(
                it ->
                    new StoredHold(
                        it.id(),
                        table.add(it.candidate()),
                        it.since().toEpochMilli(),
                        it.lost().addresses().toString(),
                        it.lost().live().stream().map(Directive::toString).toList()))
            .orElse(null));
  }

  Standing toStanding(AnswerTable table) {
    Optional<Accepted> file =
        Optional.ofNullable(good)
            .map(
                it ->
                    new Accepted(
                        table.reading(it), table.policy(requireNonNullElse(serving, it)), hosts()));
    Vanished gone =
        vanished.isEmpty()
            ? Vanished.NONE
            : new Vanished(new TreeSet<>(vanished), AddressSet.parse(requireNonNullElse(had, "")));
    Optional<Hold> open =
        Optional.ofNullable(hold)
            .map(
                it ->
                    new Hold(
                        it.id(),
                        table.reading(it.candidate()),
                        Instant.ofEpochMilli(it.since()),
                        new Policy(
                            AddressSet.parse(it.lostAddresses()),
                            it.lostTerms().stream().map(StoredAnswer::term).toList())));
    if (failingSince != null) {
      return new Standing.Failing(file, gone, Instant.ofEpochMilli(failingSince), open);
    }
    return open.isPresent()
        ? new Standing.Held(file, gone, open.get())
        : new Standing.Trusted(
            file.orElseThrow(() -> new IllegalArgumentException("a trusted sender has no answer")),
            gone);
  }

  private Map<Directive, HostMemory> hosts() {
    if (stays.isEmpty()) {
      return Map.of();
    }
    Map<Directive, HostMemory> hosts = new LinkedHashMap<>();
    for (StoredStay it : stays) {
      hosts
          .computeIfAbsent(
              StoredAnswer.term(it.term()),
              unused -> new HostMemory(new ArrayList<>(), it.rotates()))
          .stays()
          .add(new HostMemory.Stay(AddressSet.parse(it.addresses()), Times.orNever(it.until())));
    }
    return hosts;
  }
}
