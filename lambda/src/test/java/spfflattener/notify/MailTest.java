package spfflattener.notify;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spfflattener.config.ConfigException;
import spfflattener.config.EmailSettings;
import spfflattener.decision.Mode;
import spfflattener.report.RunReport;
import spfflattener.testing.Configs;
import spfflattener.testing.ScriptedSmtp;
import spfflattener.testing.World;
import spfflattener.testing.Zone;

/** Notices by mail: said once, and never held up by another's trouble. */
class MailTest {
  private static final String V = "'v.example': 'txt'";

  private final World world = new World();
  private ScriptedSmtp smtp;

  @BeforeEach
  void start() throws IOException {
    smtp = new ScriptedSmtp();
    world.recipients = "a@example.com, b@example.com";
    world.senders(V).zone.spf("v.example", "ip4:192.0.2.1");
  }

  @AfterEach
  void stop() throws IOException {
    smtp.close();
  }

  private void useSmtp() throws ConfigException {
    EmailSettings email =
        Configs.config(
                "{'sending domains': {'a.example': {"
                    + V
                    + "}}, 'email': {'to': 'a@example.com', 'from': 'spf@example.com', 'server': '"
                    + smtp.address()
                    + "'}}")
            .email()
            .orElseThrow();
    world.mailer = new SmtpMailer(email.smtp().orElseThrow(), email, Map.of());
  }

  private RunReport vendorSays(String terms) {
    world.zone.spf("v.example", terms);
    return world.run(Mode.UPDATE);
  }

  @ParameterizedTest
  @CsvSource({"554 5.7.1 spam, true", "451 4.3.0 later, false"})
  void aRefusedLetterBlocksNoLaterAlert(String reply, boolean dropped) throws ConfigException {
    useSmtp();
    smtp.refusal = text -> text.contains("[NOTICE]") ? reply : null;
    assertThat(world.run(Mode.UPDATE).errors())
        .hasSize(2)
        .allMatch(it -> it.contains(reply) && it.contains("dropped") == dropped);
    assertThat(vendorSays("+all").mailsSent()).isEqualTo(1);
    assertThat(smtp.taken)
        .singleElement()
        .extracting(ScriptedSmtp.Taken::source)
        .asString()
        .contains("[ALERT]");
    smtp.refusal = text -> null;
    assertThat(world.run(Mode.UPDATE).errors()).isEmpty();
    assertThat(smtp.taken).hasSize(dropped ? 1 : 2);
  }

  @ParameterizedTest
  @CsvSource({
    "550 5.1.1 no such user, true",
    "452 4.2.2 full, false",
    "554 5.7.1 Relay access denied, false"
  })
  void oneRecipientSilencesNoOther(String reply, boolean dropped) throws ConfigException {
    useSmtp();
    smtp.refusal = text -> text.startsWith("RCPT TO:<a@") ? reply : null;
    assertThat(world.run(Mode.UPDATE).errors())
        .singleElement()
        .asString()
        .contains("a@example.com", reply);
    smtp.refusal = text -> null;
    world.run(Mode.UPDATE);
    assertThat(smtp.taken)
        .flatMap(ScriptedSmtp.Taken::to)
        .isEqualTo(dropped ? List.of("b@example.com") : List.of("b@example.com", "a@example.com"));
  }

  @Test
  void aRefusedSenderLosesNoLetterAndWhatOverflowsIsReported() throws ConfigException {
    useSmtp();
    smtp.refusal = text -> text.startsWith("MAIL") ? "550 5.7.1 not from you" : null;
    IntStream.range(0, 100)
        .forEach(
            i ->
                assertThat(world.run(Mode.FORCE_UPDATE).errors())
                    .noneMatch(it -> it.contains("dropped")));
    assertThat(world.run(Mode.FORCE_UPDATE).errors())
        .anyMatch(it -> it.contains("dropped: 100 newer ones wait"));
    smtp.refusal = text -> null;
    assertThat(world.run(Mode.UPDATE).mailsSent()).isEqualTo(100);
  }

  @Test
  void aWaitingReportNeverGoesToAnotherConfigsRecipients() throws ConfigException {
    useSmtp();
    smtp.refusal = text -> text.startsWith("RCPT") ? "451 later" : null;
    world.update();
    smtp.refusal = text -> null;
    world.recipients = "other@example.org";
    world.configLocation = "other.json";
    world.domains("'example.org': {" + V + "}").update();
    assertThat(smtp.taken)
        .singleElement()
        .matches(
            it ->
                it.to().equals(List.of("other@example.org"))
                    && !it.source().contains("spf0.example.com"));
    world.recipients = "a@example.com";
    world.configLocation = "spfs.json";
    world.senders(V).update();
    assertThat(smtp.taken.get(1).to()).containsExactly("a@example.com");
    world.clock.advance(Duration.ofDays(7));
    assertThat(world.run(Mode.UPDATE).warnings())
        .singleElement()
        .asString()
        .contains("not in this config, and is dropped");
  }

  @ParameterizedTest
  @CsvSource({"2, [ALERT]", "3, [ALERT]", "10, [ALERT] [RESOLVED] [ALERT]"})
  void aVendorThatKeepsFailingIsToldOfOnce(int period, String subjects) {
    world.update();
    world.mails.clear();
    for (int run = 0; run < 95; run++) {
      if (run % period == 0) {
        world.zone.fail("v.example", Zone.Fault.SERVFAIL);
      }
      world.update();
      world.zone.heal("v.example");
      world.clock.advance(Duration.ofMinutes(15));
    }
    assertThat(String.join(" ", world.subjects())).isEqualTo(subjects);
    for (int run = 0; run < 200; run++) {
      world.update();
      world.clock.advance(Duration.ofMinutes(15));
    }
    assertThat(String.join(" ", world.subjects())).isEqualTo(subjects + " [RESOLVED]");
  }

  @Test
  void aHeldAnswerThatChangesIsToldWithItsNewIdAndApprovalEndsItAtOnce() {
    world.update();
    vendorSays("ip4:12.0.0.0/7");
    String id = vendorSays("ip4:14.0.0.0/7").domains().get(0).problems().get(0).id().orElseThrow();
    assertThat(world.mails.get(2).text()).contains("--approve --hold " + id);
    world.approve(Mode.UPDATE);
    IntStream.range(0, 5).forEach(run -> world.update());
    assertThat(world.subjects()).containsExactly("[NOTICE]", "[ALERT]", "[ALERT]", "[NOTICE]");
  }
}
