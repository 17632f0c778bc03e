package spfflattener.simulation;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import spfflattener.testing.Checkout;

/** The managed domains, and the config of the latest run. */
final class Dossiers {
  private final Map<String, Dossier> byName = new LinkedHashMap<>();
  private JsonNode config;

  /** Whether the resolvers return the chains in this run. */
  boolean served = true;

  /** Whether the clock of this run is wrong. */
  boolean wrongClock;

  Dossiers(List<String> names) {
    names.forEach(it -> byName.put(it, new Dossier(it)));
  }

  void configure(JsonNode next) {
    config = next;
    all().forEach(it -> it.configure(next));
  }

  Collection<Dossier> all() {
    return byName.values();
  }

  Set<String> names() {
    return byName.keySet();
  }

  Dossier get(String name) {
    return byName.get(name);
  }

  boolean has(String name) {
    return byName.containsKey(name);
  }

  /** The domain of a chain's record. */
  Dossier owner(String record) {
    return get(record.substring(record.indexOf('.') + 1));
  }

  /** The domains with a chain's record among these names. */
  Set<Dossier> ownersOf(Set<String> names) {
    Set<Dossier> owners = new HashSet<>(all());
    owners.removeIf(it -> names.stream().noneMatch(it::owns));
    return owners;
  }

  /** Whether its anchor or its senders lead to another domain that is disturbed. */
  boolean leadsToADisturbedOne(Dossier domain, Internet dns) {
    Set<String> includes = new HashSet<>(dns.tree("include:" + domain.name).includes);
    domain.senders.values().forEach(it -> includes.addAll(dns.tree(it.terms).includes));
    return all().stream()
        .anyMatch(it -> it != domain && it.disturbed && includes.contains(it.name));
  }

  /** The anchors that have lost their chain or cannot be read, as they last worked, by domain. */
  Map<String, Internet.Spf> formerAnchors(Internet dns) {
    Map<String, Internet.Spf> anchors = new HashMap<>();
    all().stream()
        .filter(it -> it.configured && it.workingAnchor != null && !it.leadsToItsChain(dns))
        .forEach(it -> anchors.put(it.name, it.workingAnchor));
    return anchors;
  }

  Set<String> ignored() {
    return Set.copyOf(Checkout.texts(config.get("ignore")));
  }

  int maxLookups() {
    return config.get("max_lookups").asInt();
  }

  Duration holdTime() {
    return Duration.ofHours(
        Long.parseLong(config.at("/guards/hold_losses_for").asText().replace("h", "")));
  }
}
