package spfflattener.handler;

import com.amazonaws.services.lambda.runtime.events.ScheduledEvent;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spfflattener.json.Documents;
import spfflattener.json.Json;
import spfflattener.json.JsonException;
import spfflattener.json.Omissible;
import spfflattener.text.Printable;
import spfflattener.text.Spelling;

/** An event as it is sent. Anything unexpected is an error: a misspelt key must never publish. */
record Payload(
    @Omissible @Nullable Boolean update,
    @Omissible boolean force,
    @Omissible boolean dryRun,
    @Omissible @Nullable Boolean email,
    @Omissible @Nullable Boolean approve,
    @Omissible @Nullable List<String> holds,
    @Omissible boolean testNotify,
    @Omissible @Nullable List<String> domains,
    @Omissible @Nullable RollbackPayload rollback) {

  record RollbackPayload(
      String domain, @Omissible @Nullable Integer to, @Omissible boolean resume) {}

  /** Scheduler sends {@code detail} as a text, and {@code time} would load Joda's time zones. */
  @JsonIgnoreProperties(
      value = {"detail", "time"},
      ignoreUnknown = true)
  private interface ScheduleBinding {
    @JsonProperty("detail-type")
    void setDetailType(String type);
  }

  private static final List<String> SCHEDULE_SOURCES = List.of("aws.events", "aws.scheduler");
  private static final List<String> SCHEDULE_KEYS =
      List.of("version id detail-type source account time region resources detail".split(" ", -1));

  /** What EventBridge says of itself, if it sent the event. */
  static Optional<ScheduledEvent> schedule(byte[] bytes, Json.Obj keys) {
    return keys.find("source")
        .filter(it -> it instanceof Json.Text text && SCHEDULE_SOURCES.contains(text.value()))
        .map(unused -> Documents.read(bytes, ScheduledEvent.class, ScheduleBinding.class));
  }

  static Payload read(byte[] bytes, Json.Obj keys, boolean scheduled) {
    requireKnown(keys, Payload.class, scheduled ? SCHEDULE_KEYS : List.of());
    keys.find("rollback")
        .ifPresent(it -> requireKnown(it.asObject(), RollbackPayload.class, List.of()));
    return Documents.read(bytes, Payload.class);
  }

  /** Binding cannot tell a null or a repeated key from an absent or a single one. */
  private static void requireKnown(Json.Obj object, Class<?> type, List<String> ignored) {
    List<String> known = Stream.of(type.getRecordComponents()).map(it -> it.getName()).toList();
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
