package spfflattener.storage;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import spfflattener.json.Omissible;
import spfflattener.json.OmittedIfEmpty;

/**
 * What one channel has been told of a domain, as it is stored. Times are milliseconds since 1970.
 *
 * @param resolved when a trouble last ended, if that was lately
 */
public record Told(
    @OmittedIfEmpty Map<String, Trouble> troubles, @Omissible @Nullable Long resolved) {
  public static final Told NOTHING = new Told(Map.of(), null);

  /** The channel of all that format 1 remembers. */
  public static final String MAIL = "mail";

  /** Starts the key under which format 1's digest of all of a domain's troubles is kept. */
  public static final String DIGEST = "digest ";

  /**
   * One trouble.
   *
   * @param urgency as the report named it
   * @param cleanRuns how many runs in a row have not seen it
   * @param awaySince the first of those
   * @param relapsed whether it came back soon after a trouble had ended
   */
  public record Trouble(
      String urgency,
      long told,
      @Omissible int cleanRuns,
      @Omissible @Nullable Long awaySince,
      @Omissible boolean relapsed) {}
}
