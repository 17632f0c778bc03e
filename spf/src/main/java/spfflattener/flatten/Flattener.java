package spfflattener.flatten;

import java.util.Set;
import spfflattener.dns.Dns;
import spfflattener.dns.DomainName;
import spfflattener.spf.RecordSource;
import spfflattener.spf.SpfRecord;

/** Works out which addresses a record passes, without limits on lookups. */
public record Flattener(Dns dns, RecordSource records, Set<DomainName> ignored) {
  /**
   * Flattens a record that stands for a sender. Its targets must not depend on the given domain,
   * and a term of it that depends on the message must be one that can be lifted.
   */
  public Flattened flatten(SpfRecord sender, DomainName domain) {
    return new TreeWalk(this, false).flatten(sender, domain);
  }

  /** Examines the sender's tree all the same, but keeps its include live. */
  public Flattened keepLive(SpfRecord sender, DomainName domain) {
    return new TreeWalk(this, true).flatten(sender, domain);
  }
}
