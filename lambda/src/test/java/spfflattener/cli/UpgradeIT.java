package spfflattener.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import spfflattener.testing.Checkout;
import spfflattener.testing.Program;

/** Takes over a folder as the last version with state format 1 left it. */
class UpgradeIT {
  @TempDir Path folder;

  @Test
  void rolloutPinHoldAndUnsentMailAllCarryOn() throws Exception {
    GreenMail smtp = new GreenMail(new ServerSetup(0, "127.0.0.1", "smtp").dynamicPort());
    smtp.start();
    try (Stream<Path> files =
        Files.list(Checkout.ROOT.resolve("lambda/src/test/resources/written-by-format-1"))) {
      for (Path file : files.toList()) {
        Files.writeString(
            folder.resolve(file.getFileName()),
            Files.readString(file)
                .replaceAll("(\"expires\": ?)[0-9]+", "$11")
                .replace("127.0.0.1:1", "127.0.0.1:" + smtp.getSmtp().getPort()));
      }
      List<String> unsent =
          Checkout.json(folder.resolve("spf_sums.state.json"))
              .get("outbox")
              .findValuesAsText("subject");
      String chain = Files.readString(folder.resolve("chain.zone"));

      JsonNode domains = Program.jar(folder).run("-u", "--json").expect(1).json().get("domains");

      assertThat(domains.findValuesAsText("changed")).containsExactly("false", "false", "false");
      assertThat(domains.at("/0/holds/0/message").asText()).contains("8.0.0.0/6");
      assertThat(domains.at("/2/pinned").asInt()).isOne();
      assertThat(unsent).hasSize(3);
      assertThat(smtp.getReceivedMessages()).extracting("subject").containsAll(unsent);
      assertThat(chain).contains("spf1.moving.example.");
      assertThat(folder.resolve("chain.zone")).content().doesNotContain("192.0.2.30 ");

      assertThat(Checkout.json(folder.resolve("spf_sums.state.json")).get("format").asInt())
          .isEqualTo(2);
      assertThat(
              Program.jar(folder)
                  .run("rollback", "pinned.example", "--json")
                  .expect(0)
                  .json()
                  .get("history"))
          .hasSize(2);
    } finally {
      smtp.stop();
    }
  }

  @Test
  void theJarCarriesItsLibrariesLicences() throws IOException {
    try (JarFile jar = new JarFile(Checkout.JAR.toFile())) {
      List<String> names = jar.stream().map(JarEntry::getName).toList();
      assertThat(
              Stream.of(
                  "dnsjava", "jackson-core", "angus-mail", "route53", "joda-time", "slf4j-api"))
          .allMatch(
              library ->
                  names.stream()
                      .anyMatch(it -> it.matches("META-INF/licenses/" + library + "-.*LICENSE.*")));
      assertThat(names).contains("META-INF/licenses/OTHERS.txt", "META-INF/LICENSE");
    }
  }
}
