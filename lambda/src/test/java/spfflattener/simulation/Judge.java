package spfflattener.simulation;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import spfflattener.testing.Checkout;
import spfflattener.tree.Tree;

/**
 * Checks every write and every report. It sees only DNS, the config, the commands and the JSON, and
 * excuses only a stated {@link Limit}.
 */
final class Judge {
  /** What must never happen. */
  static final class Violation extends Error {
    private static final long serialVersionUID = 1;

    Violation(String message) {
      super(message);
    }
  }

  /**
   * What one receiver lost by a write. The run's JSON tells whether it was still authorised.
   *
   * @param limit the one that covers it, or null
   * @param inCaches the domain that was written, if only caches lose by it
   */
  private record Loss(
      Dossier domain, BitSet bits, Limit limit, Dossier inCaches, Supplier<String> story) {}

  /** The longest TTL in use, and the time that name servers take. */
  private static final Duration TTL = Duration.ofSeconds(1200 + 90);

  final Internet dns;
  private final Supplier<Instant> clock;
  private final Tally tally;
  private final CachedRecords caches = new CachedRecords();
  private final Map<String, Dossier> domains = new LinkedHashMap<>();
  private final List<Loss> losses = new ArrayList<>();
  private final Map<Dossier, BitSet> written = new HashMap<>();
  private JsonNode config;
  private boolean wrongClock;

  /** If the resolvers lack the chains, one whose last write is in doubt is broken to the others. */
  boolean served = true;

  /** The records that an edit has made invalid. */
  private final Set<String> spoilt = new HashSet<>();

  Judge(Internet dns, List<String> names, Supplier<Instant> clock, Tally tally) {
    this.dns = dns;
    this.clock = clock;
    this.tally = tally;
    names.forEach(it -> domains.put(it, new Dossier(it)));
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  static void require(boolean condition, String otherwise, Object... values) {
    if (!condition) {
      throw new Violation(otherwise.formatted(values));
    }
  }

  private Dossier owner(String record) {
    return domains.get(record.substring(record.indexOf('.') + 1));
  }

  /** A record that someone else wrote: before the first run, or as an edit. */
  void found(String name, long ttl, boolean edit) {
    Internet.Spf record = dns.spf(name);
    caches.replace(
        name, Internet.MISSING.equals(record) ? null : record, ttl, clock.get(), clock.get());
    if (edit) {
      limit(owner(name), Limit.EDIT, Instant.MAX);
      if (record.broken() && !Internet.MISSING.equals(record)) {
        spoilt.add(name);
      }
      record.terms().forEach(it -> owner(name).edits.or(it.bits()));
    } else {
      record.terms().forEach(it -> owner(name).carried.or(it.bits()));
      record.terms().forEach(it -> owner(name).askedLive.add(it.name()));
    }
  }

  private static void limit(Dossier domain, Limit limit, Instant end) {
    domain.limit = limit;
    domain.limitEnds = Collections.max(List.of(domain.limitEnds, end));
    domain.disturbed = true;
  }

  void clockIsWrong() {
    wrongClock = true;
    for (Dossier it : domains.values()) {
      limit(it, Limit.CLOCK, clock.get().plus(TTL).plus(TTL));
      it.waitsAnew = true;
    }
  }

  /** To an older state, the records published since are an edit. */
  void stateWasPutBack() {
    for (Dossier it : domains.values()) {
      limit(it, Limit.EDIT, Instant.MAX);
      it.carried.or(it.everAllowed);
      it.approved.or(it.everAllowed);
      it.forgetful = true;
      it.senders.clear();
      it.unsaidSince.clear();
      it.missed.clear();
      it.waitsAnew = true;
    }
  }

  /** Before a run that may store something. */
  void starting(JsonNode next, Set<String> run, boolean approvesAll, Set<String> approves) {
    config = next;
    dns.refresh();
    Set<String> ignored = Set.copyOf(Checkout.texts(config.get("ignore")));
    for (Dossier domain : domains.values()) {
      domain.configure(config);
      domain.wasSwitched |= isSwitched(domain);
      if (!domain.saidUnderPin.isEmpty()) {
        domain.carried.or(Bits.and(domain.saidUnderPin, dns.tree("include:" + domain.first).bits));
      }
      approves.forEach(id -> domain.approved.or(domain.held.getOrDefault(id, new BitSet())));
      for (Dossier.Sender it : domain.senders.values()) {
        it.tree = dns.new Tree(it.terms, ignored::contains);
        if (!it.tree.goneHosts.isEmpty() || it.tree.unknown) {
          domain.hostWasGone.add(it.terms);
        }
        if (run.contains(domain.name)
            && (approvesAll
                || approves.stream()
                    .anyMatch(
                        id ->
                            it.tree.bits.intersects(domain.held.getOrDefault(id, new BitSet()))))) {
          domain.approved.or(approvesAll ? it.tree.bits : new BitSet());
          it.goneHosts.clear();
        }
        if (it.live) {
          domain.askedLive.add(it.terms.substring("include:".length()));
        }
      }
    }
  }

  private boolean isSwitched(Dossier domain) {
    return dns.tree("include:" + domain.name).includes.contains(domain.first);
  }

  /** Told of each batch of writes to a chain, once DNS has it. */
  void written(Map<String, Long> ttls, Instant inSync) {
    Instant now = clock.get();
    Dossier owner = owner(ttls.keySet().iterator().next());
    String first = ttls.keySet().iterator().next().replaceFirst("[0-9]+", "0");
    // An edited record that was merely unlinked is not repaired yet.
    if (spoilt.stream().anyMatch(owner::owns)
        && ttls.keySet().stream().anyMatch(it -> !Internet.MISSING.equals(dns.spf(it)))) {
      limit(owner, Limit.EDIT, inSync.plus(TTL));
    }
    spoilt.removeAll(ttls.keySet());
    List<Runnable> comparisons = new ArrayList<>();
    for (Dossier domain : domains.values()) {
      Set<String> includes = dns.tree("include:" + domain.name).includes;
      if (domain.configured && includes.stream().anyMatch(owner::owns)) {
        Limit limit =
            domains.values().stream()
                .filter(it -> now.isBefore(it.limitEnds) && includes.stream().anyMatch(it::owns))
                .map(it -> it.limit)
                .min(Comparator.comparing(it -> it != Limit.EDIT))
                .orElse(null);
        for (Instant horizon : caches.horizons(now)) {
          Receiver.ALL.forEach(
              it -> comparisons.add(comparison(domain, it, horizon, limit, first)));
        }
      }
    }
    ttls.forEach(
        (name, ttl) -> {
          Internet.Spf record = dns.spf(name);
          caches.replace(name, Internet.MISSING.equals(record) ? null : record, ttl, now, inSync);
          for (Internet.Term term : record.terms()) {
            written.computeIfAbsent(owner, unused -> new BitSet()).or(term.bits());
            require(
                term.name().isEmpty()
                    || term.kind().equals("exists")
                    || term.kind().equals("include"),
                "%s was made live unasked in %s",
                term.name(),
                name);
            require(
                !term.kind().equals("include")
                    || owner.askedLive.contains(term.name())
                    || term.name().startsWith("v"),
                "%s was made live unasked in %s",
                term.name(),
                name);
          }
        });
    comparisons.forEach(Runnable::run);
    tally.count("writes");
  }

  /** Notes what passes now; running the result compares that with what passes then. */
  private Runnable comparison(
      Dossier domain, Receiver receiver, Instant horizon, Limit standing, String first) {
    Function<Instant, List<Receiver.Path>> check =
        oldest ->
            receiver.check(dns.spf(domain.name), dns, name -> caches.since(oldest, name, dns));
    List<Receiver.Path> earlier = check.apply(horizon);
    Supplier<Integer> cost = () -> caches.lookups(first, dns);
    int oldCost = cost.get();
    boolean pastTen = !domain.owns(first) && caches.lookups(domain.name, dns) - 1 > 10;
    return () -> {
      for (Instant oldest :
          horizon.isBefore(clock.get()) ? List.of(horizon) : List.of(Instant.MAX, horizon)) {
        List<Receiver.Path> paths = check.apply(oldest);
        BitSet lost = Bits.minus(receiver.passes(earlier), receiver.passes(paths));
        if (lost.isEmpty()) {
          continue;
        }
        List<Receiver.Path> losing =
            paths.stream().filter(it -> !Bits.minus(lost, it.passed()).isEmpty()).toList();
        boolean cached = !oldest.equals(Instant.MAX);
        boolean own = domain.owns(first);
        Supplier<String> story =
            () ->
                (cached ? "caches since " + oldest : "receivers")
                    + ", "
                    + receiver
                    + " "
                    + losing.stream().map(it -> it.end() + " at " + it.at()).toList();
        BiConsumer<BitSet, Limit> note =
            (bits, limit) -> {
              losses.add(
                  new Loss(
                      domain, Bits.and(lost, bits), limit, cached ? owner(first) : null, story));
              lost.andNot(bits);
            };
        BitSet revoked = Bits.minus(caches.everIn(first, dns), dns.tree("include:" + first).bits);
        if (standing == Limit.EDIT || (standing == Limit.CLOCK && cached)) {
          note.accept(receiver.clients(), standing);
        }
        if (!own) {
          boolean mending =
              (pastTen || earlier.stream().anyMatch(it -> it.end() == Receiver.End.LOOKUPS))
                  && cost.get() < oldCost;
          note.accept(
              mending || (cached && pastTen) || (!served && domain.disturbed)
                  ? receiver.clients()
                  : Bits.or(revoked, Bits.minus(lost, dns.tree("include:" + domain.name).bits)),
              Limit.NEIGHBOUR);
        }
        for (Dossier other : served ? List.<Dossier>of() : domains.values()) {
          if (other.disturbed && domain.askedLive.contains(other.name)) {
            note.accept(dns.tree("include:" + other.name).bits, Limit.NEIGHBOUR);
          }
        }
        if (losing.stream().allMatch(it -> it.end() == Receiver.End.FAULT)) {
          if (!own && domain.wasSwitched && !isSwitched(domain)) {
            note.accept(receiver.clients(), Limit.FORMER_ANCHOR);
          }
          if (losing.stream()
              .allMatch(it -> !it.at().isEmpty() && domains.containsKey(it.at().get(0)))) {
            note.accept(revoked, Limit.FORMER_ANCHOR);
          }
        }
        if (cached) {
          note.accept(revoked, Limit.ANOTHER_CHAIN);
        }
        Function<String, List<Internet.Spf>> alone =
            name -> caches.since(owner(first).owns(name) ? oldest : Instant.MAX, name, dns);
        note.accept(
            receiver.passes(receiver.check(dns.spf(domain.name), dns, alone)), Limit.ANOTHER_CHAIN);
        boolean metTwice =
            cached
                && caches.hasEarlyTerms(first)
                && losing.stream().allMatch(it -> it.end() == Receiver.End.VOIDS);
        note.accept(receiver.clients(), metTwice ? Limit.MOVING_TERMS : null);
      }
    };
  }

  /**
   * After a run that may have stored something.
   *
   * @param reports by domain; none for a run that was killed or aborted
   * @param pins each domain's pinned policy by the listing, or null
   */
  void finished(
      Map<String, JsonNode> reports,
      Set<String> run,
      boolean publishing,
      Function<String, String> pins) {
    Map<Dossier, BitSet> allowed = new HashMap<>();
    for (Dossier domain : domains.values()) {
      domain.pinned = pins.apply(domain.name);
      allowed.put(domain, allowed(domain, allowed));
      BitSet unasked = Bits.minus(written.getOrDefault(domain, new BitSet()), allowed.get(domain));
      require(
          unasked.isEmpty(),
          "%s got what is held, or what no sender says: %s",
          domain.name,
          Bits.terms(unasked));
    }
    losses.forEach(it -> judge(it, reports));
    losses.clear();
    written.clear();
    for (String name : run) {
      Dossier domain = domains.get(name);
      JsonNode report = reports.get(name);
      if (report != null) {
        told(domain, report);
      }
      learn(domain, report, publishing, allowed.get(domain));
      if (report != null && publishing && !report.get("records").isEmpty()) {
        published(domain, report);
      }
      if (wrongClock) {
        domain.unsaidSince.clear();
      }
    }
    wrongClock = false;
  }

  /** Any run may show ids, a dry one too. */
  void shown(Map<String, JsonNode> reports) {
    dns.refresh();
    reports.forEach(
        (name, report) -> {
          Dossier domain = domains.get(name);
          for (JsonNode hold : report.get("holds")) {
            String sender = hold.get("sender").asText();
            Dossier.Sender asShown =
                new Dossier.Sender(
                    sender.split(" ", 2)[0],
                    sender.endsWith("a)") ? "a" : sender.endsWith("(mx)") ? "mx" : "txt");
            domain.held.put(hold.get("id").asText(), dns.tree(asShown.terms).bits);
          }
        });
  }

  private BitSet allowed(Dossier domain, Map<Dossier, BitSet> others) {
    // Without its state, the program takes over whatever it finds.
    BitSet allowed = Bits.or(domain.carried, domain.forgetful ? domain.edits : new BitSet());
    if (domain.pinned != null) {
      allowed.or(dns.tree(domain.pinned).bits);
    }
    for (Dossier.Sender it : domain.senders.values()) {
      BitSet said = Bits.minus(it.tree.bits, Bits.minus(it.suspect(), domain.approved));
      // A managed sender is seen as it is about to be, and as it was before an edit.
      others.forEach((other, bits) -> said.or(it.tree.includes.contains(other.name) ? bits : said));
      said.or(Bits.and(domain.approved, dns.tree(it.terms).bits));
      domain.behindIncludes.or(it.live ? said : new BitSet());
      (domain.pinned == null ? allowed : domain.saidUnderPin).or(said);
    }
    domain.everAllowed.or(allowed);
    return Bits.or(allowed, domain.behindIncludes);
  }

  /** What the domain's chain must not lose: what its senders say, or said before their trouble. */
  private BitSet owedByChain(Dossier domain, Map<String, JsonNode> reports) {
    if (domain.pinned != null) {
      return owedBy(dns.tree(domain.pinned), domain, reports);
    }
    BitSet owed = new BitSet();
    domain.senders.forEach(
        (label, it) -> {
          BitSet said =
              owedBy(
                  dns.new Tree(it.terms, Checkout.texts(config.get("ignore"))::contains),
                  domain,
                  reports);
          BitSet believed = it.believed == null ? new BitSet() : it.believed;
          boolean managed = domains.keySet().stream().anyMatch(it.tree.includes::contains);
          owed.or(
              Dossier.isInOrder(reports.get(domain.name), label)
                  ? said
                  : it.tree.broken && !it.live && !managed ? believed : Bits.and(believed, said));
        });
    return owed;
  }

  /** Of another managed chain, only what that one owes. */
  private BitSet owedBy(Internet.Tree tree, Dossier domain, Map<String, JsonNode> reports) {
    BitSet owed = (BitSet) tree.bits.clone();
    for (Dossier other : domains.values()) {
      if (other != domain && tree.includes.contains(other.name)) {
        BitSet chain = dns.tree("include:" + other.name).bits;
        owed.andNot(Bits.minus(chain, owed(other, reports)));
      }
    }
    return owed;
  }

  private BitSet owed(Dossier domain, Map<String, JsonNode> reports) {
    return Bits.or(
        owedByChain(domain, reports),
        owedBy(dns.new Tree("include:" + domain.name, domain::owns), domain, reports));
  }

  private void judge(Loss loss, Map<String, JsonNode> reports) {
    BitSet lost = Bits.and(loss.bits, owed(loss.domain, reports));
    JsonNode writer = loss.inCaches == null ? null : reports.get(loss.inCaches.name);
    Limit limit =
        loss.limit == null && writer != null && writer.has("unprotectedFor")
            ? Limit.UNPROTECTED
            : loss.limit;
    if (limit == null && wasPastTenBeforeAWriteFailed(loss.domain, reports)) {
      limit = Limit.NEIGHBOUR;
    }
    if (limit == null && madeRoom(loss.domain, lost, reports.get(loss.domain.name))) {
      limit = Limit.NO_ROOM;
    }
    if (!lost.isEmpty() && limit == null) {
      throw new Violation(
          "%s loses %s: %s%s"
              .formatted(
                  loss.domain.name,
                  Bits.terms(lost),
                  loss.story.get(),
                  caches.describe(lost.nextSetBit(0))));
    } else if (!lost.isEmpty()) {
      tally.count(limit);
    }
  }

  /** Whether the addresses stood in for a broken include, and a warning names each. */
  private static boolean madeRoom(Dossier domain, BitSet lost, JsonNode report) {
    Set<String> words =
        report == null
            ? Set.of()
            : Set.copyOf(List.of(report.get("warnings").toString().split("[ ,\"]", -1)));
    return lost.stream()
        .allMatch(
            bit ->
                words.contains(Bits.term(bit).replaceFirst("ip[46]:", ""))
                    && domain.senders.values().stream()
                        .anyMatch(it -> it.live && it.tree.broken && it.tree.bits.get(bit)));
  }

  /** The failed write of a domain that it includes may have mended it unnoticed. */
  private boolean wasPastTenBeforeAWriteFailed(Dossier domain, Map<String, JsonNode> reports) {
    Set<String> includes = dns.tree("include:" + domain.name).includes;
    return reports.containsKey(domain.name)
        && reports.get(domain.name).at("/lookups/before").asInt() > 10
        && written.keySet().stream()
            .filter(it -> includes.contains(it.first) && reports.containsKey(it.name))
            .anyMatch(it -> it != domain && reports.get(it.name).get("records").isEmpty());
  }

  private void told(Dossier domain, JsonNode report) {
    require(
        report.get("pinned").isNull() == (domain.pinned == null),
        "the report is wrong about the pin of %s",
        domain.name);
    require(
        !report.get("errors").toString().matches(".*(internal error|verification failed).*"),
        "%s",
        report.get("errors"));
    Instant latest = clock.get().plus(window()).plusSeconds(1);
    for (JsonNode hold : report.get("holds")) {
      Instant end = hold.has("until") ? Instant.parse(hold.get("until").asText()) : clock.get();
      require(
          (domain.limit == Limit.CLOCK && clock.get().isBefore(domain.limitEnds))
              || (end.isBefore(latest) && end.plusSeconds(900).isAfter(clock.get())),
          "a hold of %s ends at %s",
          domain.name,
          end);
    }
    if (report.get("anchorReady").asBoolean() && !domain.disturbed) {
      advised(domain, dns.parse(report.get("anchor").asText()));
    }
  }

  private void advised(Dossier domain, Internet.Spf anchor) {
    for (Receiver receiver : Receiver.ALL) {
      BitSet lost =
          Bits.minus(
              receiver.check(dns.spf(domain.name), dns).passed(),
              receiver.check(anchor, dns).passed());
      lost.and(receiver.clients());
      require(
          lost.isEmpty() || domains.values().stream().anyMatch(it -> it.disturbed),
          "the advice for %s loses %s",
          domain.name,
          Bits.terms(lost));
    }
    for (Internet.Term term : dns.spf(domain.name).terms()) {
      String text = term.kind() + ":" + term.name();
      require(
          !term.kind().equals("include")
              || anchor.text().contains(text)
              || domain.owns(term.name())
              || !dns.tree(text).unknown
              || domain.senders.values().stream().anyMatch(it -> it.terms.equals(text)),
          "the advice for %s drops the unknown %s",
          domain.name,
          text);
    }
    tally.count("pieces of advice");
  }

  private Duration window() {
    return Duration.ofHours(
        Long.parseLong(config.at("/guards/hold_losses_for").asText().replace("h", "")));
  }

  private void learn(Dossier domain, JsonNode report, boolean publishing, BitSet allowed) {
    boolean whole = report != null && publishing && !report.get("records").isEmpty();
    domain.senders.forEach(
        (label, it) -> {
          JsonNode hold =
              report == null ? null : Dossier.problem(report, "holds", label).orElse(null);
          if (hold != null) {
            String id = hold.get("id").asText();
            boolean turned =
                it.tree.shape.toString().equals(it.holdShape)
                    && domains.keySet().stream().noneMatch(it.tree.includes::contains);
            require(
                !turned || id.equals(it.holdId),
                "the hold on %s has a new id for no new reason",
                label);
            it.holdId = id;
          }
          it.holdShape =
              hold == null || domain.hostWasGone.contains(it.terms)
                  ? null
                  : it.tree.shape.toString();
          if (domain.pinned != null) {
            it.believed = null;
            it.goneHosts.clear();
          } else if (whole && Dossier.isInOrder(report, label) && !it.tree.broken) {
            it.believed = (BitSet) it.tree.bits.clone();
            it.goneHosts.clear();
            it.goneHosts.addAll(it.tree.goneHosts);
          } else if (it.believed != null && (!it.tree.broken || it.live)) {
            it.believed.and(it.tree.bits);
            it.goneHosts.removeIf(host -> !it.tree.goneHosts.contains(host) && hold == null);
          }
          domain.cameBack.or(Bits.and(it.tree.bits, Bits.minus(it.everSaid, it.lastSaid)));
          it.lastSaid = it.tree.bits;
          BitSet accepted = Bits.or(allowed, Bits.or(domain.approved, domain.saidUnderPin));
          it.everSaid.or(Bits.and(it.tree.bits, accepted));
          it.tree.bits.stream().forEach(domain.unsaidSince::remove);
        });
    domain.carried = Bits.or(domain.carried, allowed);
    domain.disturbed |= publishing && !whole;
  }

  private void published(Dossier domain, JsonNode report) {
    String first = report.at("/records/0/name").asText();
    require(
        report
            .get("records")
            .valueStream()
            .map(it -> it.get("text").asText())
            .toList()
            .equals(dns.chain(first)),
        "the report of %s has other records than DNS",
        domain.name);
    boolean calm = report.get("errors").isEmpty() && report.get("holds").isEmpty();
    if (first.equals(domain.first)
        && report.get("errors").valueStream().noneMatch(it -> it.get("sender").isNull())
        && !report.get("action").asText().equals("repaired")
        && !report.get("pending").asBoolean()) {
      domain.carried =
          Bits.or(
              dns.tree("include:spf0." + domain.name).bits,
              dns.tree("include:_s0." + domain.name).bits);
    }
    boolean repaired =
        Stream.of("spf0.", "_s0.")
            .map(it -> it + domain.name)
            .allMatch(it -> it.equals(first) || dns.chain(it).isEmpty());
    if (domain.limitEnds.equals(Instant.MAX) && repaired) {
      domain.limitEnds = clock.get().plus(TTL);
    }
    domain.disturbed = !repaired;
    domain.forgetful = false;
    if (calm && domain.pinned == null && !report.get("pending").asBoolean()) {
      tally.count("reports without trouble");
      inOrder(domain, report);
    }
  }

  /** A run that reports no trouble must have left none. */
  private void inOrder(Dossier domain, JsonNode report) {
    Internet.Tree own =
        dns
        .new Tree(
            "include:" + domain.name,
            name -> domain.owns(name) || (domains.containsKey(name) && !name.equals(domain.name)));
    Set<String> ignored = Set.copyOf(Checkout.texts(config.get("ignore")));
    BitSet said = new BitSet();
    BitSet wanted = (BitSet) own.bits.clone();
    for (Dossier.Sender it : domain.senders.values()) {
      Internet.Tree tree = dns.new Tree(it.terms, ignored::contains);
      said.or(it.live ? dns.tree(it.terms).bits : tree.bits);
      wanted.or(tree.broken || (it.live && dns.tree(it.terms).broken) ? new BitSet() : tree.bits);
    }
    if (domains.values().stream().anyMatch(it -> it != domain && it.disturbed)) {
      return;
    }
    // Receivers follow an ignored include beneath a live term, which is nothing that the chain
    // keeps.
    BitSet stale =
        Bits.minus(dns.new Tree("include:" + domain.first, ignored::contains).bits, said);
    domain.unsaidSince.keySet().removeIf(bit -> !stale.get(bit));
    // An address that has come back before may be noted as gone only after a pause in the runs.
    Instant spare = clock.get().minus(window().dividedBy(12));
    for (int bit : Bits.and(stale, domain.cameBack).stream().toArray()) {
      if (domain.unsaidSince.getOrDefault(bit, spare).isBefore(spare)) {
        domain.unsaidSince.put(bit, clock.get());
        domain.cameBack.clear(bit);
      }
    }
    stale.stream()
        .forEach(
            bit ->
                require(
                    domain
                        .unsaidSince
                        .computeIfAbsent(bit, unused -> clock.get())
                        .plus(window().multipliedBy(7).dividedBy(6))
                        .plusSeconds(900)
                        .isAfter(clock.get()),
                    "%s keeps %s for too long",
                    domain.name,
                    Bits.term(bit)));
    for (Receiver receiver :
        own.includes.contains(domain.first) ? Receiver.ALL : List.<Receiver>of()) {
      Receiver.Path path = receiver.check(dns.spf(domain.name), dns);
      BitSet missing = Bits.minus(Bits.and(wanted, receiver.clients()), path.passed());
      Limit limit =
          path.end() == Receiver.End.VOIDS
              ? Limit.VOIDS
              : (endsInABrokenTerm(path) && path.at().stream().noneMatch(domain::owns))
                      || (!missing.isEmpty() && failsWithoutTheChain(domain, receiver, missing))
                  ? Limit.ANCHOR
                  : null;
      require(
          missing.isEmpty() || limit != null,
          "%s is said to be in order, but %s fails: %s %s at %s",
          domain.name,
          Bits.terms(missing),
          receiver,
          path.end(),
          path.at());
      if (!missing.isEmpty()) {
        tally.count(limit);
      }
      require(
          path.end() != Receiver.End.NOT
              || (path.lookups() <= report.at("/lookups/after").asInt()
                  && path.lookups() <= config.get("max_lookups").asInt()),
          "%s takes %d lookups",
          domain.name,
          path.lookups());
    }
  }

  /** In a term that loops, the lookups may run out before receivers come round. */
  private boolean endsInABrokenTerm(Receiver.Path path) {
    return path.end() == Receiver.End.FAULT
        || (path.end() == Receiver.End.LOOKUPS
            && path.at().stream().anyMatch(it -> dns.tree("include:" + it).broken));
  }

  /** Whether only the anchor names the addresses, and a broken term of its own hides them too. */
  private boolean failsWithoutTheChain(Dossier domain, Receiver receiver, BitSet addresses) {
    Internet.Spf empty = new Internet.Spf("v=spf1 -all", List.of(), null, false);
    Receiver.Path path =
        receiver
            .check(
                dns.spf(domain.name),
                dns,
                name -> List.of(name.equals(domain.first) ? empty : dns.spf(name)))
            .get(0);
    return path.end() == Receiver.End.FAULT
        && !addresses.intersects(Bits.or(path.passed(), dns.tree("include:" + domain.first).bits));
  }

  /** Once the resolvers have lacked a chain for two runs and all TTLs, every run must say so. */
  void resolversReturn(boolean chains, Map<String, JsonNode> reports) {
    for (Dossier domain : domains.values()) {
      JsonNode report = reports.get(domain.name);
      if (chains || domain.disturbed || domain.waitsAnew) {
        domain.missed.clear();
        domain.waitsAnew &= report == null || report.get("records").isEmpty();
      } else if (report != null
          && !report.get("records").isEmpty()
          && report.get("recordChanges").isEmpty()) {
        require(
            domain.missed.isEmpty()
                || clock.get().isBefore(domain.missed.get(0).plus(TTL))
                || !report.get("errors").isEmpty(),
            "nobody is told that the resolvers lack the chain of %s",
            domain.name);
        domain.missed.add(clock.get());
      }
    }
  }
}
