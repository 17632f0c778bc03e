package spfflattener.storage;

import java.util.List;
import spfflattener.json.Omissible;
import spfflattener.json.OmittedIfEmpty;

/**
 * A notice that waits for delivery, as it is stored.
 *
 * @param to the destinations that have yet to get it; none if an earlier version did not say
 * @param queued in milliseconds since 1970, or 0 if an earlier version did not say
 */
public record Parcel(
    @OmittedIfEmpty List<String> to,
    @Omissible long queued,
    String subject,
    String text,
    String html) {
  public Parcel forOnly(List<String> destinations) {
    return new Parcel(destinations, queued, subject, text, html);
  }
}
