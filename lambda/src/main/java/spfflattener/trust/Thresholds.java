package spfflattener.trust;

import java.time.Duration;
import java.util.Optional;
import spfflattener.net.Family;

/**
 * When a sender's change is held.
 *
 * @param shortestV4Prefix a new IPv4 network with a shorter prefix is held
 * @param maxGrowth the factor by which a sender's addresses may grow
 * @param maxLossPercent the share of its addresses that a sender may lose
 * @param holdLossesFor how long a loss is held; empty means until it is approved
 */
public record Thresholds(
    int shortestV4Prefix,
    int shortestV6Prefix,
    int maxGrowth,
    int maxLossPercent,
    Optional<Duration> holdLossesFor) {
  public static final Thresholds DEFAULT =
      new Thresholds(8, 16, 100, 50, Optional.of(Duration.ofDays(1)));

  public int shortestPrefix(Family family) {
    return family == Family.V4 ? shortestV4Prefix : shortestV6Prefix;
  }
}
