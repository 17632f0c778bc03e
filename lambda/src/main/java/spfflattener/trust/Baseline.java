package spfflattener.trust;

import java.util.Optional;
import spfflattener.flatten.Policy;
import spfflattener.flatten.SenderPolicy;
import spfflattener.net.AddressSet;

/**
 * What a domain authorises already. Only that is ever kept for a sender, so nothing that was rolled
 * back, or accepted without being published, can return as a sender's "old" address.
 *
 * @param published what the records say, edits from outside aside; empty in advisory mode
 * @param ours whether this program published them
 * @param addresses those that stand in the records, or in the sums
 * @param reach those, and the ones behind their live terms, or last seen behind a broken one
 * @param managed whether earlier runs had a policy, so that a sender without an answer is new
 */
public record Baseline(
    Optional<Policy> published,
    boolean ours,
    AddressSet addresses,
    AddressSet reach,
    boolean managed) {
  /** The part of an answer that there is to lose. */
  SenderPolicy publishedPart(SenderPolicy answer) {
    return published.map(it -> answer.within(new Policy(reach, it.live()))).orElse(answer);
  }

  /** What stands in for a sender, and those of the given addresses that are published. */
  Accepted kept(Accepted file, AddressSet too) {
    return kept(file.serving(file.serving().union(SenderPolicy.of(too.intersect(addresses)))));
  }

  /** What stands in for a sender. Before the first publication, its whole last answer must. */
  public Accepted kept(Accepted file) {
    // A live term that was to go is still there if the write failed.
    SenderPolicy all = file.serving().union(file.good().policy().withAddresses(AddressSet.EMPTY));
    // So is what a new one was to replace.
    if (!publishedPart(all).live().containsAll(file.serving().live())) {
      all = all.union(file.good().speltOut());
    }
    return ours ? file.serving(publishedPart(all)) : file;
  }
}
