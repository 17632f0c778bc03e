package spfflattener.api;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import spfflattener.dns.DomainName;
import spfflattener.net.Address;
import spfflattener.net.Family;
import spfflattener.spf.ReverseNames;
import spfflattener.text.Printable;

/**
 * Fixed DNS records in memory, for tests. No other name exists, and nothing reaches the network.
 *
 * <pre>{@code
 * Resolver dns = MemoryResolver.builder()
 *     .txt("example.com", "v=spf1 mx -all")
 *     .mx("example.com", "mail.example.com")
 *     .address("mail.example.com", "192.0.2.25")
 *     .build();
 * }</pre>
 */
public final class MemoryResolver implements Resolver {
  private static final Duration TTL = Duration.ofHours(1);

  private final Map<DomainName, Map<RecordType, List<String>>> records = new HashMap<>();
  private final Set<DomainName> failing;

  private MemoryResolver(Builder builder) {
    builder.records.forEach(
        (name, types) -> {
          Map<RecordType, List<String>> copy = new HashMap<>();
          types.forEach((type, values) -> copy.put(type, List.copyOf(values)));
          records.put(name, copy);
        });
    failing = Set.copyOf(builder.failing);
  }

  /** {@return a builder without records} */
  public static Builder builder() {
    return new Builder();
  }

  @Override
  public CompletionStage<Answer> resolve(String name, RecordType type) {
    DomainName asked = DomainName.parse(name).orElse(null);
    if (asked != null && failing.contains(asked)) {
      return CompletableFuture.failedFuture(new IOException("SERVFAIL"));
    }
    Map<RecordType, List<String>> types = records.get(asked);
    return CompletableFuture.completedFuture(
        types == null ? new Answer.NoSuchName(TTL) : answer(type, types));
  }

  private static Answer answer(RecordType type, Map<RecordType, List<String>> types) {
    List<String> values = types.getOrDefault(type, List.of());
    return switch (type) {
      case TXT -> new Answer.Texts(values, TTL);
      case MX, PTR -> new Answer.Names(values, TTL);
      case A, AAAA ->
          new Answer.Addresses(
              values.stream().map(it -> Network.inetAddress(literal(it))).toList(), TTL);
    };
  }

  private static Address literal(String text) {
    return Address.parse(text)
        .orElseThrow(
            () -> new IllegalArgumentException(Printable.quoted(text) + " is not an IP address"));
  }

  /**
   * Gathers records. Each call adds one, and throws {@link IllegalArgumentException} for a
   * malformed name or address. Names may be in any case. There are no wildcards.
   */
  public static final class Builder {
    private final Map<DomainName, Map<RecordType, List<String>>> records = new HashMap<>();
    private final Set<DomainName> failing = new HashSet<>();

    private Builder() {}

    /**
     * Adds a TXT record.
     *
     * @param name its name
     * @param text its text, of any length and without quotes
     * @return this builder
     */
    public Builder txt(String name, String text) {
      return add(name(name), RecordType.TXT, requireNonNull(text, "text"));
    }

    /**
     * Adds an A or AAAA record.
     *
     * @param name its name
     * @param address an IPv4 or IPv6 address
     * @return this builder
     */
    public Builder address(String name, String address) {
      RecordType type = literal(address).family() == Family.V4 ? RecordType.A : RecordType.AAAA;
      return add(name(name), type, address);
    }

    /**
     * Adds an MX record.
     *
     * @param name its name
     * @param host the mail host, without a preference
     * @return this builder
     */
    public Builder mx(String name, String host) {
      return add(name(name), RecordType.MX, host(host));
    }

    /**
     * Adds a PTR record.
     *
     * @param address the IPv4 or IPv6 address, not its reverse name
     * @param host the name that it claims
     * @return this builder
     */
    public Builder ptr(String address, String host) {
      return add(ReverseNames.pointerOf(literal(address).unmapped()), RecordType.PTR, host(host));
    }

    /**
     * Makes every question for a name fail, as a broken name server does.
     *
     * @param name the name
     * @return this builder
     */
    public Builder failure(String name) {
      failing.add(name(name));
      return this;
    }

    /** {@return a resolver with the records added so far} */
    public MemoryResolver build() {
      return new MemoryResolver(this);
    }

    private Builder add(DomainName name, RecordType type, String value) {
      records
          .computeIfAbsent(name, unused -> new HashMap<>())
          .computeIfAbsent(type, unused -> new ArrayList<>())
          .add(value);
      return this;
    }

    private static String host(String text) {
      return Spf.domainName(text).toString();
    }

    /** Macros make names that no host has, such as {@code a+b@x._spf.example.com}. */
    private static DomainName name(String text) {
      return DomainName.typed(text)
          .or(() -> DomainName.parse(text))
          .orElseThrow(
              () -> new IllegalArgumentException(Printable.quoted(text) + " is not a DNS name"));
    }
  }
}
