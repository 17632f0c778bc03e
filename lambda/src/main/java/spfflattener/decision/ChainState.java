package spfflattener.decision;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainRecord;
import spfflattener.chain.RecordWrite;
import spfflattener.rollout.ChainMemory;
import spfflattener.spf.Directive;

/**
 * What is remembered of one chain.
 *
 * @param host where the records are; empty if an earlier version wrote them
 * @param layout the records as this program last wrote them, or set out to; empty if not known
 * @param ttl the longest of their TTLs
 * @param unreported set while the outcome of a write has not been recorded
 * @param deleted when someone else last deleted a record of it
 * @param retirement set once the config gives the domain other names
 */
public record ChainState(
    ChainNames names,
    String host,
    ChainMemory memory,
    List<String> layout,
    long ttl,
    Optional<Unreported> unreported,
    Optional<Instant> deleted,
    Optional<Retirement> retirement) {

  /**
   * A write under way.
   *
   * @param before the records before it, from which the next run reports the change
   * @param repair whether those were edited from outside
   */
  public record Unreported(List<String> before, boolean repair) {}

  /**
   * A chain on its way out.
   *
   * @param anchorTtl the longest that the anchor was seen to be cached
   * @param deleteAt when no cached anchor leads to it any more
   */
  public record Retirement(long anchorTtl, Optional<Instant> deleteAt) {}

  public List<ChainRecord> records() {
    return ChainRecord.readChain(layout, names);
  }

  /** Those at the layout's end, and those of replaced versions. */
  Stream<Directive> liveTerms() {
    return Stream.concat(
            IntStream.range(Math.max(0, layout.size() - 1), layout.size())
                .mapToObj(i -> ChainRecord.read(layout.get(i), names, i)),
            memory.replaced().stream().map(it -> it.read(names)))
        .flatMap(it -> it.live().stream());
  }

  /** The layout, for other domains to rely on; none while its write may have failed. */
  public List<String> written() {
    return unreported.isPresent() ? List.of() : layout;
  }

  /** Whether each text is in the layout, or was and has yet to expire. */
  boolean mayBeCached(List<String> texts, Instant now) {
    BiPredicate<Integer, String> cached =
        (i, text) ->
            memory.cachedAt(now).stream().anyMatch(it -> it.index() == i && it.text().equals(text));
    return IntStream.range(0, texts.size())
        .allMatch(i -> layout.indexOf(texts.get(i)) == i || cached.test(i, texts.get(i)));
  }

  ChainState retiring(Optional<Retirement> other) {
    return new ChainState(names, host, memory, layout, ttl, unreported, deleted, other);
  }

  /** Once every name server has the given writes. */
  ChainState confirmed(List<RecordWrite> writes, Instant inSync) {
    ChainMemory next = memory.confirmed(inSync).afterDeleting(writes);
    return new ChainState(names, host, next, layout, ttl, unreported, deleted, retirement);
  }
}
