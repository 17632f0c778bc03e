package spfflattener.provider.file;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import spfflattener.chain.PublishedRecord;
import spfflattener.chain.RecordWrite;
import spfflattener.dns.DomainName;
import spfflattener.dns.TxtStrings;
import spfflattener.dns.client.ZoneFiles;
import spfflattener.spf.SpfRecord;
import spfflattener.text.Printable;

/** The entries of a zone fragment. Everything but the chains' SPF records is kept as it stands. */
final class Fragment {
  private static final Pattern CHAIN_OWNER = Pattern.compile("(?i)spf[0-9]{1,2}(\\..*)?");
  private static final Pattern CNAME_OR_NS =
      Pattern.compile("(?is)\\S*(?:\\s+(?:IN|[0-9]\\w*)){0,2}\\s+(CNAME|NS)\\s.*");

  /** One entry's source, which an edit may replace or empty. */
  private static final class Entry {
    private String source;

    Entry(String source) {
      this.source = source;
    }
  }

  private final List<Entry> entries = new ArrayList<>();
  private final Map<DomainName, List<Entry>> spfEntries = new HashMap<>();
  private final Map<DomainName, PublishedRecord> records = new HashMap<>();

  /** The text holds one char for each byte. */
  Fragment(String text) throws IOException {
    DomainName owner = null;
    for (String source : split(text)) {
      Entry entry = new Entry(source);
      entries.add(entry);
      String content = source.strip();
      if (content.isEmpty() || content.startsWith(";") || content.startsWith("$")) {
        continue;
      }
      if (!Character.isWhitespace(source.charAt(0))) {
        owner = chainOwner(content.split("\\s", 2)[0]);
        if (owner != null) {
          note(owner, entry);
        }
      } else if (owner != null) {
        throw new IOException("an entry after " + owner + " has no owner name; write the name out");
      }
    }
  }

  private static @Nullable DomainName chainOwner(String owner) throws IOException {
    if (!CHAIN_OWNER.matcher(owner).matches()) {
      return null;
    }
    if (!owner.endsWith(".")) {
      throw new IOException(
          Printable.quoted(owner) + " is a relative name; write it in full, with a final dot");
    }
    return DomainName.parse(owner).orElse(null);
  }

  private void note(DomainName owner, Entry entry) throws IOException {
    Matcher obstacle = CNAME_OR_NS.matcher(entry.source);
    ZoneFiles.Text value = ZoneFiles.parseText(entry.source).orElse(null);
    PublishedRecord known = records.get(owner);
    if (obstacle.matches()) {
      records.put(
          owner,
          PublishedRecord.blocked(
              "a record of type " + obstacle.group(1).toUpperCase(Locale.ROOT)));
    } else if (value != null && (known == null || known.obstacle().isEmpty())) {
      List<String> spf = new ArrayList<>(known == null ? List.of() : known.spf());
      if (SpfRecord.isSpf(value.text())) {
        spf.add(value.text());
        spfEntries.computeIfAbsent(owner, unused -> new ArrayList<>()).add(entry);
      } else if (known != null) {
        return;
      }
      records.put(owner, new PublishedRecord(spf, value.ttl(), Optional.empty()));
    }
  }

  /** Lines, joined while a parenthesis is open. */
  private static List<String> split(String text) throws IOException {
    List<String> sources = new ArrayList<>();
    StringBuilder source = new StringBuilder();
    int depth = 0;
    for (String line : text.split("(?<=\n)", -1)) {
      boolean quoted = false;
      boolean escaped = false;
      for (int i = 0; i < line.length() && (quoted || escaped || line.charAt(i) != ';'); i++) {
        char c = escaped ? ' ' : line.charAt(i);
        escaped = c == '\\';
        quoted ^= c == '"';
        depth += quoted ? 0 : c == '(' ? 1 : c == ')' ? -1 : 0;
      }
      source.append(line);
      if (depth == 0 && !line.isEmpty()) {
        sources.add(line.endsWith("\n") ? source.toString() : source + "\n");
        source.setLength(0);
      }
    }
    if (depth != 0) {
      throw new IOException("a parenthesis is not closed");
    }
    return sources;
  }

  Optional<PublishedRecord> find(DomainName name) {
    return Optional.ofNullable(records.get(name));
  }

  void apply(DomainName name, RecordWrite write) {
    List<Entry> own = spfEntries.computeIfAbsent(name, unused -> new ArrayList<>());
    if (own.isEmpty()) {
      own.add(new Entry(""));
      entries.add(own.get(0));
    }
    own.forEach(entry -> entry.source = "");
    records.remove(name);
    write
        .text()
        .ifPresent(
            text -> {
              own.get(0).source = TxtStrings.zoneLine(name, write.ttl(), text) + "\n";
              records.put(name, PublishedRecord.of(text, write.ttl()));
            });
  }

  @Override
  public String toString() {
    return entries.stream().map(entry -> entry.source).collect(joining());
  }
}
