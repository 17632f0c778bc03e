package spfflattener.usage;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spfflattener.dns.DomainName;
import spfflattener.json.Documents;
import spfflattener.net.Address;
import spfflattener.spf.Directive;

/** Turns a domain's counts into what can be said of each sender. */
record Assessment(DomainName domain, Ownership ownership, Traffic traffic, Coverage coverage) {

  Usage.DomainUsage usage(Savings savings) {
    List<Map.Entry<Address, Traffic.Volume>> strangers =
        new ArrayList<>(traffic.unauthorised.entrySet());
    strangers.sort(
        Comparator.<Map.Entry<Address, Traffic.Volume>>comparingLong(it -> -it.getValue().messages)
            .thenComparing(Map.Entry::getKey));
    return new Usage.DomainUsage(
        domain.toString(),
        coverage.covered(),
        Stream.concat(coverage.warning().stream(), ownership.warnings().stream()).toList(),
        IntStream.range(0, ownership.owners().size())
            .mapToObj(i -> sender(i, savings))
            .sorted(Comparator.comparingLong(it -> -it.messages()))
            .toList(),
        traffic.relied.entrySet().stream()
            .filter(it -> it.getKey().size() > 1)
            .map(
                it ->
                    new Usage.Overlap(
                        it.getKey().stream().map(i -> ownership.owners().get(i).label()).toList(),
                        it.getValue().messages))
            .sorted(
                Comparator.<Usage.Overlap>comparingLong(it -> -it.messages())
                    .thenComparing(it -> it.senders().toString()))
            .toList(),
        traffic.ownRecord,
        traffic.behindLive,
        Documents.lazily(
            strangers,
            it ->
                new Usage.Stranger(
                    it.getKey().toString(),
                    it.getValue().messages,
                    it.getValue().withDkim,
                    it.getValue().passed,
                    text(it.getValue().lastSeen))),
        coverage.days());
  }

  private Usage.SenderUsage sender(int position, Savings savings) {
    Ownership.Owner owner = ownership.owners().get(position);
    List<Traffic.Volume> relied =
        traffic.relied.entrySet().stream()
            .filter(it -> it.getKey().contains(position))
            .map(Map.Entry::getValue)
            .toList();
    long messages = relied.stream().mapToLong(it -> it.messages).sum();
    long elsewhere = traffic.bouncedElsewhere.getOrDefault(position, new Traffic.Volume()).messages;
    return new Usage.SenderUsage(
        owner.label(),
        messages > 0
            ? Usage.SenderUsage.USED
            : isInDoubt(position)
                ? Usage.SenderUsage.UNKNOWN
                : elsewhere > 0 ? Usage.SenderUsage.OWN_BOUNCE_DOMAIN : Usage.SenderUsage.NOT_SEEN,
        messages,
        traffic.relied.getOrDefault(List.of(position), new Traffic.Volume()).messages,
        text(
            relied.stream()
                .flatMap(it -> Stream.ofNullable(it.lastSeen))
                .max(Comparator.naturalOrder())
                .orElse(null)),
        elsewhere,
        traffic.bounceDomains.getOrDefault(position, Set.of()).stream()
            .map(DomainName::toString)
            .toList(),
        owner.dynamic().stream().map(Directive::toString).sorted().toList(),
        savings.without(owner));
  }

  /** Whether messages may have relied on the sender that the reports cannot tie to it. */
  private boolean isInDoubt(int position) {
    Ownership.Owner owner = ownership.owners().get(position);
    return coverage.covered().reports() == 0
        || !owner.known()
        || traffic.unclear.containsKey(position)
        || (!owner.dynamic().isEmpty() && traffic.behindLive + traffic.undecided > 0);
  }

  private static @Nullable String text(@Nullable Instant time) {
    return time == null ? null : time.toString();
  }
}
