package spfflattener.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import spfflattener.api.Answer;
import spfflattener.api.RecordType;
import spfflattener.api.Resolver;
import spfflattener.dns.Answer.Data;
import spfflattener.dns.Answer.Failure;
import spfflattener.dns.Answer.NoSuchName;
import spfflattener.dns.Dns;
import spfflattener.dns.DomainName;
import spfflattener.net.Address;
import spfflattener.net.Family;

/** The tests' values in the types of the exported API. */
public final class Exported {
  private Exported() {}

  /** An IPv4-mapped address stays IPv6, as it can when it comes from a socket. */
  public static InetAddress inet(String literal) {
    return inet(Spf.ip(literal));
  }

  private static InetAddress inet(Address address) {
    try {
      return address.family() == Family.V4
          ? InetAddress.getByAddress(address.bytes())
          : Inet6Address.getByAddress(null, address.bytes(), -1);
    } catch (UnknownHostException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static Resolver resolver(Dns dns) {
    return (name, type) -> CompletableFuture.completedFuture(answer(dns, name, type));
  }

  private static Answer answer(Dns dns, String name, RecordType type) throws IOException {
    var found = dns.lookup(DomainName.of(name), spfflattener.dns.RecordType.valueOf(type.name()));
    Duration ttl = Duration.ofSeconds(found.ttl());
    if (found instanceof Failure failure) {
      throw new IOException(failure.reason());
    }
    if (found instanceof NoSuchName) {
      return new Answer.NoSuchName(ttl);
    }
    Data data = found instanceof Data it ? it : Data.ofTexts(List.of(), 0);
    return switch (type) {
      case TXT -> new Answer.Texts(data.texts(), ttl);
      case A, AAAA ->
          new Answer.Addresses(data.addresses().stream().map(Exported::inet).toList(), ttl);
      case MX, PTR ->
          new Answer.Names(data.targets().stream().map(it -> it.name() + ".").toList(), ttl);
    };
  }
}
