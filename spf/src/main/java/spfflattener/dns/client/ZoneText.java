package spfflattener.dns.client;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.xbill.DNS.Master;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.SOARecord;
import org.xbill.DNS.TTL;
import spfflattener.text.Encodings;
import spfflattener.text.Printable;

/**
 * Reads a zone file as people export it: in any usual encoding, and with lines of a vendor's own.
 */
final class ZoneText {
  private static final long DEFAULT_TTL = 300;

  // In UTF-8, one char for each byte.
  private static final String BYTE_ORDER_MARK = "\u00ef\u00bb\u00bf";
  private static final String NO_BREAK_SPACE = "\u00c2\u00a0";

  /** How exports that have no {@code $ORIGIN} name their zone in a comment. */
  private static final Pattern NAMED_IN_COMMENT =
      Pattern.compile(
          "(?im)^;+\\s*(?:domain|zone)(?:"
              + " name)?\\s*:?\\s+([a-z0-9_-]+(?:\\.[a-z0-9_-]+)+)\\.?\\s*$");

  /** Stands in for an origin that the file does not give, so that names that need one show. */
  private static final Name NO_ORIGIN = Name.fromConstantString("origin.invalid.");

  /** A line with one of these types would change the answers, so it is never skipped. */
  private static final Pattern CONSULTED =
      Pattern.compile(
          "(?is)\\S*(?:\\s+(?:IN|[0-9]\\w*)){0,2}\\s+(?:TXT|A|AAAA|MX|CNAME|PTR)(\\s.*)?");

  private static final Pattern RECORD =
      Pattern.compile("(?s)\\S*(?:\\s+(?:IN|in|[0-9]\\w*)){0,2}\\s+[A-Z][A-Z0-9-]*\\s+\\S.*");

  private static final Pattern BEYOND_ASCII = Pattern.compile("[\\x80-\\xff]");

  private final Path path;
  private final Consumer<String> warnings;
  private final List<Record> records = new ArrayList<>();
  private Name origin;
  private long ttl = DEFAULT_TTL;
  private String owner = "@";

  private ZoneText(Path path, Name origin, Consumer<String> warnings) {
    this.path = path;
    this.origin = origin;
    this.warnings = warnings;
  }

  static List<Record> read(Path path, Consumer<String> warnings) throws IOException {
    try {
      return read(path, NO_ORIGIN, warnings, 0);
    } catch (IOException e) {
      throw new IOException("cannot read the zone file " + path + ": " + Printable.cause(e), e);
    }
  }

  private static List<Record> read(Path path, Name origin, Consumer<String> warnings, int depth)
      throws IOException {
    byte[] bytes = Files.readAllBytes(path);
    String text =
        Encodings.wide(bytes)
            .map(charset -> new String(new String(bytes, charset).getBytes(UTF_8), ISO_8859_1))
            .orElseGet(() -> new String(bytes, ISO_8859_1))
            // DOS's end-of-file mark.
            .replace("\u001a", "")
            .lines()
            .map(ZoneText::withoutPasted)
            .collect(joining("\n"));
    Matcher named = NAMED_IN_COMMENT.matcher(text);
    ZoneText zone =
        new ZoneText(
            path,
            origin.equals(NO_ORIGIN) && named.find()
                ? Name.fromString(named.group(1), Name.root)
                : origin,
            warnings);
    int line = 1;
    for (String entry : ZoneEntries.split(text)) {
      try {
        zone.entry(entry, line, depth);
      } catch (IOException | IllegalArgumentException e) {
        throw new IOException(
            "line "
                + line
                + ": "
                + String.valueOf(e.getMessage()).replaceFirst("^<none>:[0-9]+: ", ""),
            e);
      }
      line += (int) entry.chars().filter(c -> c == '\n').count();
    }
    return zone.records;
  }

  /**
   * Between quotes, servers publish these characters as they are. A line that has them outside too
   * was mangled as a whole, by copying.
   */
  private static String withoutPasted(String line) {
    String unmarked =
        line.startsWith(BYTE_ORDER_MARK) ? line.substring(BYTE_ORDER_MARK.length()) : line;
    int quote = unmarked.indexOf('"');
    String outside =
        quote < 0
            ? unmarked
            : unmarked.substring(0, quote) + unmarked.substring(unmarked.lastIndexOf('"'));
    return outside.contains(NO_BREAK_SPACE) || outside.contains(BYTE_ORDER_MARK)
        ? unmarked.replace(BYTE_ORDER_MARK, "").replace(NO_BREAK_SPACE, " ")
        : unmarked;
  }

  private void entry(String entry, int line, int depth) throws IOException {
    String content = entry.strip();
    if (content.isEmpty() || content.startsWith(";")) {
      return;
    }
    String[] words = content.split("[\\s;]+", 4);
    if (content.startsWith("$") && words.length > 1 && directive(words, depth)) {
      return;
    }
    // An indented line has the owner of the one before, unless it plainly has its own.
    boolean indented =
        Character.isWhitespace(entry.charAt(0)) && !words[0].endsWith(".") && !words[0].equals("@");
    owner = indented ? owner : words[0];
    String whole = indented ? owner + " " + content : content;
    if (owner.chars().anyMatch(c -> c > '~' || c < ' ')) {
      throw new IOException(
          "the name " + Printable.quoted(owner) + " is not ASCII; write its xn-- form");
    }
    List<Record> parsed = new ArrayList<>();
    try (Master master =
        new Master(new ByteArrayInputStream(escaped(whole).getBytes(ISO_8859_1)), origin, ttl)) {
      for (Record record = master.nextRecord(); record != null; record = master.nextRecord()) {
        parsed.add(record);
      }
    } catch (IOException | IllegalArgumentException e) {
      if (CONSULTED.matcher(whole).matches() || !RECORD.matcher(whole).matches()) {
        throw e;
      }
      warnings.accept(
          path
              + ":"
              + line
              + ": skipped a line that is no standard record: "
              + Printable.quoted(content));
    }
    for (Record record : parsed) {
      if (record instanceof SOARecord
          && origin.equals(NO_ORIGIN)
          && !record.getName().subdomain(NO_ORIGIN)) {
        origin = record.getName();
      }
      records.add(absolute(record));
    }
  }

  /** dnsjava would encode bytes beyond ASCII a second time. */
  private static String escaped(String entry) {
    return BEYOND_ASCII.matcher(entry).replaceAll(it -> "\\\\" + (int) it.group().charAt(0));
  }

  /** Without an origin, a name of several labels is taken to lack only its final dot. */
  private Record absolute(Record record) throws IOException {
    if (!origin.equals(NO_ORIGIN)) {
      return record;
    }
    String text = record.toString();
    if (!text.contains(NO_ORIGIN.toString())) {
      return record;
    }
    if (record.getName().subdomain(NO_ORIGIN)
        && record.getName().labels() < NO_ORIGIN.labels() + 2) {
      throw new IOException(
          Printable.quoted(owner)
              + " is relative to the zone's name, which the file does not give. Put a line such as"
              + " \"$ORIGIN example.com.\" at its top");
    }
    byte[] rooted = text.replace("." + NO_ORIGIN, ".").getBytes(ISO_8859_1);
    try (Master master = new Master(new ByteArrayInputStream(rooted), Name.root, ttl)) {
      return master.nextRecord();
    }
  }

  private boolean directive(String[] words, int depth) throws IOException {
    switch (words[0].toUpperCase(Locale.ROOT)) {
      case "$ORIGIN" ->
          origin = Name.fromString(words[1], origin.equals(NO_ORIGIN) ? Name.root : origin);
      case "$TTL" -> ttl = TTL.parseTTL(words[1]);
      case "$INCLUDE" -> {
        if (depth > 10) {
          throw new IOException("$INCLUDE is nested too deep");
        }
        Name beneath =
            words.length > 2 && words[2].endsWith(".") ? Name.fromString(words[2]) : origin;
        records.addAll(
            read(path.resolveSibling(words[1].replace("\"", "")), beneath, warnings, depth + 1));
      }
      default -> {
        return false;
      }
    }
    return true;
  }
}
