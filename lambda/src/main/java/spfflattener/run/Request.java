package spfflattener.run;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import spfflattener.config.Config;
import spfflattener.config.ConfigException;
import spfflattener.dns.DomainName;
import spfflattener.report.Mode;
import spfflattener.text.Printable;
import spfflattener.text.Spelling;

/**
 * What one run is asked to do.
 *
 * @param only the domains to run; empty means all
 * @param pin a rollback or its end, for the one domain in {@code only}
 */
public record Request(
    Mode mode, boolean approve, boolean email, Set<DomainName> only, Optional<Pin> pin) {
  public sealed interface Pin {
    /** Restores a policy of the history and holds it. */
    record To(int number) implements Pin {}

    record Resume() implements Pin {}
  }

  /** Reads domain names that must be in the config, so that a typing error cannot pass silently. */
  public static Set<DomainName> domains(List<String> typed, Config config) throws ConfigException {
    Set<DomainName> domains = new TreeSet<>();
    for (String text : typed) {
      Optional<DomainName> domain = DomainName.typed(text).filter(config.domains()::containsKey);
      if (domain.isEmpty()) {
        String nearest =
            Spelling.nearest(
                text, config.domains().keySet().stream().map(DomainName::toString).toList());
        throw new ConfigException(
            Printable.quoted(text)
                + " is not among the config's sending domains; the nearest is "
                + nearest);
      }
      domains.add(domain.get());
    }
    return domains;
  }
}
