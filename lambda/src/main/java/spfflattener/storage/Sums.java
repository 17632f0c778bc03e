package spfflattener.storage;

import com.fasterxml.jackson.annotation.JsonAnyGetter;
import com.fasterxml.jackson.annotation.JsonAnySetter;
import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringTokenizer;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import spfflattener.dns.DomainName;
import spfflattener.json.Documents;
import spfflattener.json.Omissible;
import spfflattener.json.OmittedIfEmpty;
import spfflattener.text.Printable;
import spfflattener.text.Sha256;

/** The sums file of r53spflat. Entries and keys that this program does not know are kept. */
public final class Sums {
  /** An entry may be empty; otherwise it has both the records and their sum. */
  record DomainSum(
      @Omissible @Nullable List<String> records,
      @Omissible @Nullable String sum,
      @OmittedIfEmpty @JsonAnySetter @JsonAnyGetter Map<String, JsonNode> foreign) {
    DomainSum {
      records = records == null ? null : shared(records);
    }
  }

  /**
   * The sums, the state and DNS mostly hold the same texts, and a fleet's must fit a small heap.
   */
  static List<String> shared(List<String> records) {
    return records.stream().map(String::intern).toList();
  }

  private final Map<String, DomainSum> entries = new TreeMap<>();
  private final Map<DomainName, String> keys = new HashMap<>();
  private final Map<DomainName, List<String>> replaced = new HashMap<>();

  Sums() {}

  static Sums parse(byte[] bytes) {
    Sums sums = new Sums();
    sums.entries.putAll(Documents.read(bytes, new TypeReference<Map<String, DomainSum>>() {}));
    sums.entries.forEach(
        (key, entry) -> {
          if (entry.records() != null && entry.sum() != null) {
            DomainName.typed(key).ifPresent(domain -> sums.keys.put(domain, key));
          } else if (entry.records() != null || entry.sum() != null || !entry.foreign().isEmpty()) {
            throw new IllegalArgumentException(
                Printable.quoted(key) + " needs both \"records\" and \"sum\"");
          }
        });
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
        .or(() -> Optional.ofNullable(keys.get(domain)).map(entries::get).map(DomainSum::records));
  }

  /** Returns whether that changed anything. */
  boolean put(DomainName domain, List<String> records) {
    if (records(domain).equals(Optional.of(records))) {
      return false;
    }
    replaced.put(domain, records);
    return true;
  }

  private Map.Entry<String, DomainSum> entry(DomainName domain, List<String> records) {
    String key = keys.getOrDefault(domain, domain.toString());
    DomainSum old = entries.get(key);
    return Map.entry(
        key, new DomainSum(records, sum(records), old == null ? Map.of() : old.foreign()));
  }

  byte[] toBytes() {
    Map<String, DomainSum> all = new TreeMap<>(entries);
    // Sorting and hashing a fleet's words is worth every core.
    replaced.entrySet().parallelStream()
        .map(it -> entry(it.getKey(), it.getValue()))
        .toList()
        .forEach(entry -> all.put(entry.getKey(), entry.getValue()));
    return Documents.pretty(all);
  }
}
