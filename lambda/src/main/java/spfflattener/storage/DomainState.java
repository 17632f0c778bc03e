package spfflattener.storage;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import spfflattener.chain.ChainMemory;
import spfflattener.text.Sha256;

/**
 * All that is remembered of a domain beside its sums.
 *
 * @param published a digest of the records as this program last left them
 * @param unreported the records before a write whose outcome has not been recorded
 * @param notice the standing trouble that was last mailed
 */
public record DomainState(
    SenderMemory senders,
    History history,
    ChainMemory chain,
    Optional<String> published,
    Optional<List<String>> unreported,
    Optional<Notice> notice) {
  public static final DomainState NONE =
      new DomainState(
          SenderMemory.NONE,
          History.NONE,
          ChainMemory.NONE,
          Optional.empty(),
          Optional.empty(),
          Optional.empty());

  public record Notice(String fingerprint, Instant mailed) {}

  public static String digest(List<String> records) {
    return Sha256.hex(String.join("\n", records));
  }

  public DomainState with(SenderMemory other) {
    return new DomainState(other, history, chain, published, unreported, notice);
  }

  public DomainState with(History other) {
    return new DomainState(senders, other, chain, published, unreported, notice);
  }

  public DomainState with(ChainMemory other) {
    return new DomainState(senders, history, other, published, unreported, notice);
  }

  public DomainState withNotice(Optional<Notice> other) {
    return new DomainState(senders, history, chain, published, unreported, other);
  }

  /** Before a write: if the run dies, the next one reports the change from these records. */
  public DomainState writing(List<String> before) {
    return new DomainState(senders, history, chain, published, Optional.of(before), notice);
  }

  public DomainState written(List<String> records) {
    return new DomainState(
        senders, history, chain, Optional.of(digest(records)), Optional.empty(), notice);
  }
}
