package spfflattener.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.Properties;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VersionTest {
  @ParameterizedTest
  @CsvSource({
    "0123456789ab, $Format:%H$, 0123456789ab",
    "0123456789ab-modified, $Format:%H$, 0123456789ab-modified",
    "${git.commit}, 0123456789abcdef0123456789abcdef01234567, 0123456789ab",
    "'', $Format:%H$, unknown"
  })
  void theCommitComesFromTheCheckoutOrElseFromTheArchive(
      String checkout, String archive, String shown) {
    Properties build = new Properties();
    build.putAll(Map.of("version", "7.8.9", "checkout", checkout, "archive", archive));
    assertThat(Version.describe(build))
        .isEqualTo("spf-flattener 7.8.9 (commit " + shown + ", state format 2)");
  }
}
