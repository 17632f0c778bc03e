package spfflattener.receiver;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spfflattener.testing.Zone;

class PostfixProtocolTest {
  private final Zone zone =
      new Zone()
          .spf("pass.example", "+all")
          .spf("fail.example", "-all")
          .spf("soft.example", "~all")
          .spf("broken.example", "oops")
          .fail("down.example", Zone.Fault.SERVFAIL)
          .set("fail.example", "A", "192.0.2.1")
          .set("1.2.0.192.in-addr.arpa", "PTR", "fail.example");

  private Protocol protocol(String settings) {
    return new PostfixProtocol(
        Receiver.of(zone, LocalPolicy.NONE, "mx.example", Clock.systemUTC()),
        PolicySettingsReader.read(settings.replace(';', '\n'), "conf"),
        "host.example",
        unused -> {});
  }

  private static String ask(Protocol protocol, String ip, String helo, String sender)
      throws IOException {
    List<String> reply =
        protocol.reply(
            new Protocol.Attributes(
                Map.of(
                    "client_address", ip, "helo_name", helo, "sender", sender, "instance", "1")));
    assertThat(reply).hasSize(1);
    return reply.get(0).substring("action=".length());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "''|none.example|a@pass.example|PREPEND Received-SPF: pass",
        "''|pass.example|a@fail.example|550 5.7.23 SPF fail: domain of a@fail.example",
        "''|fail.example|a@pass.example|550 5.7.23 SPF fail: domain of fail.example",
        "''|soft.example|''|PREPEND Received-SPF: softfail",
        "''|none.example|a@broken.example|PREPEND Received-SPF: permerror",
        "''|none.example|a@down.example|PREPEND Received-SPF: temperror",
        "PermError_reject = True|none.example|a@broken.example|550 5.7.24",
        "TempError_Defer = True|none.example|a@down.example|451 4.7.24",
        "Mail_From_reject = False;PermError_reject = True|none.example|a@broken.example|PREPEND",
        "Mail_From_reject = Softfail|none.example|a@soft.example|550 5.7.23",
        "Mail_From_reject = No_Check|pass.example|a@fail.example|PREPEND Received-SPF: pass",
        "HELO_reject = SPF_Not_Pass|soft.example|a@pass.example|550 5.7.23",
        "HELO_reject = Null|fail.example|a@pass.example|PREPEND Received-SPF: pass",
        "HELO_reject = Null|fail.example|''|550 5.7.23",
        "HELO_reject = Null;PermError_reject = True|broken.example|a@pass.example|PREPEND",
        "Mail_From_reject = SPF_Not_Pass|none.example|a@broken.example|PREPEND",
        "Mail_From_reject = False;Reject_Not_Pass_Domains ="
            + " soft.example|none.example|a@soft.example|550",
        "Mail_From_reject = True;No_Mail|none.example|a@fail.example|PREPEND",
        "Header_Type = AR|none.example|a@pass.example|PREPEND Authentication-Results: host.example;"
            + " spf=pass",
        "''|pass.example|a@none.example|PREPEND Received-SPF: pass",
        "TestOnly = 0|none.example|a@fail.example|PREPEND Received-SPF: fail",
        "TestOnly = 1|none.example|a@fail.example|550",
        "Header_Type = None|none.example|a@pass.example|DUNNO",
        "Reject_Not_Pass_Domains = soft.example|none.example|a@soft.example|550",
        "skip_addresses = ::ffff:192.0.2.0/120|fail.example|''|DUNNO",
        "Whitelist = 10.0.0.0/8,192.0.2.1|fail.example|''|DUNNO",
        "HELO_Whitelist = fail.example|fail.example|''|DUNNO",
        "HELO_Whitelist = pass.example|pass.example|a@fail.example|550",
        "Domain_Whitelist = soft.example,pass.example|fail.example|''|DUNNO",
        "Domain_Whitelist_PTR = fail.example|fail.example|''|DUNNO"
      })
  void followsTheSettings(String settings, String helo, String sender, String action)
      throws Exception {
    assertThat(ask(protocol(settings), "192.0.2.1", helo, sender)).startsWith(action);
  }

  @Test
  void skipsLoopbackAndPrependsOnceButRejectsEveryRecipient() throws Exception {
    Protocol protocol = protocol("");
    assertThat(ask(protocol, "::ffff:127.0.0.1", "fail.example", "")).isEqualTo("DUNNO");
    assertThat(ask(protocol, "192.0.2.1", "h", "a@pass.example")).startsWith("PREPEND");
    assertThat(ask(protocol, "192.0.2.1", "h", "a@pass.example")).isEqualTo("DUNNO");
    assertThat(ask(protocol, "192.0.2.1", "h", "a@fail.example"))
        .startsWith("550")
        .isEqualTo(ask(protocol, "192.0.2.1", "h", "a@fail.example"));
  }

  @Test
  void namesWhatItIgnores() {
    assertThat(
            PolicySettingsReader.read(
                    "# note\nHELO_reject = Maybe\nWhitelist = x,::1\nLookup_Time = 5\nNo_Mail",
                    "conf")
                .warnings())
        .map(it -> it.substring(0, 16))
        .containsExactlyInAnyOrder(
            "conf:2: HELO_rej", "conf:3: Whitelis", "conf:4: Lookup_T", "conf:5: \"No_Mail");
  }

  @Test
  void aLongSenderKeepsItsDomainInTheHeader() throws Exception {
    String domain = ("d".repeat(60) + ".").repeat(4) + "example";
    zone.spf(domain, "+all");
    assertThat(
            ask(
                protocol(""),
                "192.0.2.1",
                "h".repeat(300),
                "SRS0=" + "x".repeat(300) + "@" + domain))
        .startsWith("PREPEND Received-SPF: pass")
        .contains("xxx@" + domain + "\";")
        .hasSizeLessThan(998);
  }

  @Test
  void foreignTextNeverAddsALineOrLeavesItsQuotes() throws Exception {
    zone.spf("evil.example", "a\r\naction=OK\n\n)(" + "x".repeat(3000))
        .spf("exp.example", "-all exp=why.example")
        .set("why.example", "TXT", "%{l}".repeat(200));
    String header =
        ask(
            protocol(""),
            "192.0.2.1",
            "\"; x=\"\\".repeat(99),
            "\r\n(".repeat(99) + "@evil.example");
    assertThat(header)
        .hasSizeLessThan(998)
        .matches(
            "PREPEND Received-SPF: permerror \\(([ -'*-\\[\\]-~]|\\\\[ -~])*+\\)("
                + " [a-z-]+=([\\w.]+|\"([ !#-\\[\\]-~]|\\\\[ -~])*+\");?)+");
    assertThat(ask(protocol(""), "192.0.2.1", "h", "\r\nOK@exp.example"))
        .matches("550 5\\.7\\.23 [ -~]{400}");
  }
}
