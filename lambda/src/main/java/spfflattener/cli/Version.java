package spfflattener.cli;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Properties;
import java.util.stream.Stream;
import picocli.CommandLine;
import spfflattener.storage.Ledger;

/** The version, the commit that was built, and the format in which the state is written. */
final class Version implements CommandLine.IVersionProvider {
  @Override
  public String[] getVersion() throws IOException {
    Properties build = new Properties();
    for (String file : List.of("version.properties", "checkout.properties")) {
      try (InputStream in = Version.class.getResourceAsStream(file)) {
        if (in != null) {
          build.load(in);
        }
      }
    }
    return new String[] {describe(build)};
  }

  static String describe(Properties build) {
    // What nobody has filled in is empty, or still a placeholder.
    String commit =
        Stream.of(build.getProperty("checkout", ""), build.getProperty("archive", ""))
            .filter(it -> it.matches("[0-9a-f]{12,}(-modified)?"))
            .map(it -> it.replaceFirst("(?<=^.{12})[0-9a-f]+", ""))
            .findFirst()
            .orElse("unknown");
    return "spf-flattener "
        + build.getProperty("version", "(unpackaged)")
        + " (commit "
        + commit
        + ", state format "
        + Ledger.STATE_FORMAT
        + ")";
  }
}
