package spfflattener.dns.client;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.xbill.DNS.CNAMERecord;
import org.xbill.DNS.MXRecord;
import org.xbill.DNS.Master;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.SOARecord;
import org.xbill.DNS.TXTRecord;
import spfflattener.dns.Answer;
import spfflattener.dns.DomainName;
import spfflattener.dns.Question;
import spfflattener.dns.RecordType;

/** Answers from zone files as a name server does, wildcards included (RFC 4592). */
public final class ZoneFiles {
  private static final int DEFAULT_TTL = 300;

  /** A TXT record's strings joined, with its TTL. */
  public record TxtEntry(String text, long ttl) {}

  private final Map<DomainName, List<Record>> byName = new HashMap<>();

  /** The names that exist only because others lie beneath them. */
  private final Set<DomainName> ancestors = new HashSet<>();

  private ZoneFiles() {}

  static ZoneFiles read(List<Path> paths, Consumer<String> warnings) throws IOException {
    ZoneFiles zone = new ZoneFiles();
    for (Path path : paths) {
      ZoneText.read(path, warnings).forEach(zone::add);
    }
    return zone;
  }

  /** Parses one entry of a zone file; empty if it is not a TXT record. */
  public static Optional<TxtEntry> parseText(String entry) throws IOException {
    InputStream bytes = new ByteArrayInputStream(entry.getBytes(ISO_8859_1));
    try (Master master = new Master(bytes, Name.root, DEFAULT_TTL)) {
      return master.nextRecord() instanceof TXTRecord txt
          ? Optional.of(new TxtEntry(Records.text(txt.getStringsAsByteArrays()), txt.getTTL()))
          : Optional.empty();
    } catch (IllegalArgumentException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  private void add(Record record) {
    Records.name(record.getName())
        .ifPresent(
            name -> {
              byName.computeIfAbsent(name, unused -> new ArrayList<>()).add(record);
              name.parent().ifPresent(parent -> ancestors.addAll(parent.ancestry()));
            });
  }

  /** Empty if the files neither hold the name nor have a wildcard that is concerned with it. */
  Optional<Reply> answer(Question question) {
    DomainName name = question.name();
    if (byName.isEmpty()) {
      return Optional.empty();
    }
    List<Record> own = byName.get(name);
    if (own != null) {
      return Optional.of(reply(own, question));
    }
    // Only the wildcard beneath the closest name that exists can answer.
    DomainName encloser =
        name.ancestry().stream()
            .filter(it -> byName.containsKey(it) || ancestors.contains(it))
            .findFirst()
            .orElse(null);
    if (name.equals(encloser)) {
      return name.ancestry().stream().skip(1).anyMatch(it -> wildcardBeneath(it).isPresent())
          ? Optional.of(new Reply.Final(new Answer.NoData(negativeTtl(name))))
          : Optional.empty();
    }
    return Optional.ofNullable(encloser)
        .flatMap(this::wildcardBeneath)
        .map(records -> reply(records, question));
  }

  /**
   * For a name that no server answers either. Files seldom hold a vendor's apex, so the question
   * for its name servers is told that a domain with names beneath it exists.
   */
  Reply absent(Question question) {
    long ttl = negativeTtl(question.name());
    return new Reply.Final(
        question.type() == RecordType.NS && ancestors.contains(question.name())
            ? new Answer.NoData(ttl)
            : new Answer.NoSuchName(ttl));
  }

  private Optional<List<Record>> wildcardBeneath(DomainName name) {
    return DomainName.parse("*." + name).map(byName::get);
  }

  private long negativeTtl(DomainName name) {
    return name.ancestry().stream()
        .flatMap(it -> Records.first(byName.getOrDefault(it, List.of()), SOARecord.class).stream())
        .mapToLong(soa -> Math.min(soa.getTTL(), soa.getMinimum()))
        .findFirst()
        .orElse(0);
  }

  /**
   * A CNAME beside other records is how exports write a flattened apex, which resolvers never see.
   */
  private Reply reply(List<Record> records, Question question) {
    Optional<CNAMERecord> alias = Records.first(records, CNAMERecord.class);
    boolean flattened =
        records.stream()
            .anyMatch(
                it -> it instanceof TXTRecord || it instanceof MXRecord || it instanceof SOARecord);
    RecordType type = question.type();
    Optional<Answer> data =
        flattened && type == RecordType.CNAME
            ? Optional.empty()
            : Records.data(records, type, Long.MAX_VALUE);
    if (data.isEmpty()
        && alias.isPresent()
        && (!flattened || type == RecordType.A || type == RecordType.AAAA)) {
      return Reply.alias(alias.get().getTarget());
    }
    return new Reply.Final(data.orElseGet(() -> new Answer.NoData(negativeTtl(question.name()))));
  }
}
