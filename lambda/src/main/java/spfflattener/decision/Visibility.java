package spfflattener.decision;

import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import spfflattener.chain.ChainRecord;
import spfflattener.dns.DomainName;
import spfflattener.net.AddressSet;
import spfflattener.verify.Loss;

/**
 * Whether the resolvers return what is published.
 *
 * @param seen whether they have ever returned the chain
 * @param since when the wait for them began: at a write, or at the first wrong answer
 * @param dueBy when a wrong answer that they have given has expired
 */
public record Visibility(boolean seen, Optional<Instant> since, Optional<Instant> dueBy) {
  public static final Visibility NONE = new Visibility(false, Optional.empty(), Optional.empty());
  public static final Visibility VISIBLE = new Visibility(true, Optional.empty(), Optional.empty());

  /** What is made of this run's answer. */
  record Look(Visibility next, boolean visible, List<Event> events) {}

  Visibility written(Instant inSync) {
    return new Visibility(seen, since.or(() -> Optional.of(inSync)), dueBy);
  }

  /** The state is that of the chain, also where the view is of the sums. */
  Look look(Optional<ChainState> state, ChainView view, Observation observed, Instant now) {
    Observation.Visible answer = observed.visible().orElse(null);
    if (answer == null || view.isEdited()) {
      // The wait starts again with an edit's repair, unless the resolvers were wrong before it.
      boolean goesOn = answer == null || dueBy.isPresent();
      return waiting(goesOn ? this : new Visibility(seen, Optional.empty(), dueBy));
    }
    // Records that are published by hand may be any that work.
    List<String> expected =
        observed.isAdvisory()
            ? state.map(ChainState::layout).orElse(answer.texts())
            : view.published().texts();
    if (answer.whole() && answer.texts().equals(expected)) {
      return new Look(VISIBLE, true, List.of());
    }
    if (observed.isAdvisory() ? answer.whole() || !observed.isSwitched() : state.isEmpty()) {
      return waiting(observed.isAdvisory() || expected.isEmpty() ? this : written(now));
    }
    if (state.isEmpty() && !seen) {
      return new Look(this, false, List.of(to -> to.chain().unseen(view.names().at(0))));
    }
    if (state.filter(it -> it.memory().unconfirmed()).isPresent()) {
      return waiting(this);
    }
    if (answer.whole() && state.filter(it -> it.mayBeCached(answer.texts(), now)).isPresent()) {
      return waiting(new Visibility(seen, since, Optional.empty()));
    }
    long ttl = state.map(ChainState::ttl).orElse(observed.settings().ttl().orElse(0));
    return missed(answer, ttl, view, observed, now);
  }

  private static Look waiting(Visibility next) {
    return new Look(next, false, List.of());
  }

  private Look missed(
      Observation.Visible answer, long ttl, ChainView view, Observation observed, Instant now) {
    // Times that lie ahead come from a wrong clock.
    Instant start = since.filter(now::isAfter).orElse(now);
    Instant expiry =
        Collections.min(
            List.of(now.plusSeconds(answer.ttl()), start.plusSeconds(answer.longestTtl())));
    Instant due = dueBy.filter(unused -> start.isBefore(now)).orElse(expiry);
    // One bad answer proves nothing, unless it is an outdated chain or none was ever returned.
    boolean proven =
        dueBy.isPresent() || (!answer.failed() && (!seen || !answer.texts().isEmpty()));
    Visibility next = new Visibility(seen, Optional.of(start), Optional.of(due));
    DomainName first = view.names().at(0);
    if (proven && now.isAfter(due) && now.isAfter(start.plusSeconds(ttl))) {
      List<ChainRecord> returned = ChainRecord.readChain(answer.texts(), view.names());
      AddressSet owed = view.policy().addresses();
      Optional<Loss> loss =
          observed.check().loss(view.names(), view.start().records(), returned, owed);
      Event alert = to -> to.chain().invisible(first, start, answer.conclusive(), loss);
      return new Look(next, false, List.of(alert));
    }
    // A dry run stores nothing, so it would never get to a second look.
    boolean tells =
        observed.settings().mode() == Mode.DRY_RUN && since.isEmpty() && answer.conclusive();
    return new Look(next, false, tells ? List.of(to -> to.chain().unseen(first)) : List.of());
  }
}
