package spfflattener.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import spfflattener.testing.Checkout;
import spfflattener.testing.Named;
import spfflattener.testing.Program;

/** The manual's recipes, as it prints them, with octoDNS and BIND. */
@Tag("slow")
class OctoDnsIT {
  @TempDir Path folder;
  private Named named;

  @BeforeEach
  void start() throws Exception {
    named = new Named(folder);
    named.put("v.example.com", "TXT", "\"v=spf1 ip4:192.0.2.1 -all\"");
    Files.writeString(
        Files.createDirectory(folder.resolve("zones")).resolve("example.com.yaml"),
        """
        ns: {type: A, ttl: 3, value: 127.0.0.1}
        v: {type: TXT, ttl: 3, value: v=spf1 ip4:192.0.2.1 -all}
        """);
  }

  @AfterEach
  void stop() {
    if (named != null) {
      named.close();
    }
  }

  private static String recipe(String firstLine) throws IOException {
    String manual = Files.readString(Checkout.ROOT.resolve("docs/configuration.md"));
    int start = manual.indexOf("```yaml\n" + firstLine) + "```yaml\n".length();
    return manual.substring(start, manual.indexOf("```", start));
  }

  private void flatten(String provider) throws IOException {
    Files.writeString(
        folder.resolve("spfs.json"),
        """
        {"sending domains": {"example.com": {"v.example.com": "txt"}, "sub.example.com": {"v.example.com": "txt"}},
         "resolvers": "%s", "provider": "%s"}
        """
            .formatted(named.address(), provider));
    Program.jar(folder).env("TSIG_KEY", Named.KEY).run("-u").expect(0);
  }

  /** The text goes on after the providers "config" and "live". */
  private void sync(String rest) throws IOException {
    Files.writeString(
        folder.resolve("octodns.yaml"),
        """
        providers:
          config: {class: octodns.provider.yaml.YamlProvider, directory: zones, enforce_order: false}
          live:
            class: octodns_bind.Rfc2136Provider
            host: 127.0.0.1
            port: %d
            key_name: owner
            key_secret: %s
            key_algorithm: hmac-sha256
        """
                .formatted(named.port, Named.SECRET)
            + rest);
    Path octodns =
        Program.python("octodns", "octodns-sync", "octodns==1.22.0", "octodns-bind==1.1.0");
    new Program(folder)
        .run(octodns.toString(), "--config-file", "octodns.yaml", "--doit")
        .expect(0);
  }

  @Test
  void theFilterKeepsTheChainsThatOctoDnsWouldDelete() throws IOException {
    flatten("rfc2136:" + named.address());
    sync(recipe("processors:"));
    assertThat(named.texts("spf0.example.com")).hasSize(1);
    assertThat(named.texts("spf0.sub.example.com")).hasSize(1);
    sync("zones: {example.com.: {sources: [config], targets: [live]}}");
    assertThat(named.texts("spf0.example.com")).isEmpty();
  }

  @Test
  void aFragmentForEachDomainCanBeASource() throws IOException {
    flatten("file:spf/{domain}.zone");
    assertThat(folder.resolve("spf").toFile().list())
        .containsExactlyInAnyOrder("example.com.zone", "sub.example.com.zone");
    sync(
        recipe("providers:").replace("providers:\n", "")
            + "zones: {example.com.: {sources: [config, spf], targets: [live]}}");
    assertThat(named.texts("spf0.example.com")).containsExactly("\"v=spf1 ip4:192.0.2.1 -all\"");
  }
}
