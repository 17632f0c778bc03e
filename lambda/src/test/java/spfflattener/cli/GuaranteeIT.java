package spfflattener.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.xbill.DNS.TTL;
import spfflattener.dns.TxtStrings;
import spfflattener.testing.Checkout;
import spfflattener.testing.Named;
import spfflattener.testing.Program;
import spfflattener.testing.Spf;

/** The cache guarantee with none of our code on the receiving side: BIND, Unbound and pyspf. */
class GuaranteeIT {
  private static final int TTL = 3;
  private static final String THROUGHOUT = Spf.scattered(60, 60);
  @TempDir Path folder;
  private Named named;

  /** The chain after each change. */
  private final List<Map<String, List<String>>> layouts = new ArrayList<>();

  @Test
  void noAddressEverFailsThoughPlainOverwritingFailsSome() throws Exception {
    String unbound = Program.installed("unbound", "unbound");
    int port = Program.freePort();
    try (Named authority = new Named(folder);
        Program.Running cache = startCache(unbound, port, authority)) {
      cache.awaitLog("(start of service)");
      named = authority;
      named.put("example.com", "TXT", "\"v=spf1 include:spf0.example.com -all\"");
      Files.writeString(
          folder.resolve("spfs.json"),
          "{'sending domains': {'example.com': {'v.example.com': 'txt'}}, 'resolvers': ['%1$s'], 'provider': 'rfc2136:%1$s', 'ttl': %2$d}"
              .formatted(named.address(), TTL));
      follow(Spf.scattered(0, 170));
      try (Program.Running receiver = startReceiver(port)) {
        receiver.awaitLog("(checked)");
        follow(Spf.scattered(30, 100));
        follow(THROUGHOUT);
        settle("rollback", "example.com", "--to", "1");
        settle("rollback", "example.com", "--resume");

        assertThat(layouts.stream().map(GuaranteeIT::placesOfLastingAddresses).distinct())
            .as("addresses moved")
            .hasSizeGreaterThan(2);
        assertThat(
                layouts.stream()
                    .map(it -> it.values().stream().filter(values -> !values.isEmpty()).count())
                    .distinct())
            .as("the chain grew and shrank")
            .hasSizeGreaterThan(2);
        assertThat(receiver.process().isAlive()).as(Files.readString(receiver.err())).isTrue();
        assertThat(receiver.out()).isEmptyFile();
        System.out.println(
            "GuaranteeIT: pyspf "
                + Files.readAllLines(receiver.err()).stream().reduce((a, b) -> b).orElseThrow());

        for (int i = 0; i < 4 * layouts.size() && Files.size(receiver.out()) == 0; i++) {
          named.put(layouts.get(i % layouts.size()), "TXT", TTL);
          Thread.sleep((TTL + 1) * 1000);
        }
        assertThat(receiver.out()).as("the same records, plainly overwritten").isNotEmptyFile();
      }
    }
  }

  private static List<String> placesOfLastingAddresses(Map<String, List<String>> layout) {
    return Stream.of(THROUGHOUT.split(" ", -1))
        .flatMap(
            term ->
                layout.keySet().stream()
                    .filter(
                        name ->
                            layout.get(name).stream()
                                .anyMatch(it -> it.replace("\" \"", "").contains(term + " "))))
        .toList();
  }

  private void follow(String vendorsTerms) throws Exception {
    named.put("v.example.com", "TXT", TxtStrings.ROUTE53.quote("v=spf1 " + vendorsTerms + " -all"));
    settle("-u", "--approve");
  }

  /** Runs the command, and then updates as a schedule would, until nothing is left to do. */
  private void settle(String... command) throws Exception {
    Program jar = Program.jar(folder).env("TSIG_KEY", Named.KEY);
    jar.run(command).expect(0);
    Checkout.await(
        "the rollout",
        () -> {
          JsonNode domain = jar.run("-u", "--json").expect(0).json().at("/domains/0");
          return domain.get("status").asText().equals("unchanged")
              && domain.get("laterDeletions").isEmpty();
        });
    Map<String, List<String>> layout = new TreeMap<>();
    for (int i = 0; i < 10; i++) {
      layout.put("spf" + i + ".example.com", named.texts("spf" + i + ".example.com"));
    }
    layouts.add(layout);
  }

  private Program.Running startCache(String unbound, int port, Named authority) throws IOException {
    Path config =
        Files.writeString(
            folder.resolve("unbound.conf"),
            """
            server:
              interface: 127.0.0.1
              port: %1$d
              outgoing-interface: 127.0.0.1
              do-ip6: no
              do-not-query-localhost: no
              module-config: "iterator"
              qname-minimisation: no
              username: ""
              chroot: ""
              pidfile: ""
              use-syslog: no
              verbosity: 1
            stub-zone:
              name: "."
              stub-addr: 127.0.0.1@%2$d
            stub-zone:
              name: "example.com"
              stub-addr: 127.0.0.1@%2$d
            """
                .formatted(port, authority.port));
    return new Program(folder).start(unbound, "-d", "-c", config.toString());
  }

  private Program.Running startReceiver(int port) throws IOException {
    Path python = Program.python("pyspf", "python", "pyspf==2.0.14", "dnspython==2.9.2");
    return new Program(folder)
        .command(
            python.toString(),
            "-W",
            "ignore",
            Checkout.ROOT + "/lambda/src/test/resources/receiver.py",
            Integer.toString(port))
        .start(Spf.addresses(THROUGHOUT).toArray(String[]::new));
  }
}
