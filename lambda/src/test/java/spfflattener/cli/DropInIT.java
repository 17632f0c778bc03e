package spfflattener.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import spfflattener.testing.Checkout;
import spfflattener.testing.DnsServer;
import spfflattener.testing.Peers;
import spfflattener.testing.Program;
import spfflattener.testing.Zone;

/** The same calls against the packaged jar and against Debian's originals, where installed. */
class DropInIT {
  private static final List<String> DOMAINS =
      List.of(
          "pass.example",
          "fail.example",
          "nomail.example",
          "soft.example",
          "neutral.example",
          "none.example",
          "broken.example",
          "down.example",
          "voids.example");

  @TempDir static Path folder;
  private static DnsServer dns;

  @BeforeAll
  static void start() throws IOException {
    dns =
        new DnsServer(
            new Zone()
                .spf("pass.example", "ip4:192.0.2.1 -all")
                .spf("fail.example", "ip4:192.0.2.200 -all")
                .spf("nomail.example", "-all")
                .spf("soft.example", "~all")
                .spf("neutral.example", "?all")
                .spf("broken.example", "oops")
                .spf("barred.example", "ip4:192.0.2.200 -ip4:192.0.2.1 -all")
                .spf("voids.example", "a:1.gone.example a:2.gone.example a:3.gone.example +all")
                .set("pra.example", "TXT", "v=spf1 +all", "spf2.0/pra -all")
                .set("1.2.0.192.in-addr.arpa", "PTR", "out.fwd.example.")
                .set("out.fwd.example", "A", "192.0.2.1")
                .fail("down.example", Zone.Fault.SERVFAIL));
  }

  @AfterAll
  static void stop() throws IOException {
    dns.close();
  }

  /** As the launcher starts it when called by that name. */
  private static Program ours(String name) {
    return new Program(folder)
        .command(
            System.getProperty("java.home") + "/bin/java",
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-Dspfflattener.name=" + name,
            "-jar",
            Checkout.JAR.toString(),
            "--resolver",
            dns.address());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--ip 192.0.2.1 --identity --scope mfrom --identity a@fail.example|fail",
        "--ip 192.0.2.1 --identity --scope helo --identity pass.example|pass",
        "-v 1 -s mfrom --id a@fail.example --ip 192.0.2.1|fail",
        "--versions 1,2 --id a@soft.example --ipv4 192.0.2.1 --nodebug --no-sanitize"
            + " --nokeep-comments|softfail",
        "-v 2 --id a@fail.example --ip 192.0.2.1|none",
        "--scope pra --id a@pra.example --ip 192.0.2.1|fail",
        "--scope pra --id a@pass.example --ip 192.0.2.1|none",
        "--helo neutral.example -i 192.0.2.1 --name mx.example --no-tfwl stray|neutral",
        "--mfrom a@broken.example --ip-address 192.0.2.1 --def-exp no"
            + " --noenable-black-magic|permerror",
        "-f -|fail"
      })
  void spfqueryAnswersAsPerlsDoes(String arguments, String result) throws IOException {
    String file = "192.0.2.1 a@fail.example\n192.0.2.1 a@pass.example\n";
    Program.Exit ours = ours("spfquery.mail-spf-perl").input(file).run(arguments.split(" ", -1));
    assertThat(ours.out()).as(ours.err()).startsWith(result + "\n");
    Program.Exit theirs =
        Peers.perl(folder, dns, "spfquery.mail-spf-perl").input(file).run(arguments.split(" ", -1));
    assertThat(theirs.expect(ours.status()).out())
        .startsWith(result + "\n")
        .hasLineCount((int) ours.out().lines().count());
  }

  @ParameterizedTest
  @CsvSource({
    "nomail.example, fail",
    "soft.example, softfail",
    "fail.example, pass",
    "barred.example, pass"
  })
  void localTermsStandWherePyspfPutsThem(String domain, String result) throws IOException {
    String[] arguments = {
      "-ip", "192.0.2.1", "-sender", "a@" + domain, "-helo", "h.example", "-local", "ip4:192.0.2.1"
    };
    assertThat(ours("spfquery").run(arguments).out()).startsWith(result + "\n");
    assertThat(Peers.pyspfQuery(folder, dns).run(arguments).out()).startsWith(result + "\n");
  }

  @Test
  void spfdAnswersAndHangsUpAsPerlsDoes() throws Exception {
    List<String> requests = new ArrayList<>();
    DOMAINS.forEach(domain -> requests.add("identity=a@" + domain + "\nip_address=192.0.2.1\n\n"));
    requests.add("scope=helo\nidentity=pass.example\nip_address=192.0.2.1");
    requests.add("scope=pra\nidentity=a@pra.example\nip_address=192.0.2.1\n");
    List<List<String>> ours = converse(ours("spfd"), requests);
    assertThat(ours.get(1))
        .contains("result=fail", "authority_explanation=go away 192.0.2.1", "received_spf_header");
    assertThat(ours).isEqualTo(converse(Peers.perl(folder, dns, "spfd.mail-spf-perl"), requests));
  }

  private static boolean isListening(Path socket) {
    try {
      SocketChannel.open(UnixDomainSocketAddress.of(socket)).close();
      return true;
    } catch (IOException notYet) {
      return false;
    }
  }

  /** Reads each reply to its end, and keeps the keys and the values that are not wording. */
  private static List<List<String>> converse(Program spfd, List<String> requests) throws Exception {
    Path socket = Files.createTempDirectory(folder, "spfd").resolve("socket");
    List<List<String>> replies = new ArrayList<>();
    try (Program.Running server =
        spfd.start(
            "--path",
            socket.toString(),
            "--pathmode=600",
            "--def-exp",
            "go away %{i}",
            "--debug")) {
      Checkout.await("the socket", () -> isListening(socket) || !server.process().isAlive());
      for (String request : requests) {
        try (SocketChannel channel = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
          channel.write(UTF_8.encode(request));
          if (!request.endsWith("\n\n")) {
            channel.shutdownOutput();
          }
          replies.add(
              new String(Channels.newInputStream(channel).readAllBytes(), UTF_8)
                  .lines()
                  .map(
                      line ->
                          line.matches("(result|authority_explanation)=.*")
                              ? line
                              : line.split("=", 2)[0])
                  .toList());
        }
      }
    }
    return replies;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "debugLevel = 1",
        "HELO_reject = Null;PermError_reject = True;TempError_Defer = True",
        "HELO_reject = SPF_Not_Pass;Mail_From_reject = SPF_Not_Pass",
        "HELO_reject = No_Check;Mail_From_reject = Softfail;Void_Limit = 3",
        "HELO_reject = False;Mail_From_reject = False;PermError_reject ="
            + " True;Reject_Not_Pass_Domains = soft.example,broken.example",
        "HELO_reject = No_Check;No_Mail = True;Header_Type = AR;Authserv_Id = mx.example",
        "Mail_From_reject;Mail_From_reject = True;HELO_reject = fail;permerror_reject ="
            + " True;TempError_Defer = true",
        "Domain_Whitelist_PTR = .fwd.example",
        "HELO_reject = No_Check;Prospective = 192.0.2.200",
        "HELO_reject = False;Mail_From_pass_restriction = from_ok;HELO_pass_restriction = helo_ok",
        "HELO_reject = Softfail;SPF_Enhanced_Status_Codes = No;Header_Type = None",
        "Per_User = text,users"
      })
  void policydActsAsPolicydSpfDoes(String settings) throws IOException {
    Files.writeString(folder.resolve("policy.conf"), settings.replace(';', '\n'));
    Files.writeString(
        folder.resolve("users"), "to@example.com,HELO_reject=False|Mail_From_reject=False\n");
    List<String> requests = new ArrayList<>();
    for (String helo : DOMAINS) {
      for (String sender :
          Stream.concat(Stream.of(""), DOMAINS.stream().map(it -> "a@" + it)).toList()) {
        requests.add(
            "client_address=192.0.2.1\nhelo_name=%s\nsender=%s\nrecipient=to@example.com\ninstance=%d\n\n"
                .formatted(helo, sender, requests.size()));
      }
    }
    List<String> ours = actions(ours("policyd-spf"), requests);
    assertThat(ours).containsExactlyElementsOf(actions(Peers.policydSpf(folder, dns), requests));
  }

  /** Each request with its action, less the wording. */
  private static List<String> actions(Program policyd, List<String> requests) throws IOException {
    List<String> actions =
        policyd
            .input(String.join("", requests))
            .run("policy.conf")
            .expect(0)
            .out()
            .lines()
            .filter(it -> !it.isEmpty())
            .toList();
    assertThat(actions).hasSameSizeAs(requests);
    return IntStream.range(0, requests.size())
        .mapToObj(
            i ->
                requests.get(i).replaceAll("(?s).*helo_name=(\\S*)\nsender=(\\S*).*", "$1 $2: ")
                    + actions
                        .get(i)
                        .toLowerCase(Locale.ROOT)
                        .replaceFirst("prepend x-comment.*|dunno.*", "dunno")
                        .replaceFirst("defer_if_permit", "451")
                        .replaceFirst("(received-spf: \\w+).*(identity=\\w+).*", "$1 $2")
                        .replaceFirst("(spf=\\w+).*(smtp\\.\\w+=[\\w.]+).*", "$1 $2")
                        .replaceFirst("(=[45]5[01]( [45][0-9.]+)?) .*", "$1"))
        .toList();
  }
}
