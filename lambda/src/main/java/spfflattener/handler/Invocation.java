package spfflattener.handler;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.amazonaws.services.lambda.runtime.events.ScheduledEvent;
import java.util.List;
import java.util.Optional;
import spfflattener.config.ConfigException;
import spfflattener.json.Json;
import spfflattener.json.JsonException;
import spfflattener.json.JsonReader;
import spfflattener.report.Mode;
import spfflattener.run.Request;

/**
 * What an event asks for.
 *
 * @param listsHistory whether it only asks for the history of its one domain
 * @param scheduleId the id that EventBridge gave it
 */
record Invocation(
    Mode mode,
    boolean approve,
    boolean email,
    List<String> domains,
    Optional<Request.Pin> pin,
    boolean listsHistory,
    Optional<String> scheduleId) {

  static Invocation parse(byte[] bytes, boolean updatesByDefault) throws ConfigException {
    try {
      String text = new String(bytes, UTF_8).strip();
      byte[] event = text.isEmpty() || text.equals("null") ? "{}".getBytes(UTF_8) : bytes;
      Json.Obj keys = JsonReader.strict(event).asObject();
      Optional<ScheduledEvent> schedule = Payload.schedule(event, keys);
      return of(
          Payload.read(event, keys, schedule.isPresent()),
          updatesByDefault,
          schedule.map(ScheduledEvent::getId));
    } catch (JsonException | IllegalArgumentException e) {
      throw new ConfigException("bad event, so nothing was run: " + e.getMessage());
    }
  }

  private static Invocation of(Payload event, boolean updatesByDefault, Optional<String> id) {
    boolean advisory = Boolean.FALSE.equals(event.update());
    require(!(event.force() && advisory), "\"force\" publishes, but \"update\" is false");
    require(
        event.domains() == null || !event.domains().isEmpty(),
        "\"domains\" is empty; leave it out to run every domain");
    boolean approve = Boolean.TRUE.equals(event.approve());
    boolean email = requireNonNullElse(event.email(), true);
    Payload.RollbackPayload rollback = event.rollback();
    if (rollback == null) {
      return new Invocation(
          Mode.of(
              requireNonNullElse(event.update(), updatesByDefault), event.force(), event.dryRun()),
          approve,
          email,
          requireNonNullElse(event.domains(), List.of()),
          Optional.empty(),
          false,
          id);
    }
    require(
        event.domains() == null && !(rollback.resume() && rollback.to() != null) && !advisory,
        "\"rollback\" takes \"to\" or \"resume\", not both, and goes with neither \"domains\" nor"
            + " \"update\": false");
    Optional<Request.Pin> pin =
        rollback.resume()
            ? Optional.of(new Request.Pin.Resume())
            : Optional.ofNullable(rollback.to()).map(Request.Pin.To::new);
    return new Invocation(
        Mode.of(true, event.force(), event.dryRun()),
        approve,
        email,
        List.of(rollback.domain()),
        pin,
        pin.isEmpty(),
        id);
  }

  private static void require(boolean condition, String otherwise) {
    if (!condition) {
      throw new IllegalArgumentException(otherwise);
    }
  }
}
