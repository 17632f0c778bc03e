package spfflattener.chain;

import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * One run's move towards a policy.
 *
 * @param texts the chain as it will stand
 * @param tail writes to records that nothing links to yet; they must be in sync before the rest
 * @param memory to be stored before the first write, and confirmed after the last
 * @param lookups what the chain will cost, its first record included
 * @param pending whether later runs have steps left to take
 */
public record Step(
    List<String> texts,
    List<Long> ttls,
    List<RecordWrite> tail,
    List<RecordWrite> rest,
    ChainMemory memory,
    int lookups,
    boolean pending) {
  public List<RecordWrite> writes() {
    return Stream.concat(tail.stream(), rest.stream())
        .sorted(Comparator.comparingInt(RecordWrite::index))
        .toList();
  }
}
