package spfflattener.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import spfflattener.config.ConfigException;
import spfflattener.config.ConfigReader;
import spfflattener.dns.client.DnsClient;
import spfflattener.json.Documents;
import spfflattener.json.Json;
import spfflattener.text.Sha256;

/**
 * Initialises the JSON and DNS libraries on a second core while picocli, whose old class files no
 * archive can hold, starts on the first. It has no effect but that.
 */
final class Preload {
  private static final String SAMPLE =
      "{'sending domains': {'a.example': {'b.example': 'txt'}}, 'resolvers': ['127.0.0.1:53']}";

  private Preload() {}

  /** To be awaited before the command runs: two threads initialising classes can deadlock. */
  static CompletableFuture<Void> start() {
    return CompletableFuture.runAsync(
        Preload::exercise, work -> new Thread(work, "preload").start());
  }

  private static void exercise() {
    try {
      Json json = ConfigReader.parse(SAMPLE.getBytes(UTF_8), "");
      var unusedConfig = ConfigReader.read(json, "", Path.of(""));
      var unusedDigest = Sha256.hex(Documents.pretty(List.of("")));
      DnsClient.preload();
    } catch (ConfigException e) {
      throw new IllegalStateException("the sample is valid", e);
    }
  }
}
