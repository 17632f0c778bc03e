package spfflattener.provider.route53;

import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import software.amazon.awssdk.services.route53.model.Change;
import software.amazon.awssdk.services.route53.model.ChangeAction;
import software.amazon.awssdk.services.route53.model.ChangeInfo;
import software.amazon.awssdk.services.route53.model.ChangeStatus;
import software.amazon.awssdk.services.route53.model.RRType;
import software.amazon.awssdk.services.route53.model.ResourceRecord;
import software.amazon.awssdk.services.route53.model.ResourceRecordSet;
import spfflattener.aws.AwsCall;
import spfflattener.chain.ChainNames;
import spfflattener.chain.PublishedRecord;
import spfflattener.chain.RecordWrite;
import spfflattener.dns.DomainName;
import spfflattener.dns.TxtStrings;
import spfflattener.provider.Provider;
import spfflattener.spf.SpfRecord;

/**
 * One chain's TXT sets. A change is a DELETE of the set as it was read and a CREATE of the new one:
 * unlike UPSERT, that fails if anyone changed the set in between. AWS does not say that a batch may
 * do so with two equal sets, so those that stay as they are get read again just before.
 */
record Route53Chain(
    Route53Api api,
    Clock clock,
    String zoneId,
    ZoneListing listing,
    ChainNames names,
    Map<Integer, ResourceRecordSet> sets,
    Map<Integer, String> obstacles)
    implements Provider.HostedChain {
  private static final int MAX_BATCH_CHARACTERS = 32_000;
  private static final int MAX_BATCH_VALUES = 1_000;

  /** AWS's figure, for a change whose id is lost. */
  private static final Duration USUAL_SYNC = Duration.ofSeconds(60);

  @Override
  public Map<Integer, PublishedRecord> records() {
    Map<Integer, PublishedRecord> records = new TreeMap<>();
    sets.forEach(
        (index, set) ->
            records.put(
                index,
                new PublishedRecord(
                    set.resourceRecords().stream()
                        .map(Route53Chain::text)
                        .filter(SpfRecord::isSpf)
                        .toList(),
                    set.ttl(),
                    Optional.empty())));
    obstacles.forEach((index, obstacle) -> records.put(index, PublishedRecord.blocked(obstacle)));
    return records;
  }

  private static String text(ResourceRecord value) {
    return TxtStrings.ROUTE53.unquote(value.value());
  }

  @Override
  public Provider.Propagation write(List<RecordWrite> writes, Set<Integer> reliesOn)
      throws IOException {
    listing.requireNotDelegated(names.parent());
    Map<Integer, Optional<ResourceRecordSet>> next = new TreeMap<>();
    writes.forEach(write -> next.put(write.index(), after(write)));
    Map<Integer, Optional<ResourceRecordSet>> asRead = new TreeMap<>();
    Stream.concat(reliesOn.stream(), next.keySet().stream())
        .forEach(index -> asRead.put(index, Optional.ofNullable(sets.get(index))));
    Set<Integer> unchanged = new TreeSet<>(asRead.keySet());
    unchanged.removeIf(index -> next.containsKey(index) && !isAsRead(index, next.get(index)));
    if (!unchanged.isEmpty() && !holds(asRead)) {
      throw new IOException(
          "the records of "
              + names.domain()
              + " changed after they were read; the next run reads them again");
    }

    // Every mixture of a step's records is safe, so a step too large for one batch may be split.
    List<List<Change>> batches = new ArrayList<>(List.of(new ArrayList<>()));
    next.forEach(
        (index, set) -> {
          List<Change> changes = unchanged.contains(index) ? upsert(set) : replace(index, set);
          if (!addIfFits(batches.get(batches.size() - 1), changes)) {
            batches.add(new ArrayList<>(changes));
          }
        });
    Deque<ChangeInfo> pending = new ArrayDeque<>();
    boolean idLost = false;
    for (List<Change> batch : batches) {
      Optional<ChangeInfo> change = submit(batch, next);
      change.ifPresent(pending::add);
      idLost |= change.isEmpty();
    }
    next.forEach(
        (index, set) -> set.ifPresentOrElse(it -> sets.put(index, it), () -> sets.remove(index)));
    Instant notBefore = clock.instant().plus(idLost ? USUAL_SYNC : Duration.ZERO);
    return () -> {
      while (!pending.isEmpty() && isInSync(pending.element())) {
        pending.remove();
      }
      return pending.isEmpty()
          ? Optional.of(Collections.max(List.of(clock.instant(), notBefore)))
          : Optional.empty();
    };
  }

  /**
   * The SDK sends a batch again when its reply is lost, and then it meets its own first attempt.
   */
  private Optional<ChangeInfo> submit(
      List<Change> batch, Map<Integer, Optional<ResourceRecordSet>> next) throws IOException {
    try {
      return Optional.of(api.change(zoneId, batch));
    } catch (IOException e) {
      Map<Integer, Optional<ResourceRecordSet>> written = new TreeMap<>(next);
      written
          .keySet()
          .retainAll(
              batch.stream()
                  .map(it -> names.indexOf(DomainName.of(it.resourceRecordSet().name())))
                  .toList());
      if (AwsCall.isThrottled(e)
          || !(AwsCall.mayHaveWritten(e) || AwsCall.code(e).equals("InvalidChangeBatch"))
          || !holds(written)) {
        throw e;
      }
      // Writing one of the sets again gives a change to wait for.
      Optional<ResourceRecordSet> one =
          written.values().stream().flatMap(Optional::stream).findFirst();
      return one.isEmpty() ? Optional.empty() : Optional.of(api.change(zoneId, upsert(one)));
    }
  }

  private boolean isAsRead(int index, Optional<ResourceRecordSet> set) {
    return values(set.stream()).equals(values(Stream.ofNullable(sets.get(index))));
  }

  /** Whether Route53 has these sets now. */
  private boolean holds(Map<Integer, Optional<ResourceRecordSet>> expected) throws IOException {
    Map<Integer, List<ResourceRecordSet>> current = listing.reread(names);
    return expected.entrySet().stream()
        .allMatch(
            it ->
                values(current.getOrDefault(it.getKey(), List.of()).stream())
                    .equals(values(it.getValue().stream())));
  }

  private static Set<String> values(Stream<ResourceRecordSet> sets) {
    return sets.filter(set -> set.type() == RRType.TXT)
        .flatMap(set -> set.resourceRecords().stream().map(value -> set.ttl() + " " + text(value)))
        .collect(Collectors.toSet());
  }

  private static List<Change> upsert(Optional<ResourceRecordSet> set) {
    return set.stream()
        .map(it -> Change.builder().action(ChangeAction.UPSERT).resourceRecordSet(it).build())
        .toList();
  }

  private boolean isInSync(ChangeInfo change) throws IOException {
    return change.status() == ChangeStatus.INSYNC
        || api.status(change.id()).status() == ChangeStatus.INSYNC;
  }

  private Optional<ResourceRecordSet> after(RecordWrite write) {
    List<ResourceRecord> values = new ArrayList<>();
    ResourceRecordSet before = sets.get(write.index());
    if (before != null) {
      before.resourceRecords().stream()
          .filter(value -> !SpfRecord.isSpf(text(value)))
          .forEach(values::add);
    }
    write
        .text()
        .ifPresent(
            text ->
                values.add(ResourceRecord.builder().value(TxtStrings.ROUTE53.quote(text)).build()));
    return values.isEmpty()
        ? Optional.empty()
        : Optional.of(
            ResourceRecordSet.builder()
                .name(names.at(write.index()) + ".")
                .type(RRType.TXT)
                .ttl(write.ttl())
                .resourceRecords(values)
                .build());
  }

  private List<Change> replace(int index, Optional<ResourceRecordSet> after) {
    List<Change> changes = new ArrayList<>();
    if (sets.containsKey(index)) {
      changes.add(
          Change.builder().action(ChangeAction.DELETE).resourceRecordSet(sets.get(index)).build());
    }
    after.ifPresent(
        set ->
            changes.add(
                Change.builder().action(ChangeAction.CREATE).resourceRecordSet(set).build()));
    return changes;
  }

  private static boolean addIfFits(List<Change> batch, List<Change> more) {
    IntSummaryStatistics values =
        Stream.concat(batch.stream(), more.stream())
            // An UPSERT counts twice towards both limits.
            .flatMap(it -> it.action() == ChangeAction.UPSERT ? Stream.of(it, it) : Stream.of(it))
            .flatMap(change -> change.resourceRecordSet().resourceRecords().stream())
            .mapToInt(value -> value.value().length())
            .summaryStatistics();
    boolean fits =
        batch.isEmpty()
            || (values.getSum() <= MAX_BATCH_CHARACTERS && values.getCount() <= MAX_BATCH_VALUES);
    if (fits) {
      batch.addAll(more);
    }
    return fits;
  }
}
