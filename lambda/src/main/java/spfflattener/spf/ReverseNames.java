package spfflattener.spf;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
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
    List<String> labels = new ArrayList<>(labels(ip));
    Collections.reverse(labels);
    return DomainName.of(String.join(".", labels) + "." + zone(ip) + ".arpa");
  }

  static List<String> labels(Address ip) {
    return List.of(
        ip.family() == Family.V4
            ? ip.toString().split("\\.", -1)
            : HexFormat.of().withUpperCase().formatHex(ip.bytes()).split("", 0));
  }

  static String zone(Address ip) {
    return ip.family() == Family.V4 ? "in-addr" : "ip6";
  }

  Answer answer() {
    return answer;
  }

  /** DNS failures only make a name unconfirmed; names past the tenth are ignored. */
  public Optional<DomainName> firstValidated(Predicate<DomainName> wanted) {
    return (answer instanceof Answer.Data data ? data.targets() : List.<Answer.Target>of())
        .stream()
            .limit(Limits.MAX_HOSTS)
            .map(Answer.Target::name)
            .filter(wanted)
            .filter(name -> dns.pointsTo(name, ip))
            .findFirst();
  }
}
