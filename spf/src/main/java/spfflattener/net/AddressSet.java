package spfflattener.net;

import static java.util.stream.Collectors.joining;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An immutable set of addresses of both families, held as sorted ranges that never touch. */
public final class AddressSet {
  public static final AddressSet EMPTY = new AddressSet(List.of());
  public static final AddressSet ALL = of(List.of(Family.V4.everything(), Family.V6.everything()));

  /** The addresses that no mail crosses the internet from. */
  public static final AddressSet PRIVATE =
      parse(
          "10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 169.254.0.0/16 172.16.0.0/12 192.168.0.0/16 ::1"
              + " fc00::/7 fe80::/10");

  private final List<Range> ranges;
  // Worked out on first use: many domains print and pack the same sender's set.
  private volatile @Nullable List<Network> cover;

  private AddressSet(List<Range> ranges) {
    this.ranges = ranges;
  }

  public static AddressSet of(Network network) {
    return new AddressSet(List.of(new Range(network.first(), network.last())));
  }

  public static AddressSet of(Collection<Network> networks) {
    List<Range> ranges = new ArrayList<>(networks.size());
    for (Network network : networks) {
      ranges.add(new Range(network.first(), network.last()));
    }
    return ofRanges(ranges);
  }

  /** Parses networks separated by spaces, as {@link #toString} prints them. */
  public static AddressSet parse(String text) {
    List<Network> networks = new ArrayList<>();
    for (String word : text.split(" ", -1)) {
      if (!word.isEmpty()) {
        networks.add(
            Network.parse(word)
                .orElseThrow(() -> new IllegalArgumentException("not a network: " + word)));
      }
    }
    return of(networks);
  }

  public static AddressSet ofRanges(Collection<Range> ranges) {
    Range[] sorted = ranges.toArray(new Range[0]);
    Arrays.sort(sorted);
    List<Range> merged = new ArrayList<>(sorted.length);
    for (Range range : sorted) {
      Range open = merged.isEmpty() ? null : merged.get(merged.size() - 1);
      if (open == null || !touches(open, range)) {
        merged.add(range);
      } else if (range.last().compareTo(open.last()) > 0) {
        merged.set(merged.size() - 1, new Range(open.first(), range.last()));
      }
    }
    return new AddressSet(merged);
  }

  public static AddressSet unionOf(Collection<AddressSet> sets) {
    List<Range> ranges = new ArrayList<>();
    sets.forEach(set -> ranges.addAll(set.ranges));
    return ofRanges(ranges);
  }

  private static boolean touches(Range earlier, Range later) {
    return earlier.last().family() == later.first().family()
        && (earlier.last().isHighest() || earlier.last().next().compareTo(later.first()) >= 0);
  }

  public AddressSet union(AddressSet other) {
    return isEmpty() ? other : encloses(other) ? this : unionOf(List.of(this, other));
  }

  public AddressSet minus(AddressSet other) {
    if (isEmpty() || other.isEmpty()) {
      return this;
    }
    List<Range> kept = new ArrayList<>();
    for (Range range : ranges) {
      other.keepOutside(range, kept);
    }
    return new AddressSet(kept);
  }

  private void keepOutside(Range range, List<Range> kept) {
    Address from = range.first();
    for (int i = firstEndingAtOrAfter(from); i < ranges.size(); i++) {
      Range hole = ranges.get(i);
      if (hole.first().compareTo(range.last()) > 0) {
        break;
      }
      if (hole.first().compareTo(from) > 0) {
        kept.add(new Range(from, hole.first().previous()));
      }
      if (hole.last().compareTo(range.last()) >= 0) {
        return;
      }
      from = hole.last().next();
    }
    kept.add(new Range(from, range.last()));
  }

  private int firstEndingAtOrAfter(Address address) {
    int low = 0;
    int high = ranges.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (ranges.get(middle).last().compareTo(address) < 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  public AddressSet intersect(AddressSet other) {
    return minus(minus(other));
  }

  public boolean contains(Address address) {
    return reaches(address, address);
  }

  public boolean overlaps(Network network) {
    return reaches(network.first(), network.last());
  }

  private boolean reaches(Address from, Address to) {
    int index = firstEndingAtOrAfter(from);
    return index < ranges.size() && ranges.get(index).first().compareTo(to) <= 0;
  }

  public boolean encloses(AddressSet other) {
    for (Range range : other.ranges) {
      // Ranges never touch, so a single one must hold all of it.
      int index = firstEndingAtOrAfter(range.last());
      if (index == ranges.size() || ranges.get(index).first().compareTo(range.first()) > 0) {
        return false;
      }
    }
    return true;
  }

  public boolean isEmpty() {
    return ranges.isEmpty();
  }

  /** How many addresses of one family the set holds. */
  public BigInteger size(Family family) {
    BigInteger size = BigInteger.ZERO;
    for (Range range : ranges) {
      if (range.first().family() == family) {
        size = size.add(range.last().number().subtract(range.first().number())).add(BigInteger.ONE);
      }
    }
    return size;
  }

  public List<Range> ranges() {
    return Collections.unmodifiableList(ranges);
  }

  /** The fewest networks that cover exactly this set, in order. */
  public List<Network> networks() {
    List<Network> known = cover;
    if (known == null) {
      List<Network> networks = new ArrayList<>();
      ranges.forEach(range -> range.cover(networks));
      known = List.copyOf(networks);
      cover = known;
    }
    return known;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other || (other instanceof AddressSet set && ranges.equals(set.ranges));
  }

  @Override
  public int hashCode() {
    return ranges.hashCode();
  }

  @Override
  public String toString() {
    return networks().stream().map(Network::toString).collect(joining(" "));
  }
}
