package spfflattener.provider.rfc2136;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;
import org.xbill.DNS.TXTRecord;
import org.xbill.DNS.Type;
import org.xbill.DNS.Update;
import spfflattener.chain.ChainNames;
import spfflattener.chain.PublishedRecord;
import spfflattener.chain.RecordWrite;
import spfflattener.provider.Provider;
import spfflattener.spf.SpfRecord;

/** One chain's TXT sets. Every update has them, as they were read, for its prerequisites. */
final class UpdatedChain implements Provider.HostedChain {
  /** A message holds 65,535 bytes, and no part of it is larger than this leaves room for. */
  private static final int MESSAGE_BYTES = 40_000;

  private static final int STRING_BYTES = 255;

  /** What the chain's names hold, by position. */
  private record Stock(Map<Integer, List<Record>> sets, Map<Integer, String> obstacles) {}

  private final Primary primary;
  private final Name zone;
  private final ZoneSync sync;
  private final List<Name> names = new ArrayList<>();
  private final Name unused;
  private final Stock held;

  UpdatedChain(Primary primary, Name zone, ZoneSync sync, ChainNames chain) throws IOException {
    this.primary = primary;
    this.zone = zone;
    this.sync = sync;
    for (int i = 0; i < ChainNames.COUNT; i++) {
      names.add(Name.fromString(chain.at(i).toString(), Name.root));
    }
    this.unused = Name.fromString(chain.prefix() + "zz" + chain.suffix(), Name.root);
    this.held = read();
  }

  private Stock read() throws IOException {
    List<Message> replies =
        primary.ask(Stream.concat(names.stream(), Stream.of(unused)).toList(), Type.TXT);
    Set<String> wildcard = values(owned(replies.get(names.size()), unused));
    Stock found = new Stock(new TreeMap<>(), new TreeMap<>());
    for (int i = 0; i < names.size(); i++) {
      List<Record> records = owned(replies.get(i), names.get(i));
      if (!replies.get(i).getHeader().getFlag(Flags.AA)) {
        found.obstacles().put(i, "a record of type NS");
      } else if (!records.isEmpty()
          && (!values(records).equals(wildcard) || exists(names.get(i)))) {
        if (records.get(0).getType() == Type.CNAME) {
          found.obstacles().put(i, "a record of type CNAME");
        } else {
          found.sets().put(i, records);
        }
      }
    }
    return found;
  }

  /** Answers come from wildcards too, but prerequisites do not (RFC 2136 section 1.1.3). */
  private boolean exists(Name name) throws IOException {
    Update question = new Update(zone);
    question.present(name);
    return primary.update(question, zone);
  }

  private static List<Record> owned(Message reply, Name name) {
    return reply.getSection(Section.ANSWER).stream()
        .filter(
            it ->
                it.getName().equals(name)
                    && (it.getType() == Type.TXT || it.getType() == Type.CNAME))
        .toList();
  }

  private static Set<String> values(List<Record> records) {
    return records.stream().map(it -> it.getTTL() + " " + it.rdataToString()).collect(toSet());
  }

  private static String text(Record record) {
    return ((TXTRecord) record)
        .getStringsAsByteArrays().stream().map(it -> new String(it, ISO_8859_1)).collect(joining());
  }

  @Override
  public Map<Integer, PublishedRecord> records() {
    Map<Integer, PublishedRecord> records = new TreeMap<>();
    held.sets()
        .forEach(
            (index, set) ->
                records.put(
                    index,
                    new PublishedRecord(
                        set.stream()
                            .map(UpdatedChain::text)
                            .filter(SpfRecord::isSpf)
                            .sorted()
                            .toList(),
                        set.get(0).getTTL(),
                        Optional.empty())));
    held.obstacles()
        .forEach((index, obstacle) -> records.put(index, PublishedRecord.blocked(obstacle)));
    return records;
  }

  @Override
  public Provider.Propagation write(List<RecordWrite> writes, Set<Integer> reliesOn)
      throws IOException {
    // Every mixture of a step's records is safe, so a step too large for one message may be split.
    Map<Integer, List<Record>> next = new TreeMap<>();
    Update update = new Update(zone);
    for (RecordWrite write : writes) {
      if (update.toWire().length > MESSAGE_BYTES) {
        submit(update, next);
        update = new Update(zone);
      }
      require(update, write.index());
      next.put(write.index(), after(write));
      update.delete(names.get(write.index()), Type.TXT);
      after(write).forEach(update::add);
    }
    for (int index : reliesOn) {
      if (writes.stream().noneMatch(it -> it.index() == index)
          && update.toWire().length <= MESSAGE_BYTES) {
        require(update, index);
      }
    }
    submit(update, next);
    return sync.fromNow();
  }

  private void require(Update update, int index) {
    List<Record> set = held.sets().getOrDefault(index, List.of());
    if (set.isEmpty()) {
      update.absent(names.get(index), Type.TXT);
      // Beside a CNAME, a server drops the new record and still reports success.
      update.absent(names.get(index), Type.CNAME);
    }
    set.forEach(it -> update.present(txt(it.getName(), 0, it.rdataToWireCanonical())));
  }

  private void submit(Update update, Map<Integer, List<Record>> next) throws IOException {
    IOException failure =
        new IOException("the records changed after they were read; the next run reads them again");
    boolean done = false;
    try {
      done = primary.update(update, zone);
    } catch (Primary.NoReply e) {
      failure = e;
    }
    // Only the reply may have been lost.
    if (!done) {
      Map<Integer, List<Record>> now = read().sets();
      boolean changes = next.entrySet().stream().anyMatch(it -> !isHeld(held.sets(), it));
      if (!changes || !next.entrySet().stream().allMatch(it -> isHeld(now, it))) {
        throw failure;
      }
    }
    held.sets().putAll(next);
    held.sets().values().removeIf(List::isEmpty);
    next.clear();
  }

  private static boolean isHeld(
      Map<Integer, List<Record>> sets, Map.Entry<Integer, List<Record>> wanted) {
    return values(sets.getOrDefault(wanted.getKey(), List.of())).equals(values(wanted.getValue()));
  }

  private List<Record> after(RecordWrite write) {
    Name name = names.get(write.index());
    List<Record> set = new ArrayList<>();
    held.sets().getOrDefault(write.index(), List.of()).stream()
        .filter(it -> !SpfRecord.isSpf(text(it)))
        .forEach(it -> set.add(txt(name, write.ttl(), it.rdataToWireCanonical())));
    write.text().ifPresent(text -> set.add(txt(name, write.ttl(), strings(text))));
    return set;
  }

  private static Record txt(Name name, long ttl, byte[] data) {
    return Record.newRecord(name, Type.TXT, DClass.IN, ttl, data);
  }

  private static byte[] strings(String text) {
    byte[] bytes = text.getBytes(ISO_8859_1);
    ByteArrayOutputStream data = new ByteArrayOutputStream();
    for (int from = 0; from < bytes.length; from += STRING_BYTES) {
      int length = Math.min(STRING_BYTES, bytes.length - from);
      data.write(length);
      data.write(bytes, from, length);
    }
    return data.toByteArray();
  }
}
