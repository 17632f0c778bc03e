package spfflattener.provider.rfc2136;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.NSRecord;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.SOARecord;
import org.xbill.DNS.Section;
import org.xbill.DNS.Serial;
import org.xbill.DNS.SimpleResolver;
import org.xbill.DNS.Type;
import spfflattener.dns.Answer;
import spfflattener.dns.DomainName;
import spfflattener.dns.RecordType;
import spfflattener.dns.client.FreshConnections;
import spfflattener.net.Family;
import spfflattener.provider.Provider;
import spfflattener.provider.Surroundings;

/** Tells when all of a zone's name servers have a change, by their serials. */
final class ZoneSync {
  private static final int DNS_PORT = 53;
  private static final Duration TIMEOUT = Duration.ofSeconds(2);

  /**
   * A server that is down hands out no old records, so it holds a change up no longer than this.
   */
  private static final Duration GRACE = Duration.ofSeconds(15);

  private final Primary primary;
  private final Name zone;
  private final Surroundings surroundings;
  private @Nullable List<List<InetSocketAddress>> servers;
  private @Nullable Instant firstAsked;
  private long reached = -1;

  ZoneSync(Primary primary, Name zone, Surroundings surroundings) {
    this.primary = primary;
    this.zone = zone;
    this.surroundings = surroundings;
  }

  /** Of all that the primary has now. */
  Provider.Propagation fromNow() throws IOException {
    long wanted =
        serial(primary.ask(zone, Type.SOA))
            .orElseThrow(() -> new IOException("the name server has no SOA for " + zone));
    return () -> {
      if (reached < 0 || Serial.compare(reached, wanted) < 0) {
        if (!haveAll(wanted)) {
          return Optional.empty();
        }
        reached = wanted;
      }
      return Optional.of(surroundings.timing().now());
    };
  }

  private boolean haveAll(long wanted) throws IOException {
    Instant now = surroundings.timing().now();
    firstAsked = firstAsked == null ? now : firstAsked;
    servers = servers == null ? servers() : servers;
    List<List<CompletableFuture<Optional<Long>>>> asked =
        servers.stream()
            .map(server -> server.stream().map(it -> serialAt(it, wanted)).toList())
            .toList();
    for (List<CompletableFuture<Optional<Long>>> server : asked) {
      List<Long> serials = server.stream().flatMap(it -> it.join().stream()).toList();
      if (serials.isEmpty()
          ? now.isBefore(firstAsked.plus(GRACE))
          : serials.stream().anyMatch(it -> Serial.compare(it, wanted) < 0)) {
        return false;
      }
    }
    return true;
  }

  private CompletableFuture<Optional<Long>> serialAt(InetSocketAddress address, long ofPrimary) {
    if (address.equals(primary.address())) {
      return CompletableFuture.completedFuture(Optional.of(ofPrimary));
    }
    SimpleResolver resolver = new SimpleResolver(address);
    resolver.setIoClientFactory(FreshConnections.INSTANCE);
    resolver.setTimeout(TIMEOUT);
    return resolver
        .sendAsync(Primary.query(zone, Type.SOA))
        .toCompletableFuture()
        .thenApply(this::serial)
        .exceptionally(silent -> Optional.empty());
  }

  private Optional<Long> serial(Message reply) {
    return reply.getSection(Section.ANSWER).stream()
        .filter(
            it ->
                reply.getHeader().getFlag(Flags.AA)
                    && it instanceof SOARecord
                    && it.getName().equals(zone))
        .map(it -> ((SOARecord) it).getSerial())
        .findFirst();
  }

  /**
   * Where each name server may answer: on the usual port, or on the primary's if that is another.
   */
  private List<List<InetSocketAddress>> servers() throws IOException {
    List<List<InetSocketAddress>> all = new ArrayList<>();
    for (Record record : primary.ask(zone, Type.NS).getSection(Section.ANSWER)) {
      if (record instanceof NSRecord server) {
        List<InetSocketAddress> places = new ArrayList<>();
        for (byte[] address : addresses(server.getTarget())) {
          for (int port : new TreeSet<>(List.of(DNS_PORT, primary.address().getPort()))) {
            places.add(new InetSocketAddress(InetAddress.getByAddress(address), port));
          }
        }
        if (!places.isEmpty()) {
          all.add(places);
        }
      }
    }
    return all;
  }

  private List<byte[]> addresses(Name host) throws IOException {
    List<byte[]> addresses = new ArrayList<>();
    for (Family family : Family.values()) {
      int type = family == Family.V4 ? Type.A : Type.AAAA;
      if (host.subdomain(zone)) {
        primary.ask(host, type).getSection(Section.ANSWER).stream()
            .filter(it -> it.getType() == type)
            .forEach(it -> addresses.add(it.rdataToWireCanonical()));
      } else if (DomainName.parse(host.toString())
              .map(it -> surroundings.dns().lookup(it, RecordType.addressOf(family)))
              .orElse(null)
          instanceof Answer.Data data) {
        data.addresses().forEach(it -> addresses.add(it.bytes()));
      }
    }
    return addresses;
  }
}
