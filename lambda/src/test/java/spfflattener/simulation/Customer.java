package spfflattener.simulation;

import static java.util.stream.Collectors.joining;

import java.time.Instant;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import spfflattener.testing.Zone;

/** One managed domain: its config, its anchor, and what the judge has learnt of it. */
final class Customer {
  enum Trouble {
    NONE,
    DOUBLED,
    DELETED,
    BYPASSING,
    SERVFAIL
  }

  final String name;

  /** Each sender, and whether it has the type include. */
  final Map<Vendor, Boolean> senders = new LinkedHashMap<>();

  /** The managed domain that its anchor includes, or null. */
  Customer parent;

  /**
   * The managed domain that is one of its senders, or null; and whether that has the type include.
   */
  Customer source;

  boolean sourceIsLive;

  String prefix = "spf";

  /** The prefix of the chain that the anchor leads to, and since when. */
  String anchored = "spf";

  Instant anchoredSince = Instant.EPOCH;
  int ownLookups;
  Trouble trouble = Trouble.NONE;

  /** The lookups of its own that the anchor had when it last worked, or has had since, if more. */
  int lookupsToAllow;

  /** What may be published without a sender saying it now. */
  BitSet carried = new BitSet();

  /** The hijackers' bits that must not be published unasked, and the holds that stand for each. */
  final BitSet guarded = new BitSet();

  final Map<String, BitSet> holds = new LinkedHashMap<>();

  /** The senders whose answers a run has published. */
  final Set<Vendor> known = new HashSet<>();

  /** The words of the pinned policy, or null. */
  Set<String> pinned;

  /** What the parent's check cost when a run last saw the anchor work. */
  int parentCostWhenWorking;

  /** What the source may have said when the last run began. */
  BitSet fromSource = new BitSet();

  /** Whether the last run put off part of a change. */
  boolean staged;

  boolean configured = true;
  boolean everPublished;

  /** Whether a run has seen the anchor lead to a chain. */
  boolean seenAnchored;

  /** Whether anyone but a finished run has touched the records since the last report. */
  boolean disturbed;

  Customer(String name) {
    this.name = name;
  }

  String recordName(String chain, int index) {
    return chain + index + "." + name;
  }

  String anchor() {
    return "v=spf1 "
        + "a:own.example ".repeat(ownLookups)
        + (parent == null ? "" : "include:" + parent.name + " ")
        + (trouble == Trouble.BYPASSING ? "" : "include:" + recordName(anchored, 0) + " ")
        + "-all";
  }

  void serve(Zone zone) {
    switch (trouble) {
      case NONE, BYPASSING -> zone.set(name, "TXT", anchor());
      case DOUBLED -> zone.set(name, "TXT", anchor(), "v=spf1 -all");
      case DELETED -> zone.set(name, "TXT");
      case SERVFAIL -> zone.fail(name, Zone.Fault.SERVFAIL);
    }
  }

  BitSet sendersSay() {
    BitSet bits = source == null ? new BitSet() : source.sendersSay();
    senders.keySet().forEach(vendor -> bits.or(vendor.says()));
    return bits;
  }

  String config() {
    return Stream.concat(
            senders.entrySet().stream().map(it -> entry(it.getKey().name, it.getValue())),
            Stream.ofNullable(source).map(it -> entry(it.name, sourceIsLive)))
        .collect(joining(", ", "'" + name + "': {", "}"));
  }

  private static String entry(String sender, boolean live) {
    return "'" + sender + "': '" + (live ? "include" : "txt") + "'";
  }
}
