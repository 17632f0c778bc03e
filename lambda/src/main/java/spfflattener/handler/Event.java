package spfflattener.handler;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import spfflattener.config.ConfigException;
import spfflattener.json.Json;
import spfflattener.json.JsonException;
import spfflattener.json.JsonReader;
import spfflattener.report.Mode;
import spfflattener.run.Request;
import spfflattener.text.Printable;
import spfflattener.text.Spelling;

/**
 * What an invocation asks for.
 *
 * @param listsHistory whether it only asks for the history of its one domain
 */
record Event(
    Mode mode,
    boolean approve,
    boolean email,
    List<String> domains,
    Optional<Request.Pin> pin,
    boolean listsHistory) {
  private static final List<String> KEYS =
      List.of("update", "force", "dryRun", "email", "approve", "domains", "rollback");
  private static final List<String> ROLLBACK_KEYS = List.of("domain", "to", "resume");
  private static final List<String> SCHEDULE_KEYS =
      List.of(
          "version",
          "id",
          "detail-type",
          "source",
          "account",
          "time",
          "region",
          "resources",
          "detail");

  /** Anything unexpected is an error: a misspelt {@code dryRun} must never publish. */
  static Event parse(byte[] bytes, boolean updatesByDefault) throws ConfigException {
    try {
      Json json = new String(bytes, UTF_8).isBlank() ? Json.nothing() : JsonReader.strict(bytes);
      return read(
          json instanceof Json.Null ? Json.object().build() : json.asObject(), updatesByDefault);
    } catch (JsonException e) {
      throw new ConfigException("bad event, so nothing was run: " + e.getMessage());
    }
  }

  private static Event read(Json.Obj event, boolean updatesByDefault) {
    boolean scheduled =
        event
            .find("source")
            .filter(
                it ->
                    it instanceof Json.Text text
                        && List.of("aws.events", "aws.scheduler").contains(text.value()))
            .isPresent();
    requireKnown(event, KEYS, scheduled ? SCHEDULE_KEYS : List.of());
    Optional<Boolean> update = event.find("update").map(Json::asBoolean);
    boolean force = flag(event, "force", false);
    boolean dryRun = flag(event, "dryRun", false);
    if (force && update.equals(Optional.of(false))) {
      throw new JsonException(event.place(), "\"force\" publishes, but \"update\" is false");
    }
    List<String> domains = event.find("domains").map(Json::asTexts).orElse(List.of());
    if (domains.isEmpty() && event.find("domains").isPresent()) {
      throw new JsonException(
          event.get("domains").place(), "\"domains\" is empty; leave it out to run every domain");
    }
    boolean approve = flag(event, "approve", false);
    boolean email = flag(event, "email", true);
    Json.Obj rollback = event.find("rollback").map(Json::asObject).orElse(null);
    if (rollback == null) {
      return new Event(
          Mode.of(update.orElse(updatesByDefault), force, dryRun),
          approve,
          email,
          domains,
          Optional.empty(),
          false);
    }
    requireKnown(rollback, ROLLBACK_KEYS, List.of());
    Optional<Request.Pin> pin = rollback.find("to").map(to -> new Request.Pin.To(to.asInt()));
    boolean resume = flag(rollback, "resume", false);
    if (!domains.isEmpty() || (resume && pin.isPresent()) || update.equals(Optional.of(false))) {
      throw new JsonException(
          rollback.place(),
          "\"rollback\" takes \"to\" or \"resume\", not both, and goes with neither \"domains\" nor"
              + " \"update\": false");
    }
    return new Event(
        Mode.of(true, force, dryRun),
        approve,
        email,
        List.of(rollback.get("domain").asText()),
        resume ? Optional.of(new Request.Pin.Resume()) : pin,
        !resume && pin.isEmpty());
  }

  private static boolean flag(Json.Obj object, String key, boolean usual) {
    return object.find(key).map(Json::asBoolean).orElse(usual);
  }

  private static void requireKnown(Json.Obj object, List<String> known, List<String> ignored) {
    Set<String> seen = new HashSet<>();
    for (Json.Member member : object.members()) {
      if (!known.contains(member.key()) && !ignored.contains(member.key())) {
        throw new JsonException(
            member.place(),
            "unknown key "
                + Printable.quoted(member.key())
                + "; the nearest known one is \""
                + Spelling.nearest(member.key(), known)
                + '"');
      }
      if (!seen.add(member.key())
          || (known.contains(member.key()) && member.value() instanceof Json.Null)) {
        throw new JsonException(
            member.place(), Printable.quoted(member.key()) + " is null or given twice");
      }
    }
  }
}
