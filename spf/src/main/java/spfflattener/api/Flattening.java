package spfflattener.api;

import java.util.List;
import java.util.stream.Stream;
import spfflattener.flatten.Flattened;
import spfflattener.text.Printable;

/**
 * Whom a domain authorises: the clients in these networks, and those that a live term matches.
 * Exclusions, such as {@code -ip4:}, are already taken out of the networks.
 */
public final class Flattening {
  /**
   * A term that no list of networks can replace, so that receivers must evaluate it.
   *
   * @param term a passing mechanism, which means the same in any domain's record
   * @param lookups what it costs a receiver at worst, with all that it includes
   * @param reason why it stays, in words
   */
  public record LiveTerm(Term.Mechanism term, int lookups, String reason) {}

  private final List<Network> networks;
  private final List<LiveTerm> liveTerms;
  private final List<String> warnings;

  Flattening(Flattened.Exact exact) {
    networks = exact.policy().addresses().networks().stream().map(Network::new).toList();
    liveTerms =
        exact.policy().live().stream()
            .map(
                live ->
                    new LiveTerm(
                        Terms.exported(live.directive()),
                        live.cost().lookups(),
                        Printable.line(live.reason())))
            .toList();
    warnings = exact.warnings().stream().map(Printable::line).toList();
  }

  /** {@return the fewest networks that hold the addresses, in order and IPv4 first} */
  public List<Network> networks() {
    return networks;
  }

  /**
   * {@return the terms that depend on the message, in the order that they must keep} Where a term
   * cannot be lifted out of its record, the include of that record stays instead. That can be the
   * flattened domain itself.
   */
  public List<LiveTerm> liveTerms() {
    return liveTerms;
  }

  /** {@return what deserves a look but changes no result, such as a host that does not exist} */
  public List<String> warnings() {
    return warnings;
  }

  /**
   * {@return the networks and then the live terms, as one record without {@code all}} Its terms can
   * replace an {@code include} of the domain. It may be too long to publish in one piece.
   */
  public SpfRecord toRecord() {
    return SpfRecord.of(
        Stream.<Term>concat(
                networks.stream().map(network -> new Term.Ip(Qualifier.PASS, network)),
                liveTerms.stream().map(LiveTerm::term))
            .toList());
  }

  /** {@return the text of {@link #toRecord}} */
  @Override
  public String toString() {
    return toRecord().toString();
  }
}
