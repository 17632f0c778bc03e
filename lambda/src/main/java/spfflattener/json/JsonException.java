package spfflattener.json;

/** Text that is not JSON, or a value of the wrong shape. */
public final class JsonException extends RuntimeException {
  private static final long serialVersionUID = 1;
  private final transient Json.Place place;
  private final String reason;

  public JsonException(Json.Place place, String reason) {
    super("line " + place.line() + ", column " + place.column() + ": " + reason);
    this.place = place;
    this.reason = reason;
  }

  public Json.Place place() {
    return place;
  }

  public String reason() {
    return reason;
  }
}
