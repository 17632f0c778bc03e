package spfflattener.provider.route53;

import java.io.IOException;
import java.time.Clock;
import java.util.ArrayDeque;
import java.util.ArrayList;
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
import software.amazon.awssdk.services.route53.model.InvalidChangeBatchException;
import software.amazon.awssdk.services.route53.model.RRType;
import software.amazon.awssdk.services.route53.model.ResourceRecord;
import software.amazon.awssdk.services.route53.model.ResourceRecordSet;
import spfflattener.chain.ChainNames;
import spfflattener.chain.PublishedRecord;
import spfflattener.chain.RecordWrite;
import spfflattener.dns.DomainName;
import spfflattener.dns.TxtStrings;
import spfflattener.provider.Provider;
import spfflattener.spf.SpfRecord;

/**
 * One chain's TXT sets. A change is a DELETE of the set as it was read and a CREATE of the new one:
 * unlike UPSERT, that fails if anyone changed the set in between.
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
    // Every mixture of a step's records is safe, so a step too large for one batch may be split.
    List<List<Change>> batches = new ArrayList<>(List.of(new ArrayList<>()));
    next.forEach(
        (index, set) -> {
          List<Change> changes = replace(index, set);
          if (!addIfFits(batches.get(batches.size() - 1), changes)) {
            batches.add(changes);
          }
        });
    for (int index : new TreeSet<>(reliesOn)) {
      if (!next.containsKey(index)) {
        addIfFits(batches.get(0), replace(index, Optional.ofNullable(sets.get(index))));
      }
    }
    Deque<ChangeInfo> pending = new ArrayDeque<>();
    for (List<Change> batch : batches) {
      pending.add(submit(batch));
    }
    next.forEach(
        (index, set) -> set.ifPresentOrElse(it -> sets.put(index, it), () -> sets.remove(index)));
    return () -> {
      while (!pending.isEmpty() && isInSync(pending.element())) {
        pending.remove();
      }
      return pending.isEmpty() ? Optional.of(clock.instant()) : Optional.empty();
    };
  }

  /**
   * Emulators built on moto refuse a CREATE that equals any earlier one, even after its DELETE. If
   * the records prove to be as they were read, there was no conflict, and an UPSERT does the same.
   */
  private ChangeInfo submit(List<Change> batch) throws IOException {
    try {
      return api.change(zoneId, batch);
    } catch (IOException e) {
      if (!(e.getCause() instanceof InvalidChangeBatchException
          && String.valueOf(e.getMessage()).contains("already exists")
          && isAsRead(batch))) {
        throw e;
      }
      return api.change(
          zoneId,
          batch.stream()
              .map(
                  it ->
                      it.action() == ChangeAction.CREATE
                          ? it.toBuilder().action(ChangeAction.UPSERT).build()
                          : it)
              .toList());
    }
  }

  private boolean isAsRead(List<Change> batch) throws IOException {
    Map<Integer, List<ResourceRecordSet>> current = listing.reread(names);
    return batch.stream()
        .map(change -> names.indexOf(DomainName.of(change.resourceRecordSet().name())))
        .allMatch(
            index ->
                values(current.getOrDefault(index, List.of()).stream())
                    .equals(values(Stream.ofNullable(sets.get(index)))));
  }

  private static Set<String> values(Stream<ResourceRecordSet> sets) {
    return sets.filter(set -> set.type() == RRType.TXT)
        .flatMap(
            set -> set.resourceRecords().stream().map(value -> set.ttl() + " " + value.value()))
        .collect(Collectors.toSet());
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
