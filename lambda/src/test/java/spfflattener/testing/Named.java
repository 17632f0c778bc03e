package spfflattener.testing;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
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
import spfflattener.dns.client.FreshConnections;

/** BIND's {@code named} on loopback, as the authority for example.com. It asks nobody anything. */
public final class Named implements AutoCloseable {
  public static final String SECRET = "c3BmLWZsYXR0ZW5lciB0ZXN0IGtleSwgbm8gc2VjcmV0";

  /** May change TXT records and nothing else. */
  public static final String KEY = "hmac-sha256:flattener:" + SECRET;

  private static final Name ZONE = Name.fromConstantString("example.com.");
  private final Program.Running server;
  private final SimpleResolver resolver;
  public final int port;

  public Named(Path directory) throws Exception {
    String program = Program.installed("named", "bind9");
    port = Program.freePort();
    Files.writeString(
        directory.resolve("example.com.zone"),
        """
        $TTL 3
        @ SOA ns dns 1 60 60 3600 3
        @ NS ns
        ns A 127.0.0.1
        """);
    Path config =
        Files.writeString(
            directory.resolve("named.conf"),
            """
            options {
              directory "%1$s"; pid-file none; session-keyfile none;
              listen-on port %2$d { 127.0.0.1; }; listen-on-v6 { none; };
              recursion no; dnssec-validation no; notify no; allow-transfer { none; };
            };
            controls { };
            key flattener { algorithm hmac-sha256; secret "%3$s"; };
            key idle { algorithm hmac-sha256; secret "%3$s"; };
            key owner { algorithm hmac-sha256; secret "%3$s"; };
            zone "example.com" {
              type primary; file "example.com.zone";
              update-policy { grant flattener zonesub TXT; grant owner zonesub ANY; };
            };
            """
                .formatted(directory, port, SECRET));
    server = new Program(directory).start(program, "-g", "-4", "-n", "1", "-c", config.toString());
    server.awaitLog("(?m) (running)$");
    resolver = new SimpleResolver(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
    resolver.setIoClientFactory(FreshConnections.INSTANCE);
    resolver.setTCP(true);
    resolver.setTSIGKey(new TSIG(TSIG.HMAC_SHA256, "owner.", SECRET));
  }

  public String address() {
    return "127.0.0.1:" + port;
  }

  public void put(String name, String type, String... values) throws IOException {
    put(Map.of(name, List.of(values)), type, 3);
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
