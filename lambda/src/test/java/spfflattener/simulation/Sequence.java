package spfflattener.simulation;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spfflattener.decision.Command;
import spfflattener.decision.Mode;
import spfflattener.dns.DomainName;
import spfflattener.run.Pipeline;
import spfflattener.run.Request;
import spfflattener.testing.Checkout;
import spfflattener.testing.World;
import spfflattener.trust.Approval;

/**
 * One seeded sequence of changes, faults, edits and runs, and then the way back to the exact
 * policy.
 */
final class Sequence {
  private static final int MOST_STEPS = 12;

  /** One run a day outlasts every TTL and every time for which an address is kept. */
  private static final int RUNS_TO_RECOVER = 9;

  private static final List<String> ANCHOR_TERMS =
      List.of(
          "a:own.example",
          "mx:own.example",
          "include:v3.example",
          Bits.term(Vendor.COMMON + 10),
          Bits.term(Bits.END - 3),
          "a:m0.own.example");

  private final Random random;
  private final World world = new World();

  /** The last one is never in a config, only in anchors. */
  private final List<Vendor> vendors = IntStream.range(0, 4).mapToObj(Vendor::new).toList();

  private final List<Customer> customers = new ArrayList<>();
  private final List<String> log = new ArrayList<>();

  /** The first records of the chains that this run failed to read. */
  private final Set<String> unreadable = new TreeSet<>();

  private final Judge judge;
  private final Operator operator;
  private final Meddling meddling;
  private final Tally tally;

  /** Whether records have their real size, or hold a few addresses each. */
  private final boolean realSize;

  private final boolean mishaps;
  private final boolean mails;
  private Duration skew = Duration.ZERO;
  private boolean renamed;
  private int ttl = 300;
  private int maxLookups = 10;
  private int holdHours = 24;
  private String ignored = "";
  private int hijacks;

  Sequence(long seed, Pipeline.Decider decider, Tally tally) {
    this.tally = tally;
    random = new Random(seed * 0x9e3779b97f4a7c15L);
    realSize = random.nextInt(16) == 0;
    mishaps = random.nextBoolean();
    mails = random.nextInt(10) == 0;
    List.of("example.com", "sub.example.com", "example.org")
        .subList(0, pick(List.of(1, 1, 2, realSize ? 2 : 3)))
        .forEach(it -> customers.add(new Customer(it)));
    judge =
        new Judge(
            new Internet(world),
            customers.stream().map(it -> it.name).toList(),
            () -> world.clock.instant().minus(skew),
            tally);
    operator = new Operator(world, judge, customers, log);
    meddling = new Meddling(random, world, judge, log);
    world.decider = decider;
    world.syncDelay = () -> Duration.ofSeconds(random.nextInt(90));
    world.providers =
        (settings, usual) ->
            names -> {
              try {
                return usual.read(names);
              } catch (IOException e) {
                unreadable.add(names.at(0).toString());
                throw e;
              }
            };
    world.observer =
        (names, writes, inSync) -> {
          world.clock.advance(Duration.ofMillis(1));
          Map<String, Long> ttls = new TreeMap<>();
          writes.forEach(it -> ttls.put(names.at(it.index()).toString(), it.ttl()));
          judge.written(ttls, inSync.minus(skew));
        };
  }

  /** Empty if the judge finds nothing; else what it found, and how it came to that. */
  Optional<String> play() {
    try {
      setUp();
      for (int steps = 3 + random.nextInt(MOST_STEPS - 2); steps > 0; steps--) {
        for (int changes = random.nextInt(3); changes > 0; changes--) {
          change();
        }
        if (mishaps && random.nextInt(4) == 0) {
          mishap();
        }
        run();
        meddling.backUpFiles();
        world.clock.advance(
            Duration.ofSeconds(pick(List.of(1, 40, 200, 400, 900, 900, 4000, 90_000))));
      }
      recover();
      tally.count("sequences");
      return Optional.empty();
    } catch (Violation e) {
      return Optional.of(e.getMessage() + "\n  " + String.join("\n  ", log));
    }
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private int perRecord() {
    return realSize ? 55 : 5;
  }

  private void setUp() {
    world
        .zone
        .spf(Vendor.SHARED, Bits.term(Vendor.COMMON) + " " + Bits.term(Bits.END - 1) + " -all")
        .set("own.example", "A", Bits.address(Vendor.COMMON + 1))
        .set("own.example", "AAAA", Bits.address(Bits.END - 2))
        .set("own.example", "MX", "10 m0.own.example", "20 m1.own.example")
        .set("m0.own.example", "A", Bits.address(Vendor.COMMON + 2))
        .set("m1.own.example", "A", Bits.address(Vendor.COMMON + 3));
    boolean crowded = random.nextInt(5) == 0;
    for (Vendor vendor : vendors) {
      vendor.crowded = crowded;
      vendor.resize(1 + random.nextInt(2 * perRecord()), random);
      IntStream.range(0, random.nextInt(3)).forEach(unused -> vendor.reshape(random));
      vendor.padding = Math.min(2, vendor.padding);
      vendor.serve(world.zone);
      log.add(vendor.toString());
    }
    maxLookups = pick(List.of(10, 10, 10, 8));
    holdHours = pick(List.of(24, 24, 1));
    for (Customer customer : customers) {
      customer.senders.put(vendors.get(random.nextInt(3)).name, "'txt'");
      addSender(customer);
      boolean switched = random.nextInt(5) > 0;
      customer.anchor.addAll(switched ? List.of(customer.entry()) : customer.terms());
      IntStream.range(0, random.nextInt(3))
          .forEach(unused -> addTerm(customer, pick(ANCHOR_TERMS)));
      if (switched && random.nextInt(3) == 0) {
        meddling.writeForeignChain(customer, perRecord());
      }
      if (customer != customers.get(0) && random.nextInt(3) == 0) {
        addTerm(customer, "include:example.com");
      } else if (customer != customers.get(0) && random.nextBoolean()) {
        customer.senders.put("example.com", random.nextInt(3) == 0 ? "'include'" : "'txt'");
      }
      log.add(customer + " max " + maxLookups + " hold " + holdHours);
    }
  }

  private void addSender(Customer customer) {
    String vendor = vendors.get(random.nextInt(3)).name;
    switch (random.nextInt(10)) {
      case 0 -> customer.senders.put("host." + vendor, "['a', 'aaaa']");
      case 1 -> customer.senders.put(vendor, "'mx'");
      case 2 -> customer.senders.put(Bits.address(Vendor.COMMON + 11), "'ip'");
      case 3, 4, 5, 6 -> customer.senders.put(vendor, "'include'");
      default -> customer.senders.put(vendor, "'txt'");
    }
  }

  private void addTerm(Customer customer, String term) {
    customer.anchor.add(random.nextInt(customer.anchor.size() + 1), term);
  }

  private void mishap() {
    Customer customer = pick(customers);
    switch (random.nextInt(10)) {
      case 0, 1 -> meddling.edit(customer);
      case 2 -> meddling.deleteChain(customer);
      case 3 -> {
        if (customer.everPublished && !renamed) {
          meddling.writeForeignChain(customer, perRecord());
        }
      }
      case 4 -> {
        // Only the state knows a chain's former names.
        if (!renamed) {
          meddling.restoreFiles();
        }
      }
      case 5 -> {
        customer.configured = !customer.configured || customer == customers.get(0);
        log.add(customer.name + (customer.configured ? " is in" : " leaves") + " the config");
      }
      case 6 -> {
        world.deadline = world.clock.instant().plusSeconds(random.nextInt(120));
        log.add("the next run must end by " + world.deadline);
      }
      case 7 -> {
        world.delegated = !world.delegated || !customers.stream().allMatch(it -> it.everPublished);
        log.add("the resolvers return the chains: " + world.delegated);
      }
      case 8 -> {
        judge.clockIsWrong();
        skew = Duration.ofDays(365);
        world.clock.advance(skew);
      }
      default -> {
        world.writesThatLand = count -> 1 + random.nextInt(count);
        log.add("the next run's batches may break off");
      }
    }
  }

  private void change() {
    Vendor vendor = pick(vendors);
    Customer customer = pick(customers);
    int kind = random.nextInt(22);
    if (kind < 14) {
      changeVendor(vendor, kind);
      log.add(vendor.toString());
    } else {
      changeCustomer(customer, kind - 14);
      log.add(customer + " max " + maxLookups + " ttl " + ttl + " " + ignored);
    }
  }

  private void changeVendor(Vendor vendor, int kind) {
    int count = vendor.addresses.cardinality();
    switch (kind) {
      case 0, 1 -> {
        vendor.resize(Math.max(1, count - random.nextInt(3)), random);
        vendor.resize(count + random.nextInt(4), random);
      }
      case 2, 3 -> vendor.resize(1 + random.nextInt(pick(List.of(2, 5, 11)) * perRecord()), random);
      case 4 -> {
        vendor.resize(0, random);
        vendor.resize(count, random);
      }
      case 5, 6 -> vendor.health = pick(List.of(Vendor.Health.values()));
      case 7, 8 -> {
        vendor.health = Vendor.Health.WELL;
        vendor.hijack = -1;
        vendor.host = random.nextBoolean() ? vendor.host : random.nextInt(6);
      }
      case 9 -> vendor.hijack = 8 + 2 * hijacks++ + random.nextInt(2);
      case 10 -> vendor.moveHost(random);
      case 11 -> vendor.flaps = !vendor.flaps;
      default -> vendor.reshape(random);
    }
  }

  private void changeCustomer(Customer customer, int kind) {
    switch (kind) {
      case 0, 1 -> addSender(customer);
      case 2 -> {
        if (customer.senders.size() > 1) {
          customer.senders.remove(pick(List.copyOf(customer.senders.keySet())));
        }
      }
      case 3 -> changeSettings(customer);
      case 4 -> addTerm(customer, pick(ANCHOR_TERMS));
      case 5 -> {
        String term = pick(customer.anchor);
        customer.anchor.removeIf(
            it ->
                it.equals(term)
                    && !customer.isEntry(it)
                    && customer.anchor.stream().distinct().count() > 1);
        customer.trouble = Customer.Trouble.NONE;
      }
      case 6 ->
          customer.trouble =
              random.nextBoolean()
                  ? Customer.Trouble.NONE
                  : pick(List.of(Customer.Trouble.values()));
      default -> followAdvice(customer);
    }
  }

  private void changeSettings(Customer customer) {
    switch (random.nextInt(5)) {
      case 0 -> ttl = pick(List.of(60, 300, 1200));
      case 1 -> maxLookups = pick(List.of(6, 8, 10));
      case 2 -> customer.spellsNamesOut = !customer.spellsNamesOut;
      case 3 -> ignored = ignored.isEmpty() ? "'n." + pick(vendors).name + "'" : "";
      default -> {
        if (customer.everPublished && customer.anchor.contains(customer.entry())) {
          customer.prefix = customer.prefix.equals("spf") ? "_s" : "spf";
          customer.advice = null;
          renamed = true;
        }
      }
    }
  }

  private void followAdvice(Customer customer) {
    if (customer.advice != null) {
      customer.anchor.clear();
      Stream.of(customer.advice.split(" ", -1))
          .filter(it -> it.contains(":"))
          .forEach(customer.anchor::add);
      customer.trouble = Customer.Trouble.NONE;
      customer.advice = null;
      log.add(customer.toString());
    }
  }

  private JsonNode serve() {
    vendors.forEach(it -> it.serve(world.zone));
    customers.forEach(it -> it.serve(world.zone));
    judge.dns.refresh();
    List<Customer> configured = customers.stream().filter(it -> it.configured).toList();
    String domains = configured.stream().map(Customer::config).collect(joining(", "));
    String settings =
        "'ttl': %d, 'max_lookups': %d, 'guards': {'hold_losses_for': '%dh'}, 'ignore': [%s], 'chain_names': {%s}%s"
            .formatted(
                ttl,
                maxLookups,
                holdHours,
                ignored,
                configured.stream().map(Customer::pattern).collect(joining(", ")),
                realSize ? "" : ", 'max_record_bytes': 190");
    world.domains(domains, settings);
    return Checkout.json(
        ("{'sending domains': {" + domains + "}, " + settings + "}").replace('\'', '"'));
  }

  private void run() {
    JsonNode config = serve();
    Customer one = pick(customers.stream().filter(it -> it.configured).toList());
    int kind = random.nextInt(24);
    Mode mode = kind < 4 ? pick(List.of(Mode.values())) : Mode.UPDATE;
    Command command = new Command.Follow(Approval.NONE);
    JsonNode listing = kind >= 19 ? operator.history(one.name) : null;
    if (kind == 0) {
      command = new Command.Follow(Approval.ALL);
    } else if (kind < 8 && !one.holdIds.isEmpty()) {
      command = Request.approving(true, List.of(pick(one.holdIds)));
    } else if (listing != null && !listing.get("pinned").isNull()) {
      command = new Command.Resume(Approval.NONE);
    } else if (kind >= 22 && !listing.get("history").isEmpty()) {
      command =
          new Command.RollBack(
              pick(listing.get("history").valueStream().toList()).get("number").asInt());
    }
    int breakAt = random.nextInt(8) == 0 ? world.calls.size() + 3 + random.nextInt(9) : -1;
    boolean late = random.nextBoolean();
    boolean kill = random.nextBoolean();
    world.hook =
        (call, after) -> {
          if (world.calls.size() == breakAt && after == late) {
            log.add("  broken off " + (late ? "after " : "before ") + call);
            if (kill) {
              throw new World.Killed();
            }
            throw new IOException("injected");
          }
        };
    operator.run(
        new Request(
            mode,
            command,
            mails,
            command.movesPin() || kind == 8 ? Set.of(DomainName.of(one.name)) : Set.of()),
        config);
    if (!skew.isZero()) {
      unreadable.forEach(this::takeOverIfFormer);
    }
    unreadable.clear();
    if (random.nextBoolean()) {
      followAdvice(one);
    }
    world.hook = (call, after) -> {};
    world.clock.advance(skew.negated());
    skew = Duration.ZERO;
    world.deadline = Instant.MAX;
    world.writesThatLand = count -> count;
  }

  /** A clock that is ahead cuts short the week for which an unreadable former chain is tried. */
  private void takeOverIfFormer(String first) {
    String entry = "include:" + first;
    for (Customer it : customers) {
      if (it.isEntry(entry)
          && !it.entry().equals(entry)
          && !judge.dns.tree("include:" + it.name).includes.contains(first)) {
        meddling.takeOverChain(first);
        tally.count(Limit.CLOCK);
      }
    }
  }

  /**
   * With the outside healthy, and holds approved by their ids, a few runs reach the exact policy.
   */
  private void recover() {
    heal();
    log.add("recovery " + vendors + " " + customers);
    for (int runs = 0; runs < RUNS_TO_RECOVER; runs++) {
      JsonNode config = serve();
      for (Customer it : customers) {
        meddling.deleteStrays(it, runs == RUNS_TO_RECOVER - 2);
      }
      List<String> ids = customers.stream().flatMap(it -> it.holdIds.stream()).toList();
      Map<String, JsonNode> reports =
          operator.run(
              new Request(Mode.UPDATE, Request.approving(false, ids), mails, Set.of()), config);
      if (customers.stream().allMatch(it -> isExact(it, reports.get(it.name)))
          && world.records.size()
              == reports.values().stream().mapToInt(it -> it.get("records").size()).sum()) {
        return;
      }
      for (Customer it : customers) {
        if (!reports.get(it.name).get("pinned").isNull()) {
          // A wide network that is held keeps a sender without an answer, and the resume refused.
          operator.run(
              new Request(
                  Mode.UPDATE,
                  new Command.Resume(Approval.NONE),
                  mails,
                  Set.of(DomainName.of(it.name))),
              config);
        }
        if (it.advice != null || !reports.get(it.name).get("records").isEmpty()) {
          List<String> switched =
              it.anchor.stream()
                  .map(term -> it.isEntry(term) ? it.entry() : term)
                  .distinct()
                  .toList();
          it.anchor.clear();
          it.anchor.addAll(switched);
        }
      }
      world.clock.advance(Duration.ofHours(27));
    }
    throw new Violation(
        "no recovery in " + RUNS_TO_RECOVER + " runs: " + new TreeSet<>(world.records.keySet()));
  }

  /**
   * Vendors answer and keep still, anchors work, and the policies are as large as can be sure to
   * fit.
   */
  private void heal() {
    world.delegated = true;
    ignored = "";
    for (Vendor vendor : vendors) {
      vendor.health = Vendor.Health.WELL;
      vendor.hijack = -1;
      vendor.turning = Vendor.Turning.STILL;
      vendor.flaps = false;
      vendor.dualStack = true;
      vendor.dynamic &= vendor == vendors.get(0) && customers.size() == 1;
    }
    for (Customer it : customers) {
      it.trouble = Customer.Trouble.NONE;
      it.configured = true;
      it.anchor.removeIf(
          term -> it.terms().contains(term) || term.matches(".*(m0.own|mx:own|v[0-2]).*"));
      if (it.anchor.stream().noneMatch(it::isEntry)) {
        addTerm(it, it.entry());
      }
    }
    for (int round = 0;
        serve() != null && !customers.stream().allMatch(it -> leastLookups(it) <= maxLookups);
        round++) {
      for (Vendor it : vendors) {
        it.resize(Math.max(1, it.addresses.cardinality() * 2 / 3), random);
        it.padding /= 2;
      }
      for (Customer it : round < 3 ? List.<Customer>of() : customers) {
        it.senders.replaceAll((name, type) -> type.equals("'include'") ? "'txt'" : type);
        it.anchor.removeIf(term -> !it.isEntry(term) && !term.startsWith("ip"));
        vendors.forEach(vendor -> vendor.dynamic = false);
      }
      maxLookups = round < 6 ? maxLookups : 10;
    }
  }

  private int leastLookups(Customer customer) {
    int words = 0;
    int lookups = 0;
    List<String> live =
        new ArrayList<>(customer.anchor.stream().filter(it -> !customer.isEntry(it)).toList());
    for (String term : customer.terms()) {
      Internet.Tree tree = judge.dns.tree(term);
      boolean kept = "'include'".equals(customer.senders.get(term.replace("include:", "")));
      if (kept || (tree.bits.get(0) && vendors.get(0).hole)) {
        live.add(term);
      }
      lookups += !kept && tree.bits.get(0) ? 1 : 0;
      words += kept ? 2 : tree.bits.cardinality() + 1;
      words +=
          !kept && term.equals("include:example.com")
              ? wanted(customers.get(0)).cardinality() - tree.bits.cardinality()
              : 0;
    }
    for (String term : live) {
      lookups +=
          term.equals("include:example.com")
              ? 1 + leastLookups(customers.get(0))
              : Receiver.ALL.get(0).check(judge.dns.parse(term), judge.dns).lookups();
    }
    return lookups + (words + perRecord() - 1) / perRecord();
  }

  private BitSet wanted(Customer customer) {
    List<String> terms = new ArrayList<>(customer.terms());
    customer.anchor.stream().filter(it -> !customer.isEntry(it)).forEach(terms::add);
    BitSet bits =
        terms.removeIf("include:example.com"::equals) ? wanted(customers.get(0)) : new BitSet();
    return Bits.or(bits, judge.dns.tree(String.join(" ", terms)).bits);
  }

  private boolean isExact(Customer customer, JsonNode report) {
    return report.get("status").asText().equals("unchanged")
        && report.get("pinned").isNull()
        && !report.get("pending").asBoolean()
        && Receiver.ALL.stream()
            .allMatch(
                it -> {
                  Receiver.Path path = it.check(judge.dns.spf(customer.name), judge.dns);
                  return path.end() == Receiver.End.NOT
                      && Bits.and(path.passed(), it.clients())
                          .equals(Bits.and(wanted(customer), it.clients()));
                });
  }
}
