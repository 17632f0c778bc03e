package spfflattener.provider.cloudflare;

import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import spfflattener.chain.ChainNames;
import spfflattener.chain.PublishedRecord;
import spfflattener.chain.RecordWrite;
import spfflattener.dns.TxtStrings;
import spfflattener.provider.Provider;
import spfflattener.spf.SpfRecord;

/**
 * One chain in a Cloudflare zone. The API has no conditional write, so each write rereads first.
 */
final class CloudflareChain implements Provider.HostedChain {
  /** Cloudflare does not tell when a change is everywhere; this much is allowed for it. */
  private static final Duration PROPAGATION = Duration.ofSeconds(10);

  private static final long AUTOMATIC_TTL = 1;

  private final CloudflareZone zone;
  private final ChainNames names;
  private final Clock clock;
  private final Map<Integer, PublishedRecord> expected;

  CloudflareChain(CloudflareZone zone, ChainNames names, Clock clock) throws IOException {
    this.zone = zone;
    this.names = names;
    this.clock = clock;
    this.expected = records(zone.listed(names));
  }

  @Override
  public Map<Integer, PublishedRecord> records() {
    return new TreeMap<>(expected);
  }

  private static Map<Integer, PublishedRecord> records(Map<Integer, List<Wire.DnsValue>> entries) {
    Map<Integer, PublishedRecord> records = new TreeMap<>();
    entries.forEach(
        (index, all) -> {
          List<Wire.DnsValue> spf = spf(all);
          spf.stream()
              .mapToLong(CloudflareChain::seconds)
              .max()
              .ifPresent(
                  ttl ->
                      records.put(
                          index,
                          new PublishedRecord(
                              spf.stream().map(Wire.DnsValue::text).sorted().toList(),
                              ttl,
                              Optional.empty())));
          all.stream()
              .filter(entry -> entry.type().equals("CNAME") || entry.type().equals("NS"))
              .forEach(
                  entry ->
                      records.put(
                          index, PublishedRecord.blocked("a record of type " + entry.type())));
        });
    return records;
  }

  private static List<Wire.DnsValue> spf(List<Wire.DnsValue> entries) {
    return entries.stream()
        .filter(entry -> entry.type().equals("TXT") && SpfRecord.isSpf(entry.text()))
        .toList();
  }

  private static long seconds(Wire.DnsValue entry) {
    return entry.ttl() == AUTOMATIC_TTL ? PublishedRecord.DEFAULT_TTL : entry.ttl();
  }

  @Override
  public Provider.Propagation write(List<RecordWrite> writes, Set<Integer> reliesOn)
      throws IOException {
    Map<Integer, List<Wire.DnsValue>> entries = zone.current(names);
    if (!records(entries).equals(expected)) {
      throw new IOException(
          "the records of "
              + names.domain()
              + " changed after they were read; the next run reads them again");
    }
    Wire.Batch batch = new Wire.Batch(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    for (RecordWrite write : writes) {
      Deque<Wire.DnsValue> old =
          new ArrayDeque<>(spf(entries.getOrDefault(write.index(), List.of())));
      if (write.text().isPresent()) {
        // A patch keeps comments and tags, and an automatic TTL stays automatic.
        Wire.DnsValue kept = old.poll();
        (kept == null ? batch.posts() : batch.patches())
            .add(
                new Wire.TxtValue(
                    kept == null ? null : kept.id(),
                    "TXT",
                    names.at(write.index()).toString(),
                    TxtStrings.BIND.quote(write.text().get()),
                    kept != null && write.ttl() == seconds(kept) ? kept.ttl() : write.ttl()));
      }
      old.forEach(entry -> batch.deletes().add(new Wire.Deletion(entry.id())));
    }
    zone.submit(batch);
    for (RecordWrite write : writes) {
      write
          .text()
          .ifPresentOrElse(
              text -> expected.put(write.index(), PublishedRecord.of(text, write.ttl())),
              () -> expected.remove(write.index()));
    }
    Instant inSync = clock.instant().plus(PROPAGATION);
    return () -> Optional.of(inSync);
  }
}
