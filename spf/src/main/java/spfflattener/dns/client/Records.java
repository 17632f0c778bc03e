package spfflattener.dns.client;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.xbill.DNS.AAAARecord;
import org.xbill.DNS.ARecord;
import org.xbill.DNS.CNAMERecord;
import org.xbill.DNS.DClass;
import org.xbill.DNS.MXRecord;
import org.xbill.DNS.Message;
import org.xbill.DNS.NSRecord;
import org.xbill.DNS.Name;
import org.xbill.DNS.PTRRecord;
import org.xbill.DNS.Record;
import org.xbill.DNS.SPFRecord;
import org.xbill.DNS.TXTRecord;
import org.xbill.DNS.Type;
import spfflattener.dns.Answer;
import spfflattener.dns.DomainName;
import spfflattener.dns.Question;
import spfflattener.dns.RecordType;
import spfflattener.dns.TxtStrings;
import spfflattener.net.Address;

/** Converts between dnsjava's values and ours. */
final class Records {
  private Records() {}

  private static int code(RecordType type) {
    return switch (type) {
      case TXT -> Type.TXT;
      case A -> Type.A;
      case AAAA -> Type.AAAA;
      case MX -> Type.MX;
      case PTR -> Type.PTR;
      case CNAME -> Type.CNAME;
      case NS -> Type.NS;
      case SPF -> Type.SPF;
    };
  }

  static Message query(Question question) {
    return Message.newQuery(
        Record.newRecord(wire(question.name()), code(question.type()), DClass.IN));
  }

  /** Built from raw labels, because dnsjava would read backslashes in text as escapes. */
  private static Name wire(DomainName name) {
    ByteArrayOutputStream wire = new ByteArrayOutputStream();
    for (String label : name.labels()) {
      wire.write(label.length());
      wire.writeBytes(label.getBytes(ISO_8859_1));
    }
    wire.write(0);
    try {
      return new Name(wire.toByteArray());
    } catch (IOException e) {
      throw new IllegalStateException("a DomainName always has a wire form", e);
    }
  }

  /** Empty for the root and for a name with a dot inside a label. */
  static Optional<DomainName> name(Name name) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < name.labels() - 1; i++) {
      byte[] bytes = name.getLabel(i);
      String label = new String(bytes, 1, bytes.length - 1, ISO_8859_1);
      if (label.contains(".")) {
        return Optional.empty();
      }
      text.append(label).append('.');
    }
    return DomainName.parse(text.toString());
  }

  static <T extends Record> Optional<T> first(List<Record> records, Class<T> type) {
    return records.stream().filter(type::isInstance).map(type::cast).findFirst();
  }

  /** The records of one type as an answer, or empty if there are none. */
  static Optional<Answer> data(List<Record> records, RecordType type, long maxTtl) {
    List<Record> matching =
        records.stream().filter(record -> record.getType() == code(type)).distinct().toList();
    if (matching.isEmpty()) {
      return Optional.empty();
    }
    List<String> texts = new ArrayList<>();
    Map<String, List<Integer>> seams = new HashMap<>();
    List<Address> addresses = new ArrayList<>();
    List<Answer.Target> targets = new ArrayList<>();
    long ttl = maxTtl;
    for (Record record : matching) {
      ttl = Math.min(ttl, record.getTTL());
      if (record instanceof TXTRecord txt) {
        addText(txt.getStringsAsByteArrays(), texts, seams);
      } else if (record instanceof SPFRecord spf) {
        addText(spf.getStringsAsByteArrays(), texts, seams);
      } else if (record instanceof ARecord || record instanceof AAAARecord) {
        addresses.add(Address.of(record.rdataToWireCanonical()));
      } else if (record instanceof MXRecord mx) {
        name(mx.getTarget())
            .ifPresent(host -> targets.add(new Answer.Target(host, mx.getPriority())));
      } else if (record instanceof NSRecord server) {
        name(server.getTarget()).ifPresent(host -> targets.add(new Answer.Target(host, 0)));
      } else if (record instanceof CNAMERecord alias) {
        name(alias.getTarget()).ifPresent(host -> targets.add(new Answer.Target(host, 0)));
      } else if (record instanceof PTRRecord ptr) {
        name(ptr.getTarget()).ifPresent(host -> targets.add(new Answer.Target(host, 0)));
      }
    }
    // Resolvers rotate their answers; sorting keeps our output the same from run to run.
    targets.sort(
        Comparator.comparingInt(Answer.Target::preference).thenComparing(Answer.Target::name));
    return Optional.of(
        switch (type) {
          case TXT, SPF -> Answer.Data.ofTexts(texts, seams, ttl);
          case A, AAAA -> Answer.Data.ofAddresses(addresses, ttl);
          case MX, PTR, CNAME, NS -> Answer.Data.ofTargets(targets, ttl);
        });
  }

  private static void addText(
      List<byte[]> strings, List<String> texts, Map<String, List<Integer>> seams) {
    String text = text(strings);
    texts.add(text);
    int offset = 0;
    for (byte[] string : strings) {
      offset += string.length;
      // A full string was cut by a program, wherever that fell.
      if (offset < text.length() && string.length < TxtStrings.MAX_STRING) {
        seams.computeIfAbsent(text, unused -> new ArrayList<>()).add(offset);
      }
    }
  }

  static String text(List<byte[]> strings) {
    StringBuilder text = new StringBuilder();
    strings.forEach(bytes -> text.append(new String(bytes, ISO_8859_1)));
    return text.toString();
  }
}
