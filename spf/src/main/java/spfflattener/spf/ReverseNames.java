package spfflattener.spf;

import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import spfflattener.dns.Answer;
import spfflattener.dns.Dns;
import spfflattener.dns.DomainName;
import spfflattener.dns.RecordType;
import spfflattener.net.Address;
import spfflattener.net.Family;

/** The names that an address claims through PTR records, and which of them confirm it (5.5). */
public final class ReverseNames {
  private final Dns dns;
  private final Address ip;
  private final Answer answer;

  public ReverseNames(Dns dns, Address ip) {
    this.dns = dns;
    this.ip = ip;
    this.answer = dns.lookup(pointerOf(ip), RecordType.PTR);
  }

  /** The name that holds an address's PTR records. */
  public static DomainName pointerOf(Address ip) {
    return DomainName.of(dotted(ip, true) + "." + zone(ip) + ".arpa");
  }

  /** IPv4 as its four numbers, IPv6 as its 32 nibbles, with dots between. */
  static String dotted(Address ip, boolean reversed) {
    boolean v4 = ip.family() == Family.V4;
    int parts = v4 ? 4 : 32;
    // %{i} is in capitals, as the OpenSPF suite expects; a name to look up need not be.
    String digits = reversed ? "0123456789abcdef" : "0123456789ABCDEF";
    StringBuilder text = new StringBuilder(v4 ? 16 : 64);
    for (int i = 0; i < parts; i++) {
      int fromEnd = reversed ? i : parts - 1 - i;
      if (v4) {
        text.append((int) (ip.low() >>> (8 * fromEnd)) & 255);
      } else {
        text.append(
            digits.charAt(
                (int) ((fromEnd < 16 ? ip.low() : ip.high()) >>> (4 * (fromEnd % 16))) & 15));
      }
      text.append('.');
    }
    return text.substring(0, text.length() - 1);
  }

  static String zone(Address ip) {
    return ip.family() == Family.V4 ? "in-addr" : "ip6";
  }

  Answer answer() {
    return answer;
  }

  /** DNS failures only make a name unconfirmed; names past the tenth are ignored. */
  public Optional<DomainName> firstValidated(Predicate<DomainName> wanted) {
    if (!(answer instanceof Answer.Data data)) {
      return Optional.empty();
    }
    List<Answer.Target> hosts = data.targets();
    for (Answer.Target host : hosts.subList(0, Math.min(hosts.size(), Limits.MAX_HOSTS))) {
      if (wanted.test(host.name()) && dns.pointsTo(host.name(), ip)) {
        return Optional.of(host.name());
      }
    }
    return Optional.empty();
  }
}
