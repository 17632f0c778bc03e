package spfflattener.simulation;

import static java.util.stream.Collectors.joining;

import java.util.BitSet;
import java.util.Random;
import java.util.stream.Stream;
import spfflattener.testing.Zone;

/** One vendor's DNS. */
final class Vendor {
  static final int SLOTS = 900;
  private static final int HOST_SLOTS = 6;

  enum Health {
    WELL,
    SERVFAIL,
    GONE,
    LOOPING
  }

  final String name;
  final int first;
  final BitSet addresses = new BitSet();

  /** The bits of what a hijacker has added. */
  final BitSet hijacked = new BitSet();

  Health health = Health.WELL;

  /** Which address its host has, or -1 if it has no host. */
  int host = -1;

  boolean rotates;

  /** Whether its addresses come from a small range that vendors share, or lie apart in its own. */
  boolean crowded;

  Vendor(int number) {
    name = "v" + number + ".example";
    first = Receivers.FIRST_ADDRESS + number * SLOTS;
  }

  BitSet hostRange() {
    BitSet range = new BitSet();
    range.set(first, first + HOST_SLOTS);
    return range;
  }

  void moveHost(Random random) {
    host = random.nextInt(HOST_SLOTS);
  }

  void resize(int count, Random random) {
    while (addresses.cardinality() < count) {
      addresses.set(
          crowded
              ? Receivers.FIRST_ADJACENT + random.nextInt(8 + count * 3 / 2)
              : first + HOST_SLOTS + random.nextInt(SLOTS - HOST_SLOTS));
    }
    while (addresses.cardinality() > count) {
      int next =
          addresses.nextSetBit(
              crowded
                  ? Receivers.FIRST_ADJACENT
                      + random.nextInt(addresses.length() - Receivers.FIRST_ADJACENT)
                  : first + random.nextInt(SLOTS));
      addresses.clear(next < 0 ? addresses.nextSetBit(0) : next);
    }
  }

  BitSet hostAddress() {
    BitSet bits = new BitSet();
    if (host >= 0) {
      bits.set(first + host);
    }
    return bits;
  }

  BitSet says() {
    BitSet bits = hostAddress();
    bits.or(addresses);
    bits.or(hijacked);
    return bits;
  }

  /** Null if receivers get none. */
  String record() {
    return health == Health.SERVFAIL || health == Health.GONE
        ? null
        : Stream.of(
                "v=spf1",
                Receivers.terms(addresses),
                host < 0 ? "" : "a:host." + name,
                Receivers.terms(hijacked),
                health == Health.LOOPING ? "include:" + name : "",
                "-all")
            .filter(part -> !part.isEmpty())
            .collect(joining(" "));
  }

  void serve(Zone zone) {
    if (health == Health.GONE) {
      zone.remove(name);
    } else if (health == Health.SERVFAIL) {
      zone.fail(name, Zone.Fault.SERVFAIL);
    } else {
      zone.set(name, "TXT", record());
    }
    if (host >= 0) {
      zone.set("host." + name, "A", Receivers.address(first + host));
    }
  }
}
