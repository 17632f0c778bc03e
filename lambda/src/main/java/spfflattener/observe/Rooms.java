package spfflattener.observe;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import spfflattener.budget.AnchorCost;
import spfflattener.budget.Fit;
import spfflattener.budget.Packer;
import spfflattener.budget.Room;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainRecord;
import spfflattener.config.Config;
import spfflattener.config.Sender;
import spfflattener.decision.ChainState;
import spfflattener.decision.DomainState;
import spfflattener.dns.DomainName;
import spfflattener.flatten.LookupCounter;
import spfflattener.flatten.Policy;
import spfflattener.rollout.ChainMemory;
import spfflattener.spf.Directive;
import spfflattener.spf.Limits;
import spfflattener.spf.MacroString;
import spfflattener.spf.Mechanism;
import spfflattener.spf.Published;
import spfflattener.spf.SpfRecord;
import spfflattener.trust.SenderAnswer;

/**
 * Shares the ten lookups of a check among the managed chains that it pays for.
 *
 * @param needed what each domain is known to need, filled as the run goes on
 */
record Rooms(
    Config config,
    Resolution common,
    ManagedChains managed,
    Neighbours neighbours,
    Function<DomainName, DomainState> states,
    Instant now,
    Map<DomainName, Shape> needed) {
  /** A term that costs one lookup and asks nothing, to count a link by. */
  private static final Directive LINK = Directive.pass(new Mechanism.Ptr(MacroString.DOMAIN));

  /** A chain, as far as its cost goes. */
  record Shape(int records, List<Directive> live) {
    static Shape of(List<ChainRecord> chain) {
      return new Shape(chain.size(), ChainRecord.liveIn(chain));
    }

    Shape or(Shape other) {
      return new Shape(
          Math.max(records, other.records),
          Stream.concat(live.stream(), other.live.stream()).distinct().toList());
    }

    SpfRecord asRecord() {
      return SpfRecord.of(
          Stream.concat(live.stream(), Stream.generate(() -> LINK).limit(Math.max(0, records - 1)))
              .toList());
    }
  }

  Room of(DomainName domain) {
    Room room = Room.UNLIMITED;
    for (DomainName check : neighbours.checksOf(domain)) {
      int today = cost(published(domain), domain, this::published);
      int least = cost(needed(domain), domain, this::published);
      // Its own live includes of managed domains cost more by the other measures, too.
      Function<DomainName, Shape> largest = it -> cached(it).or(needed(it));
      int lingering = cost(needed(domain), domain, this::cached) - least;
      int growing = cost(needed(domain), domain, largest) - least;
      // A check that fails already cannot be broken, and one that cannot be mended asks for
      // nothing.
      boolean works =
          today > 0 && today <= left(check, domain, this::published, Limits.MAX_LOOKUPS);
      boolean mendable = works || least <= left(check, domain, this::needed, Limits.MAX_LOOKUPS);
      int limit = config.settings(check).maxLookups();
      int firm =
          works
              ? Math.max(today, left(check, domain, this::cached, Limits.MAX_LOOKUPS) - lingering)
              : room.firm();
      int wished =
          mendable ? Math.max(least, left(check, domain, largest, limit) - growing) : room.wished();
      boolean narrows = !check.equals(domain) && (firm < room.firm() || wished < room.wished());
      room =
          new Room(
              Math.min(room.wished(), wished),
              Math.min(room.firm(), firm),
              narrows ? Optional.of(check) : room.neighbour());
    }
    return room;
  }

  private int cost(Shape chain, DomainName domain, Function<DomainName, Shape> others) {
    return Math.min(1, chain.records)
        + counter(domain, others).count(chain.asRecord(), domain).cost().lookups();
  }

  /**
   * The most that one domain's chain may cost in a check, while the others have the given shapes.
   */
  private int left(
      DomainName check, DomainName domain, Function<DomainName, Shape> others, int limit) {
    SpfRecord anchor = ((Published.Present) neighbours.record(check)).record();
    LookupCounter.Count count = counter(domain, others).count(anchor, check);
    return count.stops().isEmpty() && count.cost().lookups() <= limit
        ? Limits.MAX_LOOKUPS
        : Math.max(0, AnchorCost.of(count).chainBudget(limit));
  }

  private LookupCounter counter(DomainName upTo, Function<DomainName, Shape> shapes) {
    return new LookupCounter(
        common.dns(),
        name ->
            managed.holds(name)
                ? new Published.Present("", shapes.apply(managed.owner(name).domain()).asRecord())
                : neighbours.record(name),
        name -> managed.holds(name) && managed.owner(name).domain().equals(upTo));
  }

  /** While a chain is renamed, a check may lead to either, so both count. */
  private Shape published(DomainName domain) {
    ChainNames names = config.names(domain);
    return states.apply(domain).chains().stream()
        .filter(it -> !it.names().equals(names))
        .map(it -> Shape.of(it.records()))
        .reduce(Shape.of(ManagedChains.read(names, neighbours::record)), Shape::or);
  }

  /** At worst, with the versions that caches may still hold. */
  private Shape cached(DomainName domain) {
    Shape shape = published(domain);
    for (ChainState chain : states.apply(domain).chains()) {
      for (ChainMemory.Replaced old : chain.memory().cachedAt(now)) {
        ChainRecord record = old.read(chain.names());
        shape = shape.or(new Shape(record.links() ? old.index() + 2 : 0, record.live()));
      }
    }
    return shape;
  }

  /** At least, for its senders' answers in the largest records. */
  private Shape needed(DomainName domain) {
    if (!needed.containsKey(domain)) {
      Resolution resolution = common.ignoring(config.settings(domain).ignored());
      // A shared answer would be fixed before the chains beneath it are decided.
      Function<Sender, SenderTree> tree =
          it ->
              neighbours.beneath(it, domain).isEmpty()
                  ? resolution.tree(it, domain)
                  : SenderTree.of(it.boundTo(domain), domain, resolution);
      List<Sender> senders = neighbours.senders(domain);
      Policy all = SenderAnswer.policyOf(senders.stream().map(tree).map(SenderTree::answer));
      int size = config.maxRecordBytes().orElse(Fit.LARGEST_SIZE);
      Packer packer = new Packer(config.names(domain), all);
      int records = packer.pack(size, Limits.MAX_LOOKUPS).map(List::size).orElse(1);
      needed.put(domain, new Shape(records, all.live()));
    }
    return requireNonNull(needed.get(domain));
  }
}
