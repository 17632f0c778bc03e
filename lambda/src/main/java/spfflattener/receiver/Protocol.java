package spfflattener.receiver;

import java.net.ProtocolException;
import java.util.List;
import java.util.Map;

/** A service whose requests and replies are {@code name=value} lines ended by an empty line. */
@FunctionalInterface
public interface Protocol {
  /** The attributes of one request. */
  record Attributes(Map<String, String> values) {
    /** The first of the names that has a value, or the empty text. */
    String get(String... names) {
      for (String name : names) {
        String value = values.getOrDefault(name, "");
        if (!value.isEmpty()) {
          return value;
        }
      }
      return "";
    }
  }

  /** The reply's lines. An exception ends the connection without a reply. */
  List<String> reply(Attributes request) throws ProtocolException;

  /** Whether the end of input ends a request as an empty line does. */
  default boolean answersAtEndOfInput() {
    return false;
  }

  /** Whether the reply ends by closing the connection, and not by an empty line. */
  default boolean closesAfter(Attributes request) {
    return false;
  }
}
