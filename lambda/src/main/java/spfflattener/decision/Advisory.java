package spfflattener.decision;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainRecord;
import spfflattener.chain.PublishedChain;
import spfflattener.chain.PublishedRecord;
import spfflattener.chain.Refusal;
import spfflattener.trust.Approval;
import spfflattener.trust.Review;

/** Advisory mode: compares a domain with its sums, and never touches DNS. */
final class Advisory {
  private Advisory() {}

  static Decision decide(
      Fitted fitted, AnchorStanding anchor, Visibility.Look look, Approval approval, Instant now)
      throws Refusal {
    Observation seen = fitted.senders().seen();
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
          approval.all()
              || fitted.senders().all().stream()
                  .anyMatch(it -> it.review().reason() instanceof Review.Approved);
      action = seen.sums().isEmpty() || approved ? Action.RECORDED : Action.CHANGED;
    }

    List<Event> events = new ArrayList<>(Obstacles.toWriting(seen, false));
    if (events.isEmpty()) {
      events.addAll(anchor.withAdvice(texts, visible));
    }
    events.addAll(fitted.events(chain));
    events.addAll(look.events());
    if (action == Action.UNCHANGED && seen.isSwitched() && byHand.isWhole() && !visible) {
      events.add(to -> to.chain().notAsAdvised(names.at(0)));
    }
    if (fitted.senders().onlyPoolsTurned()) {
      events.add(to -> to.chain().routine());
    }
    Plan plan =
        Changes.of(fitted)
            .plan(fitted.senders().serving(), recorded.records(), chain, records(seen, texts));
    DomainState accepted = fitted.accepted(now);
    return Decision.of(
        new Outcome(
            seen.domain(),
            action,
            Optional.of(plan),
            events,
            action == Action.CHANGED ? accepted : fitted.recorded(accepted, now),
            action == Action.CHANGED ? Optional.empty() : Optional.of(texts)));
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
