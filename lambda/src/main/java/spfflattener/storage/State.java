package spfflattener.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import spfflattener.decision.DomainState;
import spfflattener.dns.DomainName;
import spfflattener.json.Documents;

/**
 * What the document beside the sums holds, whatever its format.
 *
 * @param told by domain and channel
 * @param resumeAt the first domain that the last run did not reach
 */
record State(
    SortedMap<DomainName, DomainState> domains,
    Map<DomainName, Map<String, Told>> told,
    List<Parcel> outbox,
    Optional<DomainName> resumeAt) {
  private static final Pattern LEADING_FORMAT =
      Pattern.compile("\\s*\\{\\s*\"format\"\\s*:\\s*([0-9]{1,9})\\s*,");

  record Header(int format) {}

  /** What a stored document holds for one domain. */
  record Entry(DomainState state, Map<String, Told> told) {}

  static State empty() {
    return new State(new TreeMap<>(), new HashMap<>(), List.of(), Optional.empty());
  }

  /** From a stored document's parts; each format reads its own kind of domain. */
  static <T> State of(
      Map<String, T> stored,
      BiFunction<DomainName, T, Entry> reader,
      List<Parcel> outbox,
      @Nullable String resumeAt) {
    SortedMap<DomainName, DomainState> domains = new TreeMap<>();
    Map<DomainName, Map<String, Told>> told = new HashMap<>();
    stored.forEach(
        (text, domain) -> {
          DomainName name = DomainName.of(text);
          Entry entry = reader.apply(name, domain);
          domains.put(name, entry.state());
          if (!entry.told().isEmpty()) {
            told.put(name, entry.told());
          }
        });
    return new State(domains, told, outbox, Optional.ofNullable(resumeAt).map(DomainName::of));
  }

  /** Format 1 knew a domain's published records only from the sums. */
  static State parse(byte[] bytes, Function<DomainName, Optional<List<String>>> sums) {
    // The format comes first in what this program writes, which spares reading a fleet's twice.
    Matcher leading =
        LEADING_FORMAT.matcher(new String(bytes, 0, Math.min(64, bytes.length), UTF_8));
    int format =
        leading.lookingAt()
            ? Integer.parseInt(leading.group(1))
            : Documents.read(bytes, Header.class).format();
    return switch (format) {
      case 1 -> Documents.read(bytes, FormatOne.class).migrate(sums);
      case FormatTwo.NUMBER -> Documents.read(bytes, FormatTwo.class).toState();
      default ->
          throw new IllegalArgumentException(
              "format " + format + " is not one that this version knows; upgrade spf-flattener");
    };
  }

  byte[] toBytes() {
    return Documents.compact(FormatTwo.of(this));
  }
}
