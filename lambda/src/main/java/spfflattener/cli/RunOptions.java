package spfflattener.cli;

import java.io.File;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import spfflattener.config.Config;

/** The options of the commands that run the pipeline. */
final class RunOptions {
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

  @Option(
      names = "--dry-run",
      description = "Show the plan against the live records; write nothing and send no mail.")
  boolean dryRun;

  @Option(names = "--no-email", description = "Send no mail.")
  boolean noEmail;

  @Option(names = "--json", description = "Print the outcome as JSON.")
  boolean json;

  @Option(names = "--report", paramLabel = "FILE", description = "Also write the report as HTML.")
  @Nullable Path report;

  /** The type {@code File} gives shell completion, but folds the slashes of {@code s3://}. */
  private static String location(File file) {
    return file.getPath().replaceFirst("(?i)^s3:/(?!/)", "s3://");
  }

  Optional<String> configLocation() {
    return Optional.ofNullable(config).map(RunOptions::location);
  }

  String outputLocation(Config loaded) {
    return output == null ? loaded.output() : location(output);
  }
}
