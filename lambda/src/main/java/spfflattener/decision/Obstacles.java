package spfflattener.decision;

import java.util.ArrayList;
import java.util.List;
import spfflattener.anchor.Anchor;
import spfflattener.dns.DomainName;

/** What forbids writing a domain's chain, whatever its senders say. */
final class Obstacles {
  private Obstacles() {}

  /** Advisory mode writes nothing, so most of these are only warnings there. */
  static List<Event> of(Situation situation) {
    Observation seen = situation.seen();
    List<Event> obstacles = new ArrayList<>();
    situation.anchor().obstacle.ifPresent(it -> obstacles.add(to -> to.chain().refused(it)));
    if (seen.isAdvisory()) {
      return obstacles;
    }
    Chains chains = situation.chains();
    boolean ours = chains.baseline().ours();
    obstacles.addAll(toWriting(seen, ours));
    DomainName first = seen.names().at(0);
    if (ours && !chains.current().isOurs() && !seen.published().records().isEmpty()) {
      String reason =
          first
              + " holds an SPF record that this program did not write, so the chain cannot move"
              + " there. Choose other \"chain_names\", or delete that record";
      obstacles.add(to -> to.chain().refused(reason));
    }
    return obstacles;
  }

  static List<Event> toWriting(Observation seen, boolean ours) {
    List<Event> obstacles = new ArrayList<>();
    DomainName first = seen.names().at(0);
    if (seen.anchor().anchor() instanceof Anchor.Direct direct) {
      obstacles.add(to -> to.anchor().entersLate(direct.included(), first));
    }
    seen.wildcard()
        .filter(unused -> seen.names().parent().isWithin(seen.domain()))
        .ifPresent(it -> obstacles.add(to -> to.chain().underWildcard(it, first)));
    // Once the chain is ours, such a sender merely fails, and the others go on.
    seen.senders()
        .forEach(
            (label, sender) -> {
              if (sender.includesDomain() && !ours) {
                obstacles.add(to -> to.senders().includesDomain(label));
              }
            });
    return obstacles;
  }
}
