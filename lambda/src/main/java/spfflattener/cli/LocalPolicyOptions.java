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
import spfflattener.spf.SpfParser;
import spfflattener.spf.SpfRecord;
import spfflattener.spf.SyntaxException;
import spfflattener.text.Printable;

/** The options by which a receiver departs from what domains publish. */
final class LocalPolicyOptions {
  @Option(
      names = {"-l", "--local"},
      paramLabel = "TERMS",
      description = "Terms to try before a record's final all.")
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
      names = {"--max-lookup", "--max-dns-interactive-terms"},
      paramLabel = "NUMBER",
      description = "The limit on lookups. Default: 10.")
  int maxLookups = Limits.MAX_LOOKUPS;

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
    if (maxLookups < 0 || maxLookups > 1000) {
      throw new ConfigException("--max-lookup must be between 0 and 1000");
    }
    try {
      return new LocalPolicy(
          record("--local", local).directives(),
          guess.isBlank() ? Optional.empty() : Optional.of(record("--guess", guess)),
          explanation == null
              ? Optional.empty()
              : Optional.of(MacroString.parseExplanation(explanation)),
          maxLookups,
          byDomain("--override", overrides),
          byDomain("--fallback", fallbacks));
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
      return SpfParser.parse(
          SpfRecord.isSpf(terms.strip()) ? terms.strip() : SpfRecord.VERSION + " " + terms.strip());
    } catch (SyntaxException e) {
      throw new ConfigException(option + ": " + e.getMessage());
    }
  }
}
