package spfflattener.testing;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import spfflattener.dns.Answer;
import spfflattener.dns.Dns;
import spfflattener.dns.DomainName;
import spfflattener.dns.Question;
import spfflattener.dns.RecordType;

/** DNS data that a test can change, served in memory or by a {@link DnsServer}. */
public final class Zone implements Dns {
  public enum Fault {
    SERVFAIL,
    SILENCE,
    REFERRAL
  }

  /** A TXT value is the list of its strings; any other value is one string in zone-file form. */
  private final Map<String, Map<String, List<List<String>>>> names = new ConcurrentHashMap<>();

  private final Map<String, Fault> faults = new ConcurrentHashMap<>();

  private volatile boolean wildcards;

  /** Reads {@code {name: {type: [values]}}}. */
  public static Zone of(JsonNode data) {
    return new Zone().load(data);
  }

  public Zone load(JsonNode data) {
    Zone zone = this;
    for (Map.Entry<String, JsonNode> name : data.properties()) {
      for (Map.Entry<String, JsonNode> type : name.getValue().properties()) {
        if (type.getKey().equals("FAULT")) {
          zone.fail(name.getKey(), Fault.SERVFAIL);
        }
        type.getValue()
            .forEach(
                value ->
                    zone.add(
                        name.getKey(),
                        type.getKey(),
                        value.isArray() ? Checkout.texts(value) : List.of(value.asText())));
      }
    }
    return zone;
  }

  public Zone add(String name, String type, List<String> strings) {
    wildcards |= name.startsWith("*.");
    names
        .computeIfAbsent(name.toLowerCase(Locale.ROOT), unused -> new ConcurrentHashMap<>())
        .computeIfAbsent(type, unused -> new CopyOnWriteArrayList<>())
        .add(strings);
    return this;
  }

  /** Replaces the values of one type, and heals the name. */
  public Zone set(String name, String type, String... values) {
    faults.remove(name);
    names.computeIfAbsent(name, unused -> new ConcurrentHashMap<>()).remove(type);
    Stream.of(values).forEach(value -> add(name, type, List.of(value)));
    return this;
  }

  public Zone spf(String name, String terms) {
    return set(name, "TXT", "v=spf1 " + terms);
  }

  public Zone remove(String name) {
    names.remove(name);
    faults.remove(name);
    return this;
  }

  /** Makes one type of a name fail, in memory only. */
  public Zone fail(String name, RecordType type) {
    return fail(name + " " + type, Fault.SERVFAIL);
  }

  public Zone heal(String name) {
    faults.keySet().removeIf(it -> it.equals(name) || it.startsWith(name + " "));
    return this;
  }

  public Zone fail(String name, Fault fault) {
    faults.put(name, fault);
    return this;
  }

  Fault fault(String name) {
    return faults.get(name);
  }

  boolean has(String name) {
    return names.containsKey(name);
  }

  List<List<String>> values(String name, String type) {
    return names.getOrDefault(name, Map.of()).getOrDefault(type, List.of());
  }

  @Override
  public CompletableFuture<Answer> ask(Question question) {
    return CompletableFuture.completedFuture(answer(question.name().toString(), question.type()));
  }

  /** The name that answers for another: itself, or the wildcard beneath its closest ancestor. */
  private String owner(String name) {
    if (has(name)) {
      return name;
    }
    for (String above = name;
        above.contains(".");
        above = above.substring(above.indexOf('.') + 1)) {
      String suffix = "." + above;
      if (has(above) || names.keySet().stream().anyMatch(it -> it.endsWith(suffix))) {
        return !above.equals(name) && has("*" + suffix) ? "*" + suffix : name;
      }
    }
    return name;
  }

  private Answer answer(String asked, RecordType type) {
    String name = wildcards ? owner(asked) : asked;
    if (type != RecordType.CNAME && !values(name, "CNAME").isEmpty()) {
      return answer(values(name, "CNAME").get(0).get(0).replaceFirst("\\.$", ""), type);
    }
    if (faults.containsKey(name + " " + type)) {
      return new Answer.Failure("SERVFAIL");
    }
    List<String> values =
        values(name, type.name()).stream().map(strings -> String.join("", strings)).toList();
    if (faults.containsKey(name)) {
      return new Answer.Failure(faults.get(name).name());
    }
    if (values.isEmpty()) {
      return has(name) ? new Answer.NoData(300) : new Answer.NoSuchName(300);
    }
    return switch (type) {
      case A, AAAA -> Answer.Data.ofAddresses(values.stream().map(Spf::ip).toList(), 300);
      case PTR, CNAME, NS ->
          Answer.Data.ofTargets(
              values.stream().map(it -> new Answer.Target(DomainName.of(it), 0)).toList(), 300);
      case MX ->
          Answer.Data.ofTargets(
              values.stream()
                  .map(it -> it.split(" ", 2))
                  .map(it -> new Answer.Target(DomainName.of(it[1]), Integer.parseInt(it[0])))
                  .toList(),
              300);
      default -> Answer.Data.ofTexts(values, 300);
    };
  }
}
