package spfflattener.storage;

import static java.util.Objects.requireNonNullElse;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spfflattener.flatten.LiveTerm;
import spfflattener.flatten.Policy;
import spfflattener.flatten.SenderPolicy;
import spfflattener.json.Omissible;
import spfflattener.json.OmittedIfEmpty;
import spfflattener.net.AddressSet;
import spfflattener.spf.Directive;
import spfflattener.trust.Accepted;
import spfflattener.trust.Hold;
import spfflattener.trust.Reading;
import spfflattener.trust.Recent;
import spfflattener.trust.Standing;
import spfflattener.trust.Vanished;

/**
 * A sender's standing as it is stored: failing if it has that time, else held if it has a hold.
 *
 * @param serving absent if it is the good answer
 * @param stays what earlier versions kept for each host; only read
 */
record StoredStanding(
    @Omissible @Nullable Integer good,
    @Omissible @Nullable Integer serving,
    @OmittedIfEmpty List<StoredStay> recent,
    @OmittedIfEmpty List<String> pool,
    @OmittedIfEmpty List<HostStay> stays,
    @OmittedIfEmpty List<String> vanished,
    @Omissible @Nullable String had,
    @Omissible @Nullable Long failingSince,
    @Omissible @Nullable StoredHold hold) {

  /** Earlier versions kept a host's term live for this reason, unasked. */
  private static final String ROTATES = "its addresses rotate";

  /** Without a time, the addresses stay until they are approved away. */
  record StoredStay(Recent.Kind kind, String addresses, @Omissible @Nullable Long until) {
    static StoredStay of(Recent.Stay stay) {
      return new StoredStay(
          stay.kind(), stay.addresses().toString(), Times.unlessNever(stay.until()));
    }

    Recent.Stay toStay() {
      return new Recent.Stay(kind, AddressSet.parse(addresses), Times.orNever(until));
    }
  }

  record HostStay(String addresses, @Omissible @Nullable Long until) {}

  record StoredHold(
      String id,
      int candidate,
      long since,
      String lostAddresses,
      @OmittedIfEmpty List<String> lostTerms) {}

  static StoredStanding of(Standing standing, AnswerTable table) {
    Accepted file = standing.accepted().orElse(null);
    Recent recent = file == null ? Recent.NONE : file.recent();
    Vanished gone = standing.vanished();
    return new StoredStanding(
        file == null ? null : table.add(file.good()),
        file == null || file.serving().equals(file.good().policy())
            ? null
            : table.add(file.serving()),
        recent.stays().stream().map(StoredStay::of).toList(),
        recent.pool().stream().map(Directive::toString).sorted().toList(),
        List.of(),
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
            .map(it -> accepted(table.reading(it), table.policy(requireNonNullElse(serving, it))));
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

  /** A term that was made live unasked gives way to the addresses that were seen behind it. */
  private Accepted accepted(Reading answer, SenderPolicy policy) {
    List<Recent.Stay> all =
        Stream.concat(
                recent.stream(),
                stays.stream()
                    .map(it -> new StoredStay(Recent.Kind.AWAY, it.addresses(), it.until())))
            .map(StoredStay::toStay)
            .toList();
    Set<Directive> turning = Set.copyOf(pool.stream().map(StoredAnswer::term).toList());
    boolean none = all.isEmpty() && turning.isEmpty();
    Accepted file = new Accepted(answer, policy, none ? Recent.NONE : new Recent(all, turning));
    List<LiveTerm> asked =
        policy.live().stream().filter(it -> !it.reason().equals(ROTATES)).toList();
    if (asked.equals(policy.live())) {
      return file;
    }
    AddressSet seen = AddressSet.unionOf(all.stream().map(Recent.Stay::addresses).toList());
    return file.serving(
        new SenderPolicy(policy.addresses().union(seen), asked, policy.behindLive()));
  }
}
