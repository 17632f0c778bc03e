package spfflattener.storage;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import spfflattener.chain.ChainMemory;
import spfflattener.dns.DomainName;
import spfflattener.flatten.Cost;
import spfflattener.flatten.LiveTerm;
import spfflattener.flatten.SenderPolicy;
import spfflattener.json.Json;
import spfflattener.json.JsonException;
import spfflattener.net.AddressSet;
import spfflattener.report.mail.Letter;
import spfflattener.spf.Directive;
import spfflattener.spf.Mechanism;
import spfflattener.spf.SpfParser;
import spfflattener.spf.SyntaxException;

/** Reads the state; anything out of shape is a {@link JsonException}. */
final class StateReader {
  private final List<SenderPolicy> answers;

  private StateReader(List<SenderPolicy> answers) {
    this.answers = answers;
  }

  static State read(Json json) {
    Json.Obj root = json.asObject();
    int format = root.get("format").asInt();
    if (format != State.FORMAT) {
      throw new JsonException(
          root.get("format").place(),
          "format " + format + " is not one that this version knows; upgrade spf-flattener");
    }
    StateReader reader = new StateReader(list(root.get("answers"), StateReader::answer));
    SortedMap<DomainName, DomainState> domains = new TreeMap<>();
    map(root.get("domains"), it -> reader.domain(it.asObject()))
        .forEach((name, state) -> domains.put(DomainName.of(name), state));
    return new State(
        domains,
        list(
            root.get("outbox"),
            it ->
                new Letter(
                    it.get("subject").asText(), it.get("text").asText(), it.get("html").asText())),
        root.find("resumeAt").map(it -> DomainName.of(it.asText())));
  }

  private static <T> List<T> list(Json json, Function<Json.Obj, T> each) {
    return json.asList().stream().map(Json::asObject).map(each).toList();
  }

  private static <T> Map<String, T> map(Json json, Function<Json, T> each) {
    Map<String, T> values = new LinkedHashMap<>();
    json.asObject()
        .members()
        .forEach(member -> values.put(member.key(), each.apply(member.value())));
    return values;
  }

  private SenderPolicy reference(Json json) {
    int index = json.asInt();
    if (index < 0 || index >= answers.size()) {
      throw new JsonException(json.place(), "there is no answer " + index);
    }
    return answers.get(index);
  }

  private DomainState domain(Json.Obj json) {
    History history =
        new History(
            list(
                json.get("history"),
                it ->
                    new History.Entry(
                        it.get("number").asInt(),
                        time(it.get("at")),
                        map(it.get("senders"), this::reference))),
            json.find("pinned").stream().mapToInt(Json::asInt).findFirst());
    if (history.pinned().isPresent() && history.find(history.pinned().getAsInt()).isEmpty()) {
      throw new JsonException(json.place(), "the pinned policy is not in the history");
    }
    return new DomainState(
        new SenderMemory(
            map(json.get("accepted"), this::accepted),
            map(json.get("outages"), it -> outage(it.asObject()))),
        history,
        json.find("chain").map(it -> chain(it.asObject())).orElse(ChainMemory.NONE),
        json.find("published").map(Json::asText),
        json.find("unreported").map(Json::asTexts),
        json.find("notice")
            .map(Json::asObject)
            .map(
                it ->
                    new DomainState.Notice(
                        it.get("fingerprint").asText(), time(it.get("mailed")))));
  }

  private SenderMemory.Accepted accepted(Json json) {
    List<Json> pair = json.asList();
    if (pair.size() != 2) {
      throw new JsonException(json.place(), "expected two answers");
    }
    return new SenderMemory.Accepted(reference(pair.get(0)), reference(pair.get(1)));
  }

  private static SenderMemory.Outage outage(Json.Obj json) {
    return new SenderMemory.Outage(time(json.get("since")), json.get("vanished").asBoolean());
  }

  private static ChainMemory chain(Json.Obj json) {
    return new ChainMemory(
        new TreeSet<>(json.get("owned").asList().stream().map(Json::asInt).toList()),
        list(json.get("replaced"), StateReader::replaced),
        json.get("target").asTexts(),
        time(json.get("keepSparesUntil")),
        json.get("unconfirmed").asBoolean());
  }

  private static ChainMemory.Replaced replaced(Json.Obj json) {
    return new ChainMemory.Replaced(
        json.get("index").asInt(),
        json.get("text").asText(),
        json.get("ttl").asInt(),
        json.get("generation").asInt(),
        json.find("expires").map(StateReader::time).orElse(ChainMemory.UNKNOWN));
  }

  private static SenderPolicy answer(Json.Obj json) {
    return new SenderPolicy(
        AddressSet.parse(json.get("addresses").asText()),
        list(json.get("live"), StateReader::term),
        AddressSet.parse(json.get("behindLive").asText()));
  }

  private static LiveTerm term(Json.Obj json) {
    try {
      if (SpfParser.parseTerm(json.get("term").asText()) instanceof Directive directive
          && directive.passes()
          && directive.mechanism() instanceof Mechanism.Lookup) {
        return new LiveTerm(
            directive,
            new Cost(
                json.get("lookups").asInt(),
                json.get("voids").asInt(),
                json.get("mayError").asBoolean()),
            json.get("reason").asText());
      }
      throw new JsonException(json.place(), "not a live term");
    } catch (SyntaxException e) {
      throw new JsonException(json.place(), e.getMessage());
    }
  }

  private static Instant time(Json json) {
    if (!(json instanceof Json.Num millis)) {
      throw new JsonException(json.place(), "expected a time in milliseconds");
    }
    return Instant.ofEpochMilli(millis.value().longValueExact());
  }
}
