package spfflattener.flatten;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import spfflattener.dns.DomainName;
import spfflattener.net.Network;

/** The outcome of flattening one sender. */
public sealed interface Flattened {
  /**
   * A policy that passes exactly what the sender passes.
   *
   * @param mentioned every network that the tree names, whatever its qualifier
   * @param names the names whose SPF records were read
   * @param dynamic whether any term in the tree depends on the message
   */
  record Exact(
      SenderPolicy policy,
      List<Network> mentioned,
      Set<DomainName> names,
      boolean dynamic,
      List<String> warnings)
      implements Flattened {}

  /**
   * A sender that cannot be trusted to mean anything.
   *
   * @param reason the path to the fault, and the fault
   * @param vanished the name that is gone or has lost its record, as when a domain has expired
   */
  record Broken(String reason, Optional<DomainName> vanished) implements Flattened {}
}
