package spfflattener.receiver;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import spfflattener.dns.DomainName;
import spfflattener.spf.Directive;
import spfflattener.spf.Limits;
import spfflattener.spf.MacroString;
import spfflattener.spf.Mechanism;
import spfflattener.spf.Published;
import spfflattener.spf.RecordSource;
import spfflattener.spf.SpfRecord;

/**
 * Where a receiver departs from what domains publish.
 *
 * @param terms tried before a record's final {@code all}
 * @param overrides records by domain; a key may be a wildcard such as {@code *.example.com}
 */
public record LocalPolicy(
    List<Directive> terms,
    Optional<SpfRecord> guess,
    Optional<MacroString> explanation,
    int maxLookups,
    Map<DomainName, SpfRecord> overrides,
    Map<DomainName, SpfRecord> fallbacks) {
  public static final LocalPolicy NONE =
      new LocalPolicy(
          List.of(), Optional.empty(), Optional.empty(), Limits.MAX_LOOKUPS, Map.of(), Map.of());

  RecordSource over(RecordSource published) {
    return name ->
        find(overrides, name)
            .orElseGet(
                () -> {
                  Published found = published.find(name);
                  return found instanceof Published.Absent
                      ? find(fallbacks, name).orElse(found)
                      : found;
                });
  }

  private static Optional<Published> find(Map<DomainName, SpfRecord> records, DomainName name) {
    if (records.isEmpty()) {
      return Optional.empty();
    }
    Stream<DomainName> wildcards =
        name.ancestry().stream().skip(1).map(parent -> DomainName.of("*." + parent));
    return Stream.concat(Stream.of(name), wildcards)
        .map(records::get)
        .filter(Objects::nonNull)
        .findFirst()
        .map(record -> new Published.Present(record.toString(), record));
  }

  SpfRecord amend(SpfRecord record) {
    if (terms.isEmpty()) {
      return record;
    }
    List<Directive> amended = new ArrayList<>(record.directives());
    amended.addAll(record.indexOfAll(), terms);
    return new SpfRecord(amended, record.modifiers());
  }

  /** The receiver's own terms are not the domain's fault, so they do not use up its lookups. */
  Limits limits() {
    int own =
        (int) terms.stream().filter(term -> term.mechanism() instanceof Mechanism.Lookup).count();
    return new Limits(maxLookups + own, Limits.MAX_VOID_LOOKUPS + own);
  }
}
