package spfflattener.decision;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainRecord;
import spfflattener.chain.PublishedChain;
import spfflattener.chain.PublishedRecord;
import spfflattener.chain.Refusal;
import spfflattener.trust.Review;

/** Advisory mode: compares a domain with its sums, and never touches DNS. */
final class Advisory {
  private Advisory() {}

  static Decision decide(Situation situation, Fitted fitted) throws Refusal {
    Observation seen = situation.seen();
    ChainNames names = seen.names();
    PublishedChain recorded = seen.published();
    List<String> inDns = seen.visible().map(Observation.Visible::texts).orElse(List.of());
    PublishedChain byHand = PublishedChain.of(names, inDns);
    boolean visible = !inDns.isEmpty() && means(byHand, fitted);

    Action action = Action.RECORDED;
    List<String> texts;
    List<ChainRecord> chain;
    if (seen.sums().isPresent() && means(recorded, fitted)) {
      action = Action.UNCHANGED;
      texts = seen.sums().get();
      chain = recorded.records();
    } else if (visible) {
      texts = inDns;
      chain = byHand.records();
    } else {
      chain = fitted.budget().fit().records();
      texts = ChainRecord.texts(chain, names);
      fitted.verify(names, texts);
      boolean approved =
          situation.trust().approval().all()
              || fitted.senders().all().stream()
                  .anyMatch(it -> it.review().reason() instanceof Review.Approved);
      action = seen.sums().isEmpty() || approved ? Action.RECORDED : Action.CHANGED;
    }

    List<Event> events = new ArrayList<>(Obstacles.toWriting(seen, false));
    if (events.isEmpty()) {
      events.addAll(situation.anchor().withAdvice(texts, visible));
    }
    events.addAll(fitted.events(chain));
    events.addAll(situation.look().events());
    if (action == Action.UNCHANGED && seen.isSwitched() && byHand.isWhole() && !visible) {
      events.add(to -> to.chain().notAsAdvised(names.at(0)));
    }
    if (fitted.senders().onlyPoolsTurned()) {
      events.add(to -> to.chain().routine());
    }
    Optional<Plan> plan = Optional.of(fitted.plan(recorded.records(), chain, records(seen, texts)));
    // Advice counts as taken only once it is in DNS, or approved.
    boolean taken = action != Action.CHANGED;
    DomainState state = taken ? fitted.recorded(fitted.accepted()) : fitted.accepted();
    Optional<List<String>> sums = taken ? Optional.of(texts) : Optional.empty();
    return Decision.of(new Outcome(seen.domain(), action, plan, events, state, sums));
  }

  /** A chain that breaks off, or whose names the config has changed since, means nothing. */
  private static boolean means(PublishedChain chain, Fitted fitted) {
    return (chain.records().isEmpty() || chain.isWhole())
        && ChainRecord.policyOf(chain.records()).meansSameAs(fitted.policy());
  }

  private static Plan.Records records(Observation seen, List<String> texts) {
    List<String> old = seen.sums().orElse(List.of());
    long ttl = seen.settings().ttl().orElse(PublishedRecord.DEFAULT_TTL);
    List<Plan.Entry> records = new ArrayList<>();
    List<Plan.RecordChange> changes = new ArrayList<>();
    for (int i = 0; i < Math.max(texts.size(), old.size()); i++) {
      Plan.Entry entry =
          new Plan.Entry(seen.names().at(i), ttl, (i < texts.size() ? texts : old).get(i));
      if (i >= texts.size()) {
        changes.add(new Plan.RecordChange(Plan.Edit.DELETE, entry));
        continue;
      }
      records.add(entry);
      if (i >= old.size() || !old.get(i).equals(entry.text())) {
        changes.add(
            new Plan.RecordChange(i < old.size() ? Plan.Edit.UPDATE : Plan.Edit.CREATE, entry));
      }
    }
    return new Plan.Records(records, changes, List.of(), false, 0);
  }
}
