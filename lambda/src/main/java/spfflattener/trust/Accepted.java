package spfflattener.trust;

import java.util.Map;
import spfflattener.flatten.SenderPolicy;
import spfflattener.spf.Directive;

/**
 * What is on file for a sender.
 *
 * @param good the last answer that passed the guards or was approved
 * @param serving what stands for the sender: more than that while removals wait
 * @param hosts the hosts that have moved lately
 */
public record Accepted(Reading good, SenderPolicy serving, Map<Directive, HostMemory> hosts) {
  public static Accepted of(Reading good) {
    return new Accepted(good, good.policy(), Map.of());
  }

  Accepted serving(SenderPolicy other) {
    return new Accepted(good, other, hosts);
  }
}
