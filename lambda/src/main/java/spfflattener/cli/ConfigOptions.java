package spfflattener.cli;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import spfflattener.config.Config;
import spfflattener.config.ConfigException;
import spfflattener.config.ConfigReader;
import spfflattener.config.ConfigSource;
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

  String configLocation() {
    return config == null ? DEFAULT_CONFIG : location(config);
  }

  String outputLocation(Config loaded) {
    return output == null ? loaded.output() : location(output);
  }

  static Config load(String location, Terminal terminal) throws ConfigException, IOException {
    return ConfigReader.read(fetch(location, terminal), source(location));
  }

  static ConfigSource source(String location) {
    return Blob.isS3(location)
        ? ConfigSource.of(location, Path.of(""))
        : ConfigSource.of(Path.of(location));
  }

  static Json fetch(String location, Terminal terminal) throws ConfigException, IOException {
    try (LazyAws aws = new LazyAws(Optional.empty(), terminal)) {
      Json read = Wiring.configJson(location, aws);
      return ReplacedTool.current().map(it -> it.amend(read)).orElse(read);
    }
  }
}
