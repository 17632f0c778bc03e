package spfflattener.trust;

import java.math.BigInteger;
import java.util.List;
import spfflattener.net.Family;
import spfflattener.net.Network;
import spfflattener.spf.Directive;

/** What a guard has against an answer. Sizes are IPv4 addresses, or IPv6 /48 networks. */
public sealed interface Finding {
  record TooWide(Network network, int shortestPrefix, boolean everything) implements Finding {}

  /** A name was gone, and the sender now has these terms that it had not before. */
  record Returned(String name, List<Directive> terms) implements Finding {}

  record Grown(Family family, BigInteger from, BigInteger to, int factor) implements Finding {}

  /** Receivers would evaluate these, and whom they pass cannot be measured. */
  record NewTerms(List<Directive> terms) implements Finding {}

  /** Only the removals of such an answer wait. */
  sealed interface Loss extends Finding {}

  record Shrunk(Family family, BigInteger lost, BigInteger had, int percent) implements Loss {}

  record Emptied(int percent) implements Loss {}
}
