package spfflattener.config;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import spfflattener.dns.DomainName;
import spfflattener.json.Json;
import spfflattener.text.Printable;

/** Reads {@code sending domains}. */
final class DomainsReader {
  private static final String TYPES = "txt, a, aaaa, mx, include or ip";

  private final Findings findings;
  // A fleet names the same few vendors thousands of times.
  private final Map<Sender, Sender> byTypedForm = new HashMap<>();

  DomainsReader(Findings findings) {
    this.findings = findings;
  }

  static DomainName domain(String typed) {
    return DomainName.typed(typed)
        .orElseThrow(
            () -> new IllegalArgumentException(Printable.quoted(typed) + " " + Sender.NOT_A_NAME));
  }

  NavigableMap<DomainName, List<Sender>> read(Json.Obj domains) {
    NavigableMap<DomainName, List<Sender>> read = new TreeMap<>();
    if (domains.members().isEmpty()) {
      findings.problem(domains.place(), "sending domains is empty: name at least one domain");
    }
    for (Json.Member member : domains.members()) {
      DomainName domain =
          findings.read("sending domains", key(member), it -> domain(it.asText())).orElse(null);
      String what = Printable.line(member.key().strip());
      List<Sender> senders =
          findings.read(what, member.value(), it -> senders(what, it.asObject())).orElse(List.of());
      if (domain != null && read.put(domain, senders) != null) {
        findings.problem(member.place(), "the domain " + domain + " is given twice");
      }
    }
    return read;
  }

  private List<Sender> senders(String domain, Json.Obj object) {
    if (object.members().isEmpty()) {
      findings.problem(object.place(), domain + " has no senders, so its chain would pass nobody");
    }
    Set<Sender> senders = new LinkedHashSet<>();
    for (Json.Member member : object.members()) {
      List<Json> types =
          member.value() instanceof Json.Arr list && !list.items().isEmpty()
              ? list.items()
              : List.of(member.value());
      Set<Sender> named = new LinkedHashSet<>();
      for (Json typed : types) {
        findings
            .read(domain, typed, it -> type(member.key(), it))
            .flatMap(type -> findings.read(domain, key(member), it -> sender(it.asText(), type)))
            .ifPresent(named::add);
      }
      for (Sender sender : named) {
        if (senders.stream()
            .anyMatch(other -> other.name().equals(sender.name()) && !named.contains(other))) {
          findings.problem(
              member.place(),
              domain
                  + ": the sender "
                  + sender.name()
                  + " is given twice, with different types; for both, write a list such as [\"a\","
                  + " \"aaaa\"]");
        } else if (!senders.add(sender)) {
          findings.warning(
              member.place(), domain + ": the sender " + sender.name() + " is given twice");
        }
      }
    }
    return List.copyOf(senders);
  }

  private Sender sender(String typed, Sender.Type type) {
    return byTypedForm.computeIfAbsent(
        new Sender(typed, type), unused -> Sender.parse(typed, type));
  }

  private static Sender.Type type(String sender, Json value) {
    String typed = value instanceof Json.Text text ? text.value().strip() : null;
    for (Sender.Type type : Sender.Type.values()) {
      if (type.name().equalsIgnoreCase(typed)) {
        return type;
      }
    }
    throw new IllegalArgumentException(
        (typed == null ? "no sender type" : "unknown sender type " + Printable.quoted(typed))
            + " for "
            + Printable.quoted(sender)
            + ": write "
            + TYPES);
  }

  private static Json key(Json.Member member) {
    return new Json.Text(member.key(), member.place());
  }
}
