package spfflattener.cli;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import spfflattener.config.Config;
import spfflattener.config.ConfigException;
import spfflattener.config.ConfigReader;
import spfflattener.json.Json;
import spfflattener.run.Wiring;
import spfflattener.storage.Blob;

/** The options of the commands that read a config. */
class ConfigOptions {
  static final String DEFAULT_CONFIG = "spfs.json";

  @Option(
      names = {"-c", "--config"},
      paramLabel = "FILE",
      description = "The config: a path or s3://bucket/key. Default: spfs.json.")
  @Nullable File config;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description =
          "The sums: a path or s3://bucket/key. Default: the config's output, or spf_sums.json.")
  @Nullable File output;

  @Option(names = "--json", description = "Print the outcome as JSON.")
  boolean json;

  @Option(names = "--report", paramLabel = "FILE", description = "Also write the report as HTML.")
  @Nullable Path report;

  /** The type {@code File} gives shell completion, but folds the slashes of {@code s3://}. */
  static String location(File file) {
    return file.getPath().replaceFirst("(?i)^s3:/(?!/)", "s3://");
  }

  Optional<String> configLocation() {
    return Optional.ofNullable(config).map(ConfigOptions::location);
  }

  String outputLocation(Config loaded) {
    return output == null ? loaded.output() : location(output);
  }

  Config load(Terminal terminal, UnaryOperator<Json> amend) throws ConfigException, IOException {
    return load(configLocation().orElse(DEFAULT_CONFIG), terminal, amend);
  }

  static Config load(String location, Terminal terminal, UnaryOperator<Json> amend)
      throws ConfigException, IOException {
    Json read = fetch(location, terminal);
    Json json = ReplacedTool.current().map(it -> it.amend(read)).orElse(read);
    return Blob.isS3(location)
        ? ConfigReader.read(amend.apply(json), location, Path.of(""))
        : ConfigReader.read(
                amend.apply(json), location, ConfigReader.directoryOf(Path.of(location)))
            .at(Path.of(location).toAbsolutePath().normalize().toString());
  }

  private static Json fetch(String location, Terminal terminal)
      throws ConfigException, IOException {
    try (LazyAws aws = new LazyAws(Optional.empty(), terminal)) {
      return Wiring.configJson(location, aws);
    }
  }
}
