package spfflattener.storage;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import spfflattener.chain.ChainNames;
import spfflattener.chain.PublishedRecord;
import spfflattener.decision.ChainState;
import spfflattener.decision.DomainState;
import spfflattener.decision.Visibility;
import spfflattener.dns.DomainName;
import spfflattener.json.Omissible;
import spfflattener.net.AddressSet;
import spfflattener.rollout.ChainMemory;
import spfflattener.text.Sha256;
import spfflattener.trust.Accepted;
import spfflattener.trust.Recent;
import spfflattener.trust.SenderAnswer;
import spfflattener.trust.Standing;
import spfflattener.trust.Vanished;

/** The state as the first release wrote it. It is only read. */
record FormatOne(
    List<StoredAnswer> answers,
    Map<String, OldDomain> domains,
    List<Parcel> outbox,
    @Omissible @Nullable String resumeAt) {

  /**
   * One domain.
   *
   * @param accepted for each sender, its last good answer and the one that stood for it
   * @param published a digest of the records as they were last left
   * @param unreported the records before a write whose outcome was not recorded
   */
  record OldDomain(
      Map<String, List<Integer>> accepted,
      Map<String, OldOutage> outages,
      List<StoredEdition> history,
      @Omissible @Nullable Integer pinned,
      @Omissible StoredChain.@Nullable StoredRollout chain,
      @Omissible @Nullable String published,
      @Omissible @Nullable List<String> unreported,
      @Omissible @Nullable OldNotice notice) {}

  record OldOutage(long since, boolean vanished) {}

  record OldNotice(String fingerprint, long mailed) {}

  State migrate(Function<DomainName, Optional<List<String>>> sums) {
    AnswerTable table = AnswerTable.of(answers);
    return State.of(
        domains,
        (name, old) ->
            new State.Entry(domain(name, old, table, sums.apply(name)), told(old.notice())),
        outbox,
        resumeAt);
  }

  private static DomainState domain(
      DomainName name, OldDomain old, AnswerTable table, Optional<List<String>> sums) {
    return new DomainState(
        senders(old, table),
        StoredEdition.history(old.history(), old.pinned(), table),
        chain(name, old, sums).stream().toList(),
        Optional.empty(),
        Visibility.NONE,
        DomainState.Custody.UNKNOWN);
  }

  private static Map<String, Told> told(@Nullable OldNotice notice) {
    if (notice == null) {
      return Map.of();
    }
    Told.Trouble trouble = new Told.Trouble("STANDING", notice.mailed(), 0, null, false);
    return Map.of(Told.MAIL, new Told(Map.of(Told.DIGEST + notice.fingerprint(), trouble), null));
  }

  /** Holds were not stored: the guards find them again from the last good answers. */
  private static Map<String, Standing> senders(OldDomain old, AnswerTable table) {
    Map<String, Standing> senders = new LinkedHashMap<>();
    old.accepted()
        .forEach(
            (label, pair) -> {
              if (pair.size() != 2) {
                throw new IllegalArgumentException("a sender must have two answers");
              }
              Accepted file =
                  new Accepted(table.reading(pair.get(0)), table.policy(pair.get(1)), Recent.NONE);
              senders.put(label, new Standing.Trusted(file, Vanished.NONE));
            });
    old.outages()
        .forEach(
            (label, outage) ->
                senders.put(
                    label,
                    new Standing.Failing(
                        Optional.ofNullable(senders.get(label)).flatMap(Standing::accepted),
                        outage.vanished()
                            ? new Vanished(Set.of(SenderAnswer.WHOLE), AddressSet.EMPTY)
                            : Vanished.NONE,
                        Instant.ofEpochMilli(outage.since()),
                        Optional.empty())));
    return senders;
  }

  /** The sums are the layout if they match the digest, and no write was under way. */
  private static Optional<ChainState> chain(
      DomainName name, OldDomain old, Optional<List<String>> sums) {
    if (old.published() == null && old.unreported() == null) {
      return Optional.empty();
    }
    return Optional.of(
        new ChainState(
            new ChainNames(name),
            "",
            old.chain() == null ? ChainMemory.NONE : old.chain().toMemory(),
            sums.filter(
                    it ->
                        old.unreported() == null
                            && Sha256.hex(String.join("\n", it)).equals(old.published()))
                .orElse(List.of()),
            PublishedRecord.DEFAULT_TTL,
            Optional.ofNullable(old.unreported())
                .map(before -> new ChainState.Unreported(before, false)),
            Optional.empty(),
            Optional.empty()));
  }
}
