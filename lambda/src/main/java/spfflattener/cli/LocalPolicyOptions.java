package spfflattener.cli;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import spfflattener.config.ConfigException;
import spfflattener.dns.DomainName;
import spfflattener.receiver.LocalPolicy;
import spfflattener.spf.Limits;
import spfflattener.spf.MacroString;
import spfflattener.spf.SpfRecord;
import spfflattener.spf.SyntaxException;
import spfflattener.text.Printable;

/** The options by which a receiver departs from what domains publish. */
final class LocalPolicyOptions {
  private static final int MOST_LOOKUPS = 1000;

  @Option(
      names = {"-l", "--local"},
      paramLabel = "TERMS",
      description = "Terms to try after a record's last term that does not fail.")
  String local = "";

  @Option(
      names = {"-g", "--guess"},
      paramLabel = "TERMS",
      description = "A record for domains that have none.")
  String guess = "";

  @Option(
      names = {"-e", "--default-explanation", "--def-exp"},
      paramLabel = "TEXT",
      description = "Explains a fail if the domain does not.")
  @Nullable String explanation;

  @Option(
      names = {"--max-lookup", "--max-lookup-count"},
      paramLabel = "NUMBER",
      description = "The limit on lookups. Default: 10.")
  int maxLookups = Limits.MAX_LOOKUPS;

  @Option(names = "--max-dns-interactive-terms", hidden = true)
  void limitAsPerlDoes(int terms) {
    maxLookups = terms == 0 ? MOST_LOOKUPS : terms;
  }

  @Option(
      names = {"-a", "--override"},
      paramLabel = "DOMAIN=RECORD",
      description =
          "Use this record instead of the domain's; repeatable, and *.DOMAIN matches subdomains.")
  List<String> overrides = new ArrayList<>();

  @Option(
      names = {"-z", "--fallback"},
      paramLabel = "DOMAIN=RECORD",
      description = "Likewise, but only if the domain has none.")
  List<String> fallbacks = new ArrayList<>();

  LocalPolicy policy() throws ConfigException {
    if (maxLookups < 0 || maxLookups > MOST_LOOKUPS) {
      throw new ConfigException("--max-lookup must be between 0 and " + MOST_LOOKUPS);
    }
    return new LocalPolicy(
        record("--local", local).directives(),
        guess.isBlank() ? Optional.empty() : Optional.of(record("--guess", guess)),
        explanation(explanation),
        new Limits(maxLookups, Limits.MAX_VOID_LOOKUPS),
        byDomain("--override", overrides),
        byDomain("--fallback", fallbacks));
  }

  static Optional<MacroString> explanation(@Nullable String text) throws ConfigException {
    try {
      return text == null ? Optional.empty() : Optional.of(MacroString.parseExplanation(text));
    } catch (SyntaxException e) {
      throw new ConfigException("--default-explanation: " + e.getMessage());
    }
  }

  private static Map<DomainName, SpfRecord> byDomain(String option, List<String> pairs)
      throws ConfigException {
    Map<DomainName, SpfRecord> records = new HashMap<>();
    for (String pair : pairs) {
      int equals = pair.indexOf('=');
      if (equals < 0) {
        throw new ConfigException(option + " takes DOMAIN=RECORD, not " + Printable.quoted(pair));
      }
      String wildcard = pair.startsWith("*.") ? "*." : "";
      String name = pair.substring(wildcard.length(), equals);
      DomainName domain =
          DomainName.typed(name)
              .or(() -> DomainName.parse(name).filter(it -> !it.hasDot()))
              .flatMap(it -> DomainName.parse(wildcard + it))
              .orElseThrow(
                  () ->
                      new ConfigException(
                          option + ": " + Printable.quoted(name) + " is not a domain name"));
      records.put(domain, record(option, pair.substring(equals + 1)));
    }
    return records;
  }

  private static SpfRecord record(String option, String terms) throws ConfigException {
    try {
      return LocalPolicy.record(terms);
    } catch (SyntaxException e) {
      throw new ConfigException(option + ": " + e.getMessage());
    }
  }
}
