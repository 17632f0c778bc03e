package spfflattener.provider.file;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import spfflattener.chain.PublishedRecord;
import spfflattener.chain.RecordWrite;
import spfflattener.dns.DomainName;
import spfflattener.dns.TxtStrings;
import spfflattener.dns.client.ZoneEntries;
import spfflattener.dns.client.ZoneFiles;
import spfflattener.spf.SpfRecord;
import spfflattener.text.Printable;

/** The entries of a zone fragment. Everything but the chains' SPF records is kept as it stands. */
final class Fragment {
  private static final Pattern CNAME_OR_NS =
      Pattern.compile("(?is)\\S*(?:\\s+(?:IN|[0-9]\\w*)){0,2}\\s+(CNAME|NS)\\s.*");

  /** How this program writes a line, which is read without the general parser. */
  private static final Pattern OWN_START = Pattern.compile("\\S+ ([0-9]{1,9}) IN TXT \"");

  /** One entry's source, which an edit may replace or empty. */
  private static final class Source {
    private String text;

    Source(String text) {
      this.text = text;
    }
  }

  private final List<Source> sources = new ArrayList<>();
  private final Map<String, List<Source>> byOwner = new HashMap<>();

  /** Owners that are not written in full, and those that a following entry relies on. */
  private final Set<String> relative = new LinkedHashSet<>();

  private final Set<String> continued = new HashSet<>();

  /** The text holds one char for each byte. */
  Fragment(String text) throws IOException {
    String owner = "";
    for (String entry : ZoneEntries.split(text)) {
      Source source = new Source(entry);
      sources.add(source);
      int end = 0;
      while (end < entry.length() && !Character.isWhitespace(entry.charAt(end))) {
        end++;
      }
      if (entry.isBlank() || entry.stripLeading().startsWith(";") || entry.startsWith("$")) {
        continue;
      }
      if (end == 0) {
        continued.add(owner);
        continue;
      }
      owner = entry.substring(0, end).toLowerCase(Locale.ROOT);
      if (owner.endsWith(".")) {
        byOwner.computeIfAbsent(owner, unused -> new ArrayList<>(1)).add(source);
      } else {
        relative.add(owner);
      }
    }
  }

  /** Empty if the name holds nothing that matters to a chain. */
  Optional<PublishedRecord> find(DomainName name) throws IOException {
    String owner = name + ".";
    for (int dot = owner.indexOf('.');
        dot >= 0 && !relative.isEmpty();
        dot = owner.indexOf('.', dot + 1)) {
      if (relative.contains(owner.substring(0, dot))) {
        throw new IOException(
            Printable.quoted(owner.substring(0, dot))
                + " is a relative name; write it in full, with a final dot");
      }
    }
    if (continued.contains(owner)) {
      throw new IOException("an entry after " + name + " has no owner name; write the name out");
    }
    List<String> spf = new ArrayList<>();
    long ttl = -1;
    for (Source source : byOwner.getOrDefault(owner, List.of())) {
      ZoneFiles.TxtEntry value = value(source).orElse(null);
      Matcher obstacle = CNAME_OR_NS.matcher(value == null ? source.text : "");
      if (obstacle.matches()) {
        return Optional.of(
            PublishedRecord.blocked(
                "a record of type " + obstacle.group(1).toUpperCase(Locale.ROOT)));
      }
      if (value != null && SpfRecord.isSpf(value.text())) {
        spf.add(value.text());
        ttl = value.ttl();
      } else if (value != null && ttl < 0) {
        ttl = value.ttl();
      }
    }
    return ttl < 0
        ? Optional.empty()
        : Optional.of(new PublishedRecord(spf, ttl, Optional.empty()));
  }

  private static Optional<ZoneFiles.TxtEntry> value(Source source) throws IOException {
    String entry = source.text;
    Matcher own = OWN_START.matcher(entry);
    if (own.lookingAt()
        && entry.endsWith("\"\n")
        && entry.length() > own.end() + 1
        && entry.indexOf('\\') < 0) {
      String text = entry.substring(own.end(), entry.length() - 2).replace("\" \"", "");
      if (text.indexOf('"') < 0) {
        return Optional.of(new ZoneFiles.TxtEntry(text, Long.parseLong(own.group(1))));
      }
    }
    return entry.isEmpty() ? Optional.empty() : ZoneFiles.parseText(entry);
  }

  void apply(DomainName name, RecordWrite write) throws IOException {
    List<Source> own = byOwner.computeIfAbsent(name + ".", unused -> new ArrayList<>(1));
    Source place = null;
    for (Source source : own) {
      if (value(source).filter(it -> SpfRecord.isSpf(it.text())).isPresent()) {
        source.text = "";
        place = place == null ? source : place;
      }
    }
    if (place == null) {
      place = new Source("");
      own.add(place);
      sources.add(place);
    }
    place.text =
        write.text().map(it -> TxtStrings.zoneLine(name, write.ttl(), it) + "\n").orElse("");
  }

  @Override
  public String toString() {
    return sources.stream().map(source -> source.text).collect(joining());
  }
}
