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
public record LiveRecord(List<String> spf, long ttl, Optional<String> obstacle) {
  public static final long DEFAULT_TTL = 300;

  public LiveRecord {
    spf = List.copyOf(spf);
  }

  public static LiveRecord of(String text, long ttl) {
    return new LiveRecord(List.of(text), ttl, Optional.empty());
  }

  public static LiveRecord blocked(String obstacle) {
    return new LiveRecord(List.of(), DEFAULT_TTL, Optional.of(obstacle));
  }

  /** Of several values, one that links is the one that leads to the rest of the chain. */
  String text() {
    return spf.stream().max(Comparator.comparing(it -> it.contains(" include:spf"))).orElse("");
  }
}
