package spfflattener.spf;

import java.util.Optional;
import spfflattener.dns.DomainName;
import spfflattener.net.Address;

/** The inputs of one check. The sender is {@code localPart@domain}. */
public record Query(Address ip, String localPart, String domain, String helo, String receiver) {
  /** Applies sections 2.4, 4.3 and 5: the null sender, a missing local part, mapped addresses. */
  public static Query of(Address ip, String sender, String helo, String receiver) {
    String identity = sender.isEmpty() ? "@" + helo : sender;
    int at = identity.lastIndexOf('@');
    String localPart = at <= 0 ? "postmaster" : identity.substring(0, at);
    return new Query(ip.unmapped(), localPart, identity.substring(at + 1), helo, receiver);
  }

  public String sender() {
    return localPart + "@" + domain;
  }

  /** Empty where section 4.3 gives "none" without a lookup. */
  public Optional<DomainName> name() {
    for (int i = 0; i < domain.length(); i++) {
      if (domain.charAt(i) > '~') {
        return DomainName.typed(domain);
      }
    }
    return domain.startsWith("[")
        ? Optional.empty()
        : DomainName.parse(domain).filter(DomainName::hasDot);
  }
}
