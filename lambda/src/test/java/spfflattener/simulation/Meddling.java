package spfflattener.simulation;

import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import spfflattener.chain.PublishedRecord;
import spfflattener.dns.DomainName;
import spfflattener.testing.World;
import spfflattener.text.Printable;

/**
 * What people and other tools do to the records and the stored files, behind the program's back.
 */
final class Meddling {
  private final Random random;
  private final World world;
  private final Judge judge;
  private final List<String> log;

  /** Records that the program cannot know to be its own, unless a link leads it there. */
  private final Map<DomainName, PublishedRecord> strays = new HashMap<>();

  private final List<Map<String, byte[]>> backups = new ArrayList<>(List.of(Map.of()));

  Meddling(Random random, World world, Judge judge, List<String> log) {
    this.random = random;
    this.world = world;
    this.judge = judge;
    this.log = log;
  }

  /** As older tools write it: in another order, perhaps too long, and with live terms first. */
  void writeForeignChain(Customer customer, int perRecord) {
    BitSet bits = judge.dns.tree(String.join(" ", customer.terms())).bits;
    bits.set(Vendor.COMMON + 20);
    List<String> words =
        new ArrayList<>(bits.stream().filter(it -> !Bits.isWide(it)).mapToObj(Bits::term).toList());
    Collections.shuffle(words, random);
    int each = Math.max(perRecord / 2, (words.size() + 15) / 16);
    int count = (words.size() + each - 1) / each;
    log.add(customer.name + " gets " + count + " foreign records");
    for (int i = 0; i < count; i++) {
      String link = i + 1 < count ? " include:" + customer.recordName(customer.prefix, i + 1) : "";
      List<String> own =
          new ArrayList<>(words.subList(i * each, Math.min(words.size(), (i + 1) * each)));
      own.sort(Comparator.comparing(it -> it.startsWith("exists:")));
      DomainName name = DomainName.of(customer.recordName(customer.prefix, i));
      put(
          name,
          List.of("v=spf1 " + String.join(" ", own) + link + " -all"),
          customer.everPublished);
    }
  }

  /** Mostly the first record; also spare ones, and those of a chain that is being renamed. */
  void edit(Customer customer) {
    List<DomainName> names = existing(customer);
    if (customer.everPublished && !names.isEmpty()) {
      DomainName name = names.get(random.nextBoolean() ? 0 : random.nextInt(names.size()));
      String old = world.records.get(name).spf().get(0);
      String stranger = Bits.term(Vendor.COMMON + 21 + random.nextInt(9));
      List<List<String>> edits =
          List.of(
              List.of(),
              List.of(),
              List.of("v=spf1 " + stranger + " -all"),
              List.of(old.replace("v=spf1", "v=spf1 " + stranger)),
              List.of("v=spf1 nonsense"),
              List.of(old, "v=spf1 -all"));
      List<String> values = edits.get(random.nextInt(edits.size()));
      put(name, values, true);
      log.add(
          "by hand " + name + ": " + values.stream().map(it -> Printable.ascii(it, 30)).toList());
    }
  }

  void deleteChain(Customer customer) {
    if (customer.everPublished) {
      existing(customer).forEach(name -> put(name, List.of(), true));
      log.add("the records of " + customer.name + " are deleted");
    }
  }

  private List<DomainName> existing(Customer customer) {
    return world.records.keySet().stream()
        .filter(it -> it.parent().orElseThrow().toString().equals(customer.name))
        .sorted()
        .toList();
  }

  private void put(DomainName name, List<String> values, boolean edit) {
    PublishedRecord old = world.records.get(name);
    long ttl = old == null ? 300 : old.ttl();
    world.records.compute(
        name,
        (unused, it) ->
            values.isEmpty() ? null : new PublishedRecord(values, ttl, Optional.empty()));
    if (old == null || strays.containsKey(name)) {
      strays.put(name, world.records.get(name));
    }
    judge.found(name.toString(), ttl, edit);
    world.clock.advance(Duration.ofMillis(1));
  }

  void backUpFiles() {
    backups.add(Map.copyOf(world.files));
  }

  /** The state, or the sums too, are put back as they were, and the owner waits one TTL. */
  void restoreFiles() {
    int number = random.nextInt(backups.size());
    for (String file : List.of("state", "sums").subList(0, 1 + random.nextInt(2))) {
      world.files.compute(file, (unused, it) -> backups.get(number).get(file));
      log.add("the file " + file + " is put back as it was after " + number + " runs");
    }
    // The program may have forgotten any of today's records.
    strays.putAll(world.records);
    world.clock.advance(Duration.ofMinutes(25));
    judge.stateWasPutBack();
  }

  /** The program may have left this chain to its owner. */
  void takeOverChain(String first) {
    world.records.forEach(
        (name, record) -> {
          if (CachedRecords.firstOf(name.toString()).equals(first)) {
            strays.put(name, record);
          }
        });
  }

  /**
   * The program rightly leaves alone what may be someone else's, so the owner deletes it.
   *
   * @param forgotten whether a former chain goes too, if the state that knew it was put back
   */
  void deleteStrays(Customer customer, boolean forgotten) {
    String entries =
        forgotten
            ? customer.entry() + " include:" + customer.name
            : "include:spf0." + customer.name + " include:_s0." + customer.name;
    Set<String> linked = judge.dns.tree(entries).includes;
    for (DomainName name : existing(customer)) {
      if (!linked.contains(name.toString()) && world.records.get(name).equals(strays.get(name))) {
        put(name, List.of(), true);
      }
    }
  }
}
