package spfflattener.dns.client;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.xbill.DNS.CNAMERecord;
import org.xbill.DNS.Master;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.TXTRecord;
import spfflattener.dns.Answer;
import spfflattener.dns.DomainName;
import spfflattener.dns.Question;
import spfflattener.dns.RecordType;

/** Answers from zone files in BIND form, wildcards included. */
public final class ZoneFiles {
  private static final int DEFAULT_TTL = 300;

  /** A TXT record's strings joined, with its TTL. */
  public record Text(String text, long ttl) {}

  private final Map<DomainName, List<Record>> byName = new HashMap<>();

  private ZoneFiles() {}

  static ZoneFiles read(List<Path> paths) throws IOException {
    ZoneFiles zone = new ZoneFiles();
    for (Path path : paths) {
      try (Master master = new Master(path.toString(), Name.root, DEFAULT_TTL)) {
        for (Record record = master.nextRecord(); record != null; record = master.nextRecord()) {
          zone.add(record);
        }
      } catch (IOException | IllegalArgumentException e) {
        throw new IOException("cannot read the zone file " + path + ": " + e.getMessage(), e);
      }
    }
    return zone;
  }

  /** Parses one entry of a zone file; empty if it is not a TXT record. */
  public static Optional<Text> parseText(String entry) throws IOException {
    InputStream bytes = new ByteArrayInputStream(entry.getBytes(ISO_8859_1));
    try (Master master = new Master(bytes, Name.root, DEFAULT_TTL)) {
      return master.nextRecord() instanceof TXTRecord txt
          ? Optional.of(new Text(Records.text(txt), txt.getTTL()))
          : Optional.empty();
    } catch (IllegalArgumentException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  private void add(Record record) {
    Records.name(record.getName())
        .ifPresent(name -> byName.computeIfAbsent(name, unused -> new ArrayList<>()).add(record));
  }

  /** Empty if the files do not hold the name. */
  Optional<Reply> answer(Question question) {
    return byName.isEmpty()
        ? Optional.empty()
        : recordsOf(question.name()).map(records -> reply(records, question.type()));
  }

  private Optional<List<Record>> recordsOf(DomainName name) {
    if (byName.containsKey(name)) {
      return Optional.of(byName.get(name));
    }
    return name.parent()
        .flatMap(
            parent -> {
              List<Record> wildcard = byName.get(DomainName.of("*." + parent));
              return wildcard != null || byName.containsKey(parent)
                  ? Optional.ofNullable(wildcard)
                  : recordsOf(parent);
            });
  }

  private static Reply reply(List<Record> records, RecordType type) {
    return Records.first(records, CNAMERecord.class)
        .map(alias -> Reply.alias(alias.getTarget()))
        .orElseGet(
            () ->
                new Reply.Final(
                    Records.data(records, type, Long.MAX_VALUE).orElse(new Answer.NoData(0))));
  }
}
