package spfflattener.net;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Consecutive addresses of one family, both ends included. */
public record Range(Address first, Address last) implements Comparable<Range> {
  public Range {
    if (first.family() != last.family() || first.compareTo(last) > 0) {
      throw new IllegalArgumentException("not a range: " + first + " to " + last);
    }
  }

  /** Both ends and their outer neighbours: the addresses where an off-by-one shows. */
  public List<Address> edges() {
    List<Address> edges = new ArrayList<>(4);
    if (!first.isLowest()) {
      edges.add(first.previous());
    }
    edges.add(first);
    if (!first.equals(last)) {
      edges.add(last);
    }
    if (!last.isHighest()) {
      edges.add(last.next());
    }
    return edges;
  }

  /** Appends the fewest networks that cover exactly this range. */
  void cover(List<Network> out) {
    Address from = first;
    while (true) {
      int alignment =
          from.low() != 0
              ? Long.numberOfTrailingZeros(from.low())
              : 64 + Long.numberOfTrailingZeros(from.high());
      Network network = new Network(from, Math.max(0, from.family().bits() - alignment));
      while (network.last().compareTo(last) > 0) {
        network = new Network(from, network.length() + 1);
      }
      out.add(network);
      if (network.contains(last)) {
        return;
      }
      from = network.last().next();
    }
  }

  @Override
  public int compareTo(Range other) {
    int order = first.compareTo(other.first);
    return order != 0 ? order : last.compareTo(other.last);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Range range && first.equals(range.first) && last.equals(range.last);
  }

  @Override
  public int hashCode() {
    return first.hashCode() * 31 + last.hashCode();
  }
}
