package spfflattener.dns;

import java.util.List;
import java.util.Map;
import spfflattener.net.Address;

/** What DNS said. A failure is a kind of its own, so that it cannot pass for an empty answer. */
public sealed interface Answer {
  /** Seconds for which the answer may be reused. */
  long ttl();

  /** Seconds for which a cache may have kept it in all, where the answer tells. */
  default long longestTtl() {
    return ttl();
  }

  /**
   * Records of the asked type; only the list of that type is filled.
   *
   * @param seams for a text that someone cut into strings, the offsets of the cuts
   */
  record Data(
      List<String> texts,
      Map<String, List<Integer>> seams,
      List<Address> addresses,
      List<Target> targets,
      long ttl)
      implements Answer {
    /** Each text is one record's strings joined, one char for each byte. */
    public static Data ofTexts(List<String> texts, long ttl) {
      return ofTexts(texts, Map.of(), ttl);
    }

    public static Data ofTexts(List<String> texts, Map<String, List<Integer>> seams, long ttl) {
      return new Data(List.copyOf(texts), Map.copyOf(seams), List.of(), List.of(), ttl);
    }

    public static Data ofAddresses(List<Address> addresses, long ttl) {
      return new Data(List.of(), Map.of(), List.copyOf(addresses), List.of(), ttl);
    }

    public static Data ofTargets(List<Target> targets, long ttl) {
      return new Data(List.of(), Map.of(), List.of(), List.copyOf(targets), ttl);
    }
  }

  /** The name that an MX, PTR, CNAME or NS record points to. */
  record Target(DomainName name, int preference) {}

  /** The name exists, without records of the asked type. */
  record NoData(long ttl, long longestTtl) implements Answer {
    public NoData(long ttl) {
      this(ttl, ttl);
    }
  }

  /** NXDOMAIN. */
  record NoSuchName(long ttl, long longestTtl) implements Answer {
    public NoSuchName(long ttl) {
      this(ttl, ttl);
    }
  }

  /** No resolver gave a usable answer. */
  record Failure(String reason) implements Answer {
    @Override
    public long ttl() {
      return 0;
    }

    public String describe(DomainName name, RecordType type) {
      return "the lookup of " + name + " " + type + " failed: " + reason;
    }
  }
}
