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
import spfflattener.spf.Qualifier;
import spfflattener.spf.RecordSource;
import spfflattener.spf.SpfParser;
import spfflattener.spf.SpfRecord;
import spfflattener.spf.SyntaxException;

/**
 * Where a receiver departs from what domains publish.
 *
 * @param terms tried after a record's last term that does not fail
 * @param overrides records by domain; a key may be a wildcard such as {@code *.example.com}
 */
public record LocalPolicy(
    List<Directive> terms,
    Optional<SpfRecord> guess,
    Optional<MacroString> explanation,
    Limits allowed,
    Map<DomainName, SpfRecord> overrides,
    Map<DomainName, SpfRecord> fallbacks) {
  public static final LocalPolicy NONE =
      new LocalPolicy(
          List.of(), Optional.empty(), Optional.empty(), Limits.RFC, Map.of(), Map.of());

  public LocalPolicy explaining(Optional<MacroString> other) {
    return new LocalPolicy(terms, guess, other, allowed, overrides, fallbacks);
  }

  LocalPolicy guessing(SpfRecord other) {
    return new LocalPolicy(terms, Optional.of(other), explanation, allowed, overrides, fallbacks);
  }

  LocalPolicy withTerms(List<Directive> other) {
    return new LocalPolicy(other, guess, explanation, allowed, overrides, fallbacks);
  }

  LocalPolicy withMaxVoids(int voids) {
    return new LocalPolicy(
        terms, guess, explanation, new Limits(allowed.lookups(), voids), overrides, fallbacks);
  }

  /** Reads terms as they are typed, with or without the version before them. */
  public static SpfRecord record(String terms) throws SyntaxException {
    return SpfParser.parse(
        SpfRecord.isSpf(terms.strip()) ? terms.strip() : SpfRecord.VERSION + " " + terms.strip());
  }

  RecordSource over(RecordSource published) {
    if (overrides.isEmpty() && fallbacks.isEmpty()) {
      return published;
    }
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

  /** A domain that authorises nobody is taken at its word, as in libspf2 and pyspf. */
  SpfRecord amend(SpfRecord record) {
    if (terms.isEmpty()) {
      return record;
    }
    int place = record.indexOfAll();
    boolean redirects = place == record.directives().size() && record.redirect().isPresent();
    while (!redirects
        && place > 0
        && List.of(Qualifier.FAIL, Qualifier.SOFTFAIL)
            .contains(record.directives().get(place - 1).qualifier())) {
      place--;
    }
    if (place == 0 && !redirects) {
      return record;
    }
    List<Directive> amended = new ArrayList<>(record.directives());
    amended.addAll(place, terms);
    return new SpfRecord(amended, record.modifiers());
  }

  /** The receiver's own terms are not the domain's fault, so they do not use up its lookups. */
  Limits limits() {
    int own = 0;
    for (Directive term : terms) {
      own += term.mechanism() instanceof Mechanism.Lookup ? 1 : 0;
    }
    return new Limits(allowed.lookups() + own, allowed.voidLookups() + own);
  }
}
