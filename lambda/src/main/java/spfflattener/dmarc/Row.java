package spfflattener.dmarc;

import java.util.List;
import java.util.Optional;
import spfflattener.dns.DomainName;
import spfflattener.net.Address;

/**
 * Messages from one address that a receiver judged alike.
 *
 * @param source empty if the report gives no valid address
 * @param spfDomain the domain that SPF checked, if the report names it
 * @param signers the domains whose DKIM signatures passed
 */
public record Row(
    Optional<Address> source,
    long count,
    Optional<DomainName> spfDomain,
    SpfOutcome spf,
    Optional<DomainName> headerFrom,
    Optional<DomainName> envelopeFrom,
    List<DomainName> signers) {

  public enum SpfOutcome {
    PASSED,
    NOT_PASSED,
    /** The check broke off, so the address may be authorised or not. */
    ERROR
  }
}
