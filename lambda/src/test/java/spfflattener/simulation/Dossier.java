package spfflattener.simulation;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Instant;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** What the judge has learnt of one domain, from its config, DNS and the runs' JSON. */
final class Dossier {
  /** One sender. It is forgotten when it leaves the config. */
  static final class Sender {
    final String terms;
    final boolean live;
    Internet.Tree tree;

    /** What it said when a run last believed it, and has said ever since; null before that. */
    BitSet believed;

    final BitSet everSaid = new BitSet();
    BitSet lastSaid = new BitSet();
    final Set<String> goneHosts = new HashSet<>();

    String holdId;
    String holdShape;

    Sender(String name, String type) {
      live = type.equals("include");
      terms =
          (live || type.equals("txt") ? "include" : type.equals("ip") ? "ip4" : type) + ":" + name;
    }

    /** What the guards must keep out until it is approved. */
    BitSet suspect() {
      BitSet suspect = new BitSet();
      tree.bits.get(0, Bits.SPARSE).stream()
          .filter(bit -> Bits.isWide(bit) || (believed != null && !everSaid.get(bit)))
          .forEach(suspect::set);
      goneHosts.forEach(
          it -> suspect.or(Bits.minus(tree.byHost.getOrDefault(it, new BitSet()), everSaid)));
      return suspect;
    }
  }

  final String name;
  final Map<String, Sender> senders = new LinkedHashMap<>();
  String first;
  boolean configured;

  /** Its anchor when a run last reported on it while it led to the chain; null before that. */
  Internet.Spf workingAnchor;

  /** The pinned policy as terms, or null. */
  String pinned;

  /** What may be written without a sender saying it now. */
  BitSet carried = new BitSet();

  /** What senders said while a pin stood. A hold may keep it if it has come to pass otherwise. */
  final BitSet saidUnderPin = new BitSet();

  /** What the sender said when each hold's id was shown. */
  final Map<String, BitSet> held = new HashMap<>();

  final BitSet approved = new BitSet();
  final BitSet behindIncludes = new BitSet();
  final BitSet edits = new BitSet();
  boolean forgetful;
  final BitSet everAllowed = new BitSet();
  final Set<String> askedLive = new HashSet<>();

  /** When a run in good order first found each published address to be said by nobody. */
  final Map<Integer, Instant> unsaidSince = new HashMap<>();

  /** What a sender has dropped and named again. */
  final BitSet cameBack = new BitSet();

  /** Whether an edit stands that no run has repaired yet. */
  boolean edited;

  /** Until when caches may hold an edit that is repaired. */
  Instant editCachedUntil = Instant.MIN;

  /** Until when caches may suffer from a run whose clock was wrong. */
  Instant wrongClockUntil = Instant.MIN;

  /** The runs in a row in which the resolvers lacked its chain. */
  final List<Instant> missed = new ArrayList<>();

  /** Whether anyone but a finished run has touched the records since the last report. */
  boolean disturbed;

  /** Whether its last publishing run gave no records, or an older state may say so. */
  boolean unfinished;

  /**
   * The senders with a host that was gone. Once back, it is itself suspect, so its address is part
   * of a hold's id, even if an older state brings the suspicion back.
   */
  final Set<String> hostWasGone = new HashSet<>();

  /** Whether no run has reported its records since an older state or a wrong clock. */
  boolean waitsAnew;

  Dossier(String name) {
    this.name = name;
  }

  void configure(JsonNode config) {
    JsonNode own = config.get("sending domains").get(name);
    configured = own != null;
    if (configured) {
      String was = first;
      first =
          config
              .get("chain_names")
              .get(name)
              .asText()
              .replace("{n}", "0")
              .replace("{domain}", name);
      disturbed |= !first.equals(was);
      Map<String, Sender> old = new HashMap<>(senders);
      senders.clear();
      for (Map.Entry<String, JsonNode> entry : own.properties()) {
        String type = entry.getValue().isArray() ? "a" : entry.getValue().asText();
        String label = entry.getKey() + (type.equals("txt") ? "" : " (" + type);
        senders.put(label, old.getOrDefault(label, new Sender(entry.getKey(), type)));
      }
    }
  }

  void wasEdited() {
    edited = true;
    disturbed = true;
  }

  /** Such a run may forget what caches hold, and misdate what it replaces itself. */
  void runsWithAWrongClock(Instant now) {
    wrongClockUntil = now.plus(CachedRecords.TTL.multipliedBy(2));
    disturbed = true;
    waitsAnew = true;
  }

  /** To an older state, the records published since are an edit. */
  void stateWasPutBack() {
    wasEdited();
    carried.or(everAllowed);
    approved.or(everAllowed);
    forgetful = true;
    unfinished = true;
    senders.clear();
    unsaidSince.clear();
    missed.clear();
    waitsAnew = true;
  }

  /** A run has published the chain with this first record. A TTL later, edits have left caches. */
  void published(String chain, Internet dns, Instant now) {
    boolean repaired =
        Stream.of("spf0.", "_s0.")
            .map(it -> it + name)
            .allMatch(it -> it.equals(chain) || dns.chain(it).isEmpty());
    if (edited && repaired) {
      edited = false;
      editCachedUntil = now.plus(CachedRecords.TTL);
    }
    disturbed = !repaired;
  }

  /** Under its present names or its former ones. */
  boolean leadsToItsChain(Internet dns) {
    return dns.tree("include:" + name).includes.stream().anyMatch(this::owns);
  }

  boolean owns(String record) {
    return record.substring(record.indexOf('.') + 1).equals(name)
        && record.matches("(spf|_s)[0-9]+\\..*");
  }

  /** Whether the JSON of a domain has a hold or an error for a sender. */
  static Optional<JsonNode> problem(JsonNode report, String kind, String label) {
    return report
        .get(kind)
        .valueStream()
        .filter(
            it ->
                label.contains("(")
                    ? it.get("sender").asText().startsWith(label)
                    : it.get("sender").asText().equals(label))
        .findFirst();
  }

  static boolean isInOrder(JsonNode report, String label) {
    return report != null
        && problem(report, "errors", label).isEmpty()
        && problem(report, "holds", label).isEmpty()
        && !report.get("records").isEmpty()
        && !report.get("pending").asBoolean()
        && report.get("errors").valueStream().noneMatch(it -> it.get("sender").isNull());
  }
}
