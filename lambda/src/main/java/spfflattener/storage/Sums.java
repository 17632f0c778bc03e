package spfflattener.storage;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringTokenizer;
import java.util.TreeMap;
import spfflattener.dns.DomainName;
import spfflattener.json.Json;
import spfflattener.text.Sha256;

/** The sums file of r53spflat. Entries and keys that this program does not know are kept. */
public final class Sums {
  private final Map<String, Json.Obj> entries = new TreeMap<>();
  private final Map<DomainName, String> keys = new HashMap<>();
  private final Map<DomainName, List<String>> replaced = new HashMap<>();

  Sums() {}

  static Sums parse(Json json) {
    Sums sums = new Sums();
    for (Json.Member member : json.asObject().members()) {
      Json.Obj entry = member.value().asObject();
      if (!entry.members().isEmpty()) {
        var unusedSum = entry.get("sum").asText();
        var unusedRecords = entry.get("records").asTexts();
        DomainName.typed(member.key()).ifPresent(domain -> sums.keys.put(domain, member.key()));
      }
      sums.entries.put(member.key(), entry);
    }
    return sums;
  }

  /** The SHA-256 of all the records' words, sorted and joined by spaces. */
  public static String sum(List<String> records) {
    List<String> words = new ArrayList<>();
    for (String record : records) {
      for (StringTokenizer tokens = new StringTokenizer(record); tokens.hasMoreTokens(); ) {
        words.add(tokens.nextToken());
      }
    }
    Collections.sort(words);
    return Sha256.hex(String.join(" ", words));
  }

  public Optional<List<String>> records(DomainName domain) {
    return Optional.ofNullable(replaced.get(domain))
        .or(
            () ->
                Optional.ofNullable(keys.get(domain))
                    .map(entries::get)
                    .map(entry -> entry.get("records").asTexts()));
  }

  /** Returns whether that changed anything. */
  boolean put(DomainName domain, List<String> records) {
    if (records(domain).equals(Optional.of(records))) {
      return false;
    }
    replaced.put(domain, records);
    return true;
  }

  private Json.Member entry(DomainName domain, List<String> records) {
    String key = keys.getOrDefault(domain, domain.toString());
    Json.Builder entry = Json.object().put("records", Json.texts(records)).put("sum", sum(records));
    for (Json.Member member : entries.getOrDefault(key, Json.object().build()).members()) {
      if (!member.key().equals("records") && !member.key().equals("sum")) {
        entry.put(member.key(), member.value());
      }
    }
    return new Json.Member(key, entry.build(), Json.Place.NOWHERE);
  }

  Json toJson() {
    Map<String, Json> all = new TreeMap<>(entries);
    // Sorting and hashing a fleet's words is worth every core.
    replaced.entrySet().parallelStream()
        .map(it -> entry(it.getKey(), it.getValue()))
        .toList()
        .forEach(entry -> all.put(entry.key(), entry.value()));
    Json.Builder json = Json.object();
    all.forEach(json::put);
    return json.build();
  }
}
