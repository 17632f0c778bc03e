package spfflattener.simulation;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * What receivers make of records, with none of the program's code: texts are read word by word, and
 * each thing that can pass is one bit.
 */
final class Receivers {
  /**
   * Bits below this stand for terms that depend on the message, and for hijackers' wide networks.
   */
  static final int FIRST_ADDRESS = 64;

  /** Bits from this one on stand for adjacent addresses, which merge into networks. */
  static final int FIRST_ADJACENT = 2800;

  static final int END = 2 * FIRST_ADJACENT;

  /** What some terms pass, the lookups left after them, and whether the check has ended. */
  record Walk(BitSet passed, int left, boolean ended) {}

  private Receivers() {}

  /** Addresses are long, so that records fill as real ones do. */
  static String address(int bit) {
    if (bit >= FIRST_ADJACENT) {
      int slot = bit - FIRST_ADJACENT;
      return "198.119." + (100 + slot / 128) + "." + (128 + slot % 128);
    }
    int slot = bit - FIRST_ADDRESS;
    return "198.118." + (100 + slot / 70) + "." + (100 + 2 * (slot % 70));
  }

  static String term(int bit) {
    return bit >= FIRST_ADDRESS
        ? "ip4:" + address(bit)
        : bit % 2 == 0 ? "exists:%{i}.t" + bit + ".example" : "ip4:" + (12 + 2 * bit) + ".0.0.0/7";
  }

  static String terms(BitSet bits) {
    return bits.stream().mapToObj(Receivers::term).collect(joining(" "));
  }

  /** The bit of a term or a bare network, or -1. */
  static int bit(String word) {
    String text = word.startsWith("ip4:") ? word.substring(4) : word;
    if (text.startsWith("198.118.")) {
      return FIRST_ADDRESS
          + (Integer.parseInt(text.substring(8, 11)) - 100) * 70
          + (Integer.parseInt(text.substring(12)) - 100) / 2;
    }
    if (text.startsWith("198.119.")) {
      return FIRST_ADJACENT
          + (Integer.parseInt(text.substring(8, 11)) - 100) * 128
          + (Integer.parseInt(text.substring(12)) - 128);
    }
    if (text.startsWith("exists:%{i}.t")) {
      return Integer.parseInt(text.substring(13, text.indexOf('.', 13)));
    }
    return text.endsWith(".0.0.0/7")
        ? (Integer.parseInt(text.substring(0, text.indexOf('.'))) - 12) / 2
        : -1;
  }

  static BitSet bits(Collection<String> words) {
    BitSet bits = new BitSet();
    words.stream().mapToInt(Receivers::bit).filter(bit -> bit >= 0).forEach(bits::set);
    return bits;
  }

  static BitSet minus(BitSet bits, BitSet other) {
    BitSet rest = (BitSet) bits.clone();
    rest.andNot(other);
    return rest;
  }

  static List<String> words(String text) {
    return singly(List.of(text.split(" ", -1)));
  }

  /** The same words, with each network of adjacent addresses as one word for each address. */
  static List<String> singly(List<String> words) {
    List<String> all = new ArrayList<>();
    for (String word : words) {
      int slash = word.indexOf('/');
      if (slash < 0 || !word.contains("198.119.")) {
        all.add(word);
        continue;
      }
      int first = bit(word.substring(0, slash));
      int count = 1 << (32 - Integer.parseInt(word.substring(slash + 1)));
      for (int bit = first; bit < first + count; bit++) {
        all.add(word.startsWith("ip4:") ? term(bit) : address(bit));
      }
    }
    return all;
  }

  /**
   * Walks a record for a client that might be any of the bits.
   *
   * @param included the walk beneath an include, given the lookups left after it
   * @param hosts a host's address
   */
  static Walk walk(
      String text,
      int lookups,
      BiFunction<String, Integer, Walk> included,
      Function<String, BitSet> hosts) {
    BitSet passed = new BitSet();
    int left = lookups;
    for (String word : words(text)) {
      boolean costs =
          word.startsWith("include:") || word.startsWith("exists:") || word.startsWith("a:");
      if (costs && --left < 0) {
        return new Walk(passed, left, true);
      }
      if (word.startsWith("include:")) {
        Walk beneath = included.apply(word.substring(8), left);
        passed.or(beneath.passed());
        left = beneath.left();
        if (beneath.ended()) {
          return new Walk(passed, left, true);
        }
      } else if (word.startsWith("a:")) {
        passed.or(hosts.apply(word.substring(2)));
      } else if (bit(word) >= 0) {
        passed.set(bit(word));
      }
    }
    return new Walk(passed, left, false);
  }
}
