package spfflattener.testing;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;
import org.xbill.DNS.SimpleResolver;
import org.xbill.DNS.TSIG;
import org.xbill.DNS.TXTRecord;
import org.xbill.DNS.Type;
import org.xbill.DNS.Update;
import spfflattener.provider.rfc2136.FreshConnections;

/** A real name server on loopback, as the primary of example.com. It asks nobody anything. */
public abstract class Authority implements AutoCloseable {
  public static final String SECRET = "c3BmLWZsYXR0ZW5lciB0ZXN0IGtleSwgbm8gc2VjcmV0";

  /** May change TXT records. The key "owner" may change all, and "idle" nothing. */
  public static final String KEY = "hmac-sha256:flattener:" + SECRET;

  static final String ZONE_TEXT =
      """
      $ORIGIN example.com.
      $TTL 3
      @ SOA ns dns 1 60 60 3600 3
      @ NS ns
      ns A 127.0.0.1
      """;

  private static final Name ZONE = Name.fromConstantString("example.com.");

  public final int port;
  private final SimpleResolver resolver;
  private Program.Running server;

  Authority() throws IOException {
    port = Program.freePort();
    resolver = new SimpleResolver(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
    resolver.setIoClientFactory(FreshConnections.INSTANCE);
    resolver.setTCP(true);
    resolver.setTSIGKey(new TSIG(TSIG.HMAC_SHA256, "owner.", SECRET));
  }

  /** The pattern has one group, and matches the log once the server answers. */
  final void await(Program.Running started, String ready) throws Exception {
    server = started;
    server.awaitLog(ready);
  }

  public String address() {
    return "127.0.0.1:" + port;
  }

  public void put(String name, String type, String... values) throws IOException {
    put(Map.of(name, List.of(values)), type, 3);
  }

  /** A server ignores the deletion of its zone's whole NS set, so the first one goes by value. */
  public void setNameServers(List<String> names) throws IOException {
    Update update = new Update(ZONE);
    for (String name : names) {
      update.add(ZONE, Type.NS, 3, name);
    }
    if (!names.contains("ns.example.com.")) {
      update.delete(ZONE, Type.NS, "ns.example.com.");
    }
    assertThat(resolver.send(update).getRcode()).isEqualTo(Rcode.NOERROR);
  }

  /** Overwrites several names in one update. */
  public void put(Map<String, List<String>> values, String type, long ttl) throws IOException {
    Update update = new Update(ZONE);
    for (Map.Entry<String, List<String>> set : values.entrySet()) {
      Name name = Name.fromString(set.getKey(), Name.root);
      update.delete(name, Type.value(type));
      for (String value : set.getValue()) {
        update.add(name, Type.value(type), ttl, value);
      }
    }
    assertThat(resolver.send(update).getRcode()).isEqualTo(Rcode.NOERROR);
  }

  /** A name's TXT values, quoted. */
  public List<String> texts(String name) throws IOException {
    return resolver
        .send(
            Message.newQuery(
                Record.newRecord(Name.fromString(name, Name.root), Type.TXT, DClass.IN)))
        .getSection(Section.ANSWER)
        .stream()
        .map(it -> ((TXTRecord) it).getStrings().stream().collect(joining("\" \"", "\"", "\"")))
        .toList();
  }

  @Override
  public void close() {
    server.close();
    server.process().onExit().join();
  }
}
