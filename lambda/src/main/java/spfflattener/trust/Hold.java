package spfflattener.trust;

import static java.util.stream.Collectors.joining;

import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import spfflattener.dns.DomainName;
import spfflattener.flatten.Policy;
import spfflattener.flatten.SenderPolicy;
import spfflattener.spf.Directive;
import spfflattener.text.Sha256;

/**
 * An answer that waits.
 *
 * @param id stands for this exact answer of this domain's sender
 * @param since when the answer, or for a loss its latest worsening, was first seen
 * @param lost all that it has been seen to lose, if it is held for that
 */
public record Hold(String id, Reading candidate, Instant since, Policy lost) {
  /** Long enough that a hijacker cannot prepare two answers with one id. */
  private static final int ID_LENGTH = 32;

  static Hold of(
      DomainName domain,
      String label,
      Reading fresh,
      Policy lost,
      Optional<Hold> earlier,
      Instant now) {
    // A pool that rotates inside a held answer does not make it another answer on every run.
    Reading candidate =
        earlier
            .map(Hold::candidate)
            .filter(fresh::differsOnlyInHostsFrom)
            .map(it -> it.withHostsOf(fresh))
            .orElse(fresh);
    String id = idOf(domain, label, candidate);
    Optional<Hold> standing =
        earlier.filter(it -> lost.isEmpty() ? it.id.equals(id) : it.lost.encloses(lost));
    Policy allLost = lost.isEmpty() ? lost : earlier.map(it -> it.lost.union(lost)).orElse(lost);
    return new Hold(id, candidate, standing.map(Hold::since).orElse(now), allLost);
  }

  private static String idOf(DomainName domain, String label, Reading answer) {
    SenderPolicy policy = answer.policy();
    String terms =
        Stream.concat(
                policy.policy().live().stream(), answer.dynamic().stream().flatMap(Set::stream))
            .map(Directive::toString)
            .sorted()
            .collect(joining(" "));
    return Sha256.hex(
            String.join(
                "\n",
                domain.toString(),
                label,
                policy.addresses().toString(),
                policy.behindLive().toString(),
                terms))
        .substring(0, ID_LENGTH);
  }
}
