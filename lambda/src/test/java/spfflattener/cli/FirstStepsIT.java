package spfflattener.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spfflattener.testing.Checkout;
import spfflattener.testing.Program;

/** What a new user does, with no AWS account and no network. */
class FirstStepsIT {
  private static final String ZONE = "file:vendors.zone";
  @TempDir Path folder;

  @BeforeEach
  void copyTheDemo() throws IOException {
    for (String file : List.of("spfs.json", "vendors.zone")) {
      Files.copy(Checkout.ROOT.resolve("config/demo").resolve(file), folder.resolve(file));
    }
  }

  private Program.Exit run(String... args) throws IOException {
    return Program.jar(folder).run(args);
  }

  private void edit(String file, String from, String to) throws IOException {
    String text = Files.readString(folder.resolve(file));
    assertThat(text).contains(from);
    Files.writeString(folder.resolve(file), text.replace(from, to));
  }

  @Test
  void theLauncherRunsTheDemoFromAnywhereThroughALink() throws IOException {
    Path link =
        Files.createSymbolicLink(folder.resolve("flatten"), Checkout.ROOT.resolve("spf-flattener"));
    Program.Exit exit = new Program(folder).run(link.toString(), "--update").expect(0);
    Files.delete(link);
    assertThat(exit.out())
        .startsWith("example.com: updated")
        .contains("lookups: 18 -> 4 of 10", "+ 203.0.113.0/30  203.0.113.4  203.0.113.6/31")
        .doesNotContain("\033");
    assertThat(folder.resolve("chain.zone")).content().hasLineCount(2);
  }

  @Test
  @Tag("slow")
  void aFreshCloneBuildsRunsTheDemoAndStaysClean() throws IOException {
    assumeTrue(Files.exists(Checkout.ROOT.resolve(".git")), "this is not a git checkout");
    new Program(folder)
        .run("git", "clone", "--quiet", "file://" + Checkout.ROOT, "a clone")
        .expect(0);
    Program clone = new Program(folder.resolve("a clone"), folder);
    assertThat(
            clone
                .run("sh", "-c", "./spf-flattener -c config/demo/spfs.json --update-records")
                .expect(0)
                .out())
        .contains("lookups: 18 -> 4 of 10");
    assertThat(clone.run("git", "status", "--porcelain").expect(0).out()).isEmpty();
  }

  @Test
  void theJarAloneGivesTheSameOutputOnTheNewestJdk() throws IOException {
    Path jar = Files.copy(Checkout.JAR, folder.resolve("copy.jar"));
    assertThat(Program.jar(folder, Program.newestJdk(), jar).run("--dry-run", "--json").expect(0))
        .isEqualTo(run("--dry", "--json"));
    assertThat(folder.toFile().list())
        .noneMatch(name -> name.contains("sums") || name.equals("chain.zone"));
  }

  @Test
  void explainDrawsTheTree() throws IOException {
    assertThat(run("explain", "example.org", "--resolver", ZONE).expect(0).out())
        .contains(
            "\u251c\u2500 include:newsletter.example  3 lookups, 63 IPv4 addresses",
            "17 of 10",
            "Flattened: 4 of 10");
    edit("vendors.zone", "b.newsletter.example.  ", "x.newsletter.example.  ");
    JsonNode json =
        run("explain", "Example.org.", "--resolver", ZONE, "--json", "--ip", "198.51.100.65")
            .expect(0)
            .json();
    assertThat(Checkout.texts(json.get("dead"))).containsExactly("include:b.newsletter.example");
    assertThat(Checkout.texts(json.get("neverReached"))).startsWith("include:helpdesk.example");
    assertThat(json.at("/ip/path").findValuesAsText("record"))
        .containsExactly("example.org", "_spf.officesuite.example", "us.officesuite.example");
    assertThat(run("explain", "none.example", "--resolver", ZONE).expect(1).err())
        .contains("does not exist");
  }

  @Test
  void initLeadsToAWorkingChainAndNeverOverwritesUnasked() throws IOException {
    edit("vendors.zone", "payroll.example", "spf.protection.outlook.com");
    assertThat(run("init", "example.org", "--resolver", ZONE).expect(2).err())
        .contains("exists already");
    assertThat(run("init", "example.org", "--resolver", ZONE, "--force").expect(0).out())
        .contains("would use 5 of 10 lookups", "--keep-live spf.protection.outlook.com");
    String anchor = "v=spf1 mx include:spf0.example.org include:spf.protection.outlook.com ~all";
    assertThat(
            run(
                    "init",
                    "example.org",
                    "--resolver",
                    ZONE,
                    "--force",
                    "--keep-live",
                    "spf.protection.outlook.com",
                    "--provider",
                    "file:chain.zone")
                .expect(0)
                .out())
        .containsSubsequence("--update-records", "Only then", anchor);
    assertThat(run("-u").expect(0).out()).contains("17 -> 5 of 10", anchor);
    assertThat(run("check", "-i", "192.0.2.110", "-s", "example.org", "--resolver", ZONE).status())
        .isEqualTo(4);
    run(
            "check",
            "-i",
            "192.0.2.110",
            "-s",
            "example.org",
            "--resolver",
            ZONE,
            "--resolver",
            "file:chain.zone",
            "--override",
            "example.org=" + anchor)
        .expect(0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "ip4:192.0.2.128/27|+all|wider than",
        "ip4:192.0.2.128/27|ip4:198.18.0.0/15|-fold",
        "ip4:192.0.2.128/27|ip4:192.0.2.128/31|would lose",
        "cloud.payroll.example.  |x.example.  |had vanished"
      })
  void eachGuardHoldsUntilApproved(String from, String to, String message) throws IOException {
    run("-u").expect(0);
    edit("vendors.zone", from, to);
    if (message.equals("had vanished")) {
      assertThat(run("-u").expect(1).err())
          .contains(
              "example.com: sender payroll.example",
              "cloud.payroll.example does not exist",
              "Failing since");
      edit("vendors.zone", to, from);
      edit("vendors.zone", "192.0.2.200/30", "192.0.2.240/30");
    }
    String chain = Files.readString(folder.resolve("chain.zone"));
    assertThat(run("--force", "--json").expect(1).json().at("/domains/0/holds/0/message").asText())
        .contains(message);
    assertThat(folder.resolve("chain.zone")).hasContent(chain);
    run("-u", "--approve", "--only", "example.com").expect(0);
    assertThat(run("-u").expect(0).out()).contains("up to date");
    assertThat(Files.readString(folder.resolve("chain.zone"))).isNotEqualTo(chain);
  }

  @Test
  void usageShowsTheDemosIdleSendersAndChangesNothing() throws IOException {
    String reports = Checkout.ROOT.resolve("config/demo/reports").toString();
    Program.Exit exit = run("usage", reports, "missing.xml", "--report", "usage.html").expect(0);
    assertThat(exit.out())
        .contains(
            "payroll.example: not seen; dropping it saves 1 lookup",
            "Read 5 reports of 12,434 messages.");
    assertThat(exit.err()).contains("skipped missing.xml: there is no such file");
    assertThat(folder.resolve("usage.html")).content().contains("Messages by day");
    JsonNode json = run("usage", reports, "--json", "--only", "example.com").expect(0).json();
    assertThat(json.at("/domains/0/unauthorised/0/address").asText()).isEqualTo("203.0.113.250");
    assertThat(json.at("/domains/0/senders/6/lastSeen").isNull()).isTrue();
    assertThat(folder.resolve("demo-sums.json")).doesNotExist();
  }

  @Test
  void rollsBackPinsAndResumes() throws IOException {
    run("-u").expect(0);
    edit("vendors.zone", "192.0.2.200/30", "192.0.2.204/30");
    run("-u", "--report", "report.html").expect(0);
    assertThat(folder.resolve("report.html"))
        .content()
        .contains("+&nbsp;192.0.2.204/30", "&minus;&nbsp;192.0.2.200/30");
    assertThat(run("rollback", "example.com").expect(0).out())
        .containsPattern("2 .*\\(current\\)  \\+192.0.2.204/30 -192.0.2.200/30\n +1 ");
    run("-c", "spfs.json", "rollback", "example.com", "--to", "1").expect(0);
    assertThat(run("-u", "--json").expect(0).json().at("/domains/0/pinned").asInt()).isEqualTo(1);
    assertThat(folder.resolve("chain.zone")).content().contains("192.0.2.200/30");
    run("rollback", "example.com", "--resume").expect(0);
    assertThat(folder.resolve("chain.zone")).content().contains("192.0.2.204/30");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--update-recrods|Did you mean --update-records",
        "explian|Did you mean explain",
        "-c none.json|init DOMAIN",
        "-c vendors.zone|vendors.zone:1:",
        "--only example.net|nearest is example.com",
        "-o s3://bucket|s3://BUCKET/KEY",
        "-D a.example|go together"
      })
  void badUsageExitsTwoWithoutAStackTrace(String arguments, String message) throws IOException {
    Program.Exit exit = run(arguments.split(" ", -1)).expect(2);
    assertThat(exit.err()).contains(message).doesNotContain("\tat ");
    assertThat(exit.out()).isEmpty();
  }

  @Test
  void readsAConfigAsNotepadSavesIt() throws IOException {
    String plan = run("--dry-run").out();
    Files.writeString(
        folder.resolve("spfs.json"),
        "// mine\r\n"
            + Files.readString(folder.resolve("spfs.json"))
                .replace("sending domains", "Sending_Domains"),
        StandardCharsets.UTF_16);
    assertThat(run("--dry-run").expect(0).out()).isEqualTo(plan);
  }

  @Test
  void coloursOnlyATerminalThatWantsThem() throws IOException {
    assumeTrue(
        System.getProperty("os.name").equals("Linux") && Program.onPath("script").isPresent(),
        "util-linux's script is not installed");
    String command =
        System.getProperty("java.home") + "/bin/java -jar " + Checkout.JAR + " --dry-run";
    Program terminal =
        new Program(folder).env("TERM", "xterm").command("script", "-qec", command, "/dev/null");
    assertThat(terminal.run().expect(0).out()).contains("\033[32m+ ", "checking domain");
    assertThat(terminal.env("NO_COLOR", "1").run().expect(0).out()).doesNotContain("\033");
  }

  @Test
  void bashCompletesCommandsAndOptions() throws IOException {
    Files.writeString(folder.resolve("completion"), run("completion").expect(0).out());
    String script =
        "source ./completion; COMP_WORDS=(spf-flattener explain --re); COMP_CWORD=2;"
            + " COMP_LINE='spf-flattener explain --re'; _complete_spf-flattener; echo"
            + " ${COMPREPLY[@]}";
    assertThat(new Program(folder).run("bash", "-c", script).out()).isEqualTo("--resolver\n");
  }
}
