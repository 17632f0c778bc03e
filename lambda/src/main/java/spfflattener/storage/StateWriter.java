package spfflattener.storage;

import java.time.Instant;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import spfflattener.chain.ChainMemory;
import spfflattener.flatten.LiveTerm;
import spfflattener.flatten.SenderPolicy;
import spfflattener.json.Json;
import spfflattener.report.mail.Letter;

/** Prints the state. Answers stand once, in a table, because domains share their vendors. */
final class StateWriter {
  private final Map<SenderPolicy, Integer> byValue = new LinkedHashMap<>();
  private final IdentityHashMap<SenderPolicy, Json> byIdentity = new IdentityHashMap<>();

  private StateWriter() {}

  static Json write(State state) {
    StateWriter writer = new StateWriter();
    Json.Builder domains = Json.object();
    state.domains().forEach((name, domain) -> domains.put(name.toString(), writer.domain(domain)));
    Json.Builder json =
        Json.object()
            .put("format", State.FORMAT)
            .put("answers", Json.list(writer.byValue.keySet(), StateWriter::answer))
            .put("domains", domains.build())
            .put("outbox", Json.list(state.outbox(), StateWriter::letter));
    state.resumeAt().ifPresent(name -> json.put("resumeAt", name.toString()));
    return json.build();
  }

  private Json reference(SenderPolicy answer) {
    return byIdentity.computeIfAbsent(
        answer, it -> Json.of(byValue.computeIfAbsent(it, unused -> byValue.size())));
  }

  private static <T> Json map(Map<String, T> values, Function<T, Json> each) {
    Json.Builder json = Json.object();
    values.forEach((key, value) -> json.put(key, each.apply(value)));
    return json.build();
  }

  private Json domain(DomainState state) {
    Json.Builder json =
        Json.object()
            .put(
                "accepted",
                map(
                    state.senders().accepted(),
                    it -> Json.list(List.of(it.good(), it.serving()), this::reference)))
            .put("outages", map(state.senders().outages(), StateWriter::outage))
            .put("history", Json.list(state.history().entries(), this::entry));
    state.history().pinned().ifPresent(number -> json.put("pinned", number));
    if (!state.chain().equals(ChainMemory.NONE)) {
      json.put("chain", chain(state.chain()));
    }
    state.published().ifPresent(digest -> json.put("published", digest));
    state.unreported().ifPresent(records -> json.put("unreported", Json.texts(records)));
    state
        .notice()
        .ifPresent(
            it ->
                json.put(
                    "notice",
                    Json.object()
                        .put("fingerprint", it.fingerprint())
                        .put("mailed", time(it.mailed()))
                        .build()));
    return json.build();
  }

  private static Json outage(SenderMemory.Outage outage) {
    return Json.object()
        .put("since", time(outage.since()))
        .put("vanished", outage.vanished())
        .build();
  }

  private Json entry(History.Entry entry) {
    return Json.object()
        .put("number", entry.number())
        .put("at", time(entry.at()))
        .put("senders", map(entry.senders(), this::reference))
        .build();
  }

  private static Json chain(ChainMemory chain) {
    return Json.object()
        .put("owned", Json.list(chain.owned(), Json::of))
        .put("replaced", Json.list(chain.replaced(), StateWriter::replaced))
        .put("target", Json.texts(chain.target()))
        .put("keepSparesUntil", time(chain.keepSparesUntil()))
        .put("unconfirmed", chain.unconfirmed())
        .build();
  }

  private static Json replaced(ChainMemory.Replaced version) {
    return Json.object()
        .put("index", version.index())
        .put("text", version.text())
        .put("ttl", version.ttl())
        .put("generation", version.generation())
        .put(
            "expires",
            version.expires().equals(ChainMemory.UNKNOWN)
                ? Json.nothing()
                : time(version.expires()))
        .build();
  }

  private static Json answer(SenderPolicy answer) {
    return Json.object()
        .put("addresses", answer.addresses().toString())
        .put("live", Json.list(answer.live(), StateWriter::term))
        .put("behindLive", answer.behindLive().toString())
        .build();
  }

  private static Json term(LiveTerm term) {
    return Json.object()
        .put("term", term.directive().toString())
        .put("lookups", term.cost().lookups())
        .put("voids", term.cost().voids())
        .put("mayError", term.cost().mayError())
        .put("reason", term.reason())
        .build();
  }

  private static Json letter(Letter letter) {
    return Json.object()
        .put("subject", letter.subject())
        .put("text", letter.text())
        .put("html", letter.html())
        .build();
  }

  /** Milliseconds since 1970. */
  private static Json time(Instant instant) {
    return Json.of(instant.toEpochMilli());
  }
}
