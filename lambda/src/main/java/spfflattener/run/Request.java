package spfflattener.run;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import spfflattener.config.Config;
import spfflattener.config.ConfigException;
import spfflattener.decision.Command;
import spfflattener.decision.Mode;
import spfflattener.dns.DomainName;
import spfflattener.text.Printable;
import spfflattener.text.Spelling;
import spfflattener.trust.Approval;

/**
 * What one run is asked to do.
 *
 * @param command for every domain that is run; a rollback or its end goes with one domain
 * @param only the domains to run; empty means all
 */
public record Request(Mode mode, Command command, boolean email, Set<DomainName> only) {
  /** Ids narrow an approval to those holds. */
  public static Command approving(boolean approve, List<String> ids) {
    Set<String> holds =
        ids.stream()
            .map(id -> id.strip().toLowerCase(Locale.ROOT))
            .collect(Collectors.toCollection(TreeSet::new));
    return new Command.Follow(new Approval(approve && holds.isEmpty(), holds));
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
