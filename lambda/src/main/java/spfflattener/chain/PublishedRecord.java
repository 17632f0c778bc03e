package spfflattener.chain;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * What a provider holds under one of the chain's names.
 *
 * @param spf its SPF values; the name's other TXT values are the provider's to keep
 * @param obstacle what else occupies the name, such as a CNAME, so that it cannot be written
 */
public record PublishedRecord(List<String> spf, long ttl, Optional<String> obstacle) {
  public static final long DEFAULT_TTL = 300;

  public PublishedRecord {
    spf = List.copyOf(spf);
  }

  public static PublishedRecord of(String text, long ttl) {
    return new PublishedRecord(List.of(text), ttl, Optional.empty());
  }

  public static PublishedRecord blocked(String obstacle) {
    return new PublishedRecord(List.of(), DEFAULT_TTL, Optional.of(obstacle));
  }

  /** Of several values, one that links is the one that leads to the rest of the chain. */
  String text(ChainNames names) {
    return spf.stream()
        .max(Comparator.comparing(it -> it.contains(" include:" + names.prefix())))
        .orElse("");
  }
}
