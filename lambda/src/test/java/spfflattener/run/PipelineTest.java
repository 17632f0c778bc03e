package spfflattener.run;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import spfflattener.chain.PublishedRecord;
import spfflattener.decision.Action;
import spfflattener.decision.Mode;
import spfflattener.decision.Plan;
import spfflattener.net.AddressSet;
import spfflattener.report.DomainReport;
import spfflattener.report.Letter;
import spfflattener.report.RunReport;
import spfflattener.spf.Result;
import spfflattener.storage.Sums;
import spfflattener.testing.Checkout;
import spfflattener.testing.Spf;
import spfflattener.testing.World;
import spfflattener.testing.Zone;

class PipelineTest {
  private final World world = new World().senders("'v.example': 'txt'");

  @BeforeEach
  void vendor() {
    world.zone.spf("v.example", Spf.scattered(0, 60));
  }

  private DomainReport advise() {
    return world.run(Mode.ADVISORY).domains().get(0);
  }

  private List<String> subjects() {
    return world.mails.stream().map(Letter::subject).toList();
  }

  @Test
  void adviceStandsUntilDnsShowsItPublished() {
    assertThat(advise().action()).isEqualTo(Action.RECORDED);
    JsonNode first = world.sums();
    world.zone.spf("v.example", Spf.scattered(1, 60));
    List<String> advised =
        advise().plan().orElseThrow().records().chain().stream().map(Plan.Entry::text).toList();
    assertThat(advise().action()).isEqualTo(Action.CHANGED);
    assertThat(world.sums()).isEqualTo(first);
    Spf.publish(world.zone, World.DOMAIN, advised);
    assertThat(advise().action()).isEqualTo(Action.RECORDED);
    assertThat(Checkout.texts(world.sums().at("/example.com/records"))).isEqualTo(advised);
    assertThat(subjects())
        .containsExactly(
            "[WARNING] SPF Records for example.com have changed and should be updated.",
            "[RESOLVED] SPF Records for example.com are in order again.");
    assertThat(world.calls).noneMatch(call -> call.endsWith("dns"));
  }

  @Test
  void approvalRecordsAdvice() {
    advise();
    world.zone.spf("v.example", Spf.scattered(1, 60));
    assertThat(world.approve(Mode.ADVISORY).action()).isEqualTo(Action.RECORDED);
    assertThat(advise().action()).isEqualTo(Action.UNCHANGED);
  }

  @Test
  void anotherPackingIsNoChangeAndForeignSumsSurvive() {
    String records =
        "[\"v=spf1 "
            + Spf.scattered(10, 50)
            + " include:spf1.Example.com -all\", \"v=spf1 "
            + Spf.scattered(0, 10)
            + " -all\"]";
    world.files.put(
        "sums",
        ("{\"Example.com\": {\"sum\": \"x\", \"records\": "
                + records
                + ", \"note\": 1}, \"other.example\": {\"sum\": \"y\", \"records\": []}}")
            .getBytes(UTF_8));
    assertThat(advise().action()).isEqualTo(Action.UNCHANGED);
    world.update();
    assertThat(world.sums().at("/Example.com/note").asInt()).isEqualTo(1);
    assertThat(world.sums().at("/Example.com/sum").asText()).isEqualTo(Sums.sum(world.chain()));
    assertThat(world.sums().at("/other.example/sum").asText()).isEqualTo("y");
  }

  @Test
  void aDryRunAndAQuietRunWriteNothing() {
    assertThat(world.run(Mode.DRY_RUN).domains().get(0).plan().orElseThrow().records().changes())
        .hasSize(3);
    assertThat(world.calls).allMatch(call -> call.startsWith("read"));
    world.update();
    // The run after a change notes that the resolvers return it.
    world.update();
    world.calls.clear();
    assertThat(world.update().action()).isEqualTo(Action.UNCHANGED);
    assertThat(world.calls).containsExactly("read state", "read sums", "read dns");
  }

  @Test
  void aForcedUpdateWritesAndMailsTheRecords() {
    world.update();
    assertThat(
            world.run(Mode.FORCE_UPDATE).domains().get(0).plan().orElseThrow().records().changes())
        .hasSize(3);
    assertThat(subjects())
        .hasSize(2)
        .containsOnly("[NOTICE] SPF Records for example.com have been updated.");
    assertThat(world.mails.get(1).text()).contains("spf2.example.com. 300 IN TXT \"v=spf1 ");
  }

  @Test
  void oneMoreAddressTouchesOneRecordAndKeepsItsTtl() {
    world.update();
    world.records.replaceAll((name, record) -> PublishedRecord.of(record.spf().get(0), 900));
    world.zone.spf("v.example", "ip4:11.0.0.1 " + Spf.scattered(0, 60));
    assertThat(world.update().plan().orElseThrow().records().changes())
        .singleElement()
        .extracting(it -> it.entry().ttl())
        .isEqualTo(900L);
    assertThat(world.senders("'v.example': 'txt'", "'ttl': 60").update().action())
        .isEqualTo(Action.TIDIED);
    assertThat(world.records.values()).allMatch(record -> record.ttl() == 60);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "delete",
        "v=spf1 +all",
        "v=spf1 ip4:11.0.0.0/8 include:spf2.example.com -all",
        "v=spf1 nonsense",
        "double"
      })
  void driftIsRepairedAndReported(String edit) {
    world.update();
    AddressSet wanted = world.published();
    switch (edit) {
      case "delete" -> world.records.remove(World.name(1));
      case "double" ->
          world.records.put(
              World.name(1),
              new PublishedRecord(
                  List.of(world.chain().get(1), "v=spf1 -all"), 300, Optional.empty()));
      default -> world.put(1, edit);
    }
    assertThat(world.update().action()).isEqualTo(Action.REPAIRED);
    assertThat(world.published()).isEqualTo(wanted);
    assertThat(world.receive("198.18.0.98")).isEqualTo(Result.PASS);
    world.settle();
    assertThat(world.chain()).hasSize(3);
    assertThat(world.mails)
        .hasSize(2)
        .last()
        .extracting(Letter::text)
        .asString()
        .contains("repaired");
  }

  @Test
  void aRecordThatIsNotOursIsNeverTouched() {
    String foreign = "v=spf1 ip4:11.0.0.1 -all";
    world.update();
    world.put(3, foreign);
    world.put(7, foreign);
    world.zone.spf("v.example", Spf.scattered(0, 100));
    assertThat(world.settle().warnings())
        .anyMatch(it -> it.contains("spf3.example.com holds an SPF record that is not part"));
    assertThat(Stream.of(3, 7).map(i -> world.records.get(World.name(i)).spf()))
        .containsOnly(List.of(foreign));
    assertThat(world.receive("198.18.0.198")).isEqualTo(Result.PASS);
    assertThat(world.receive("11.0.0.1")).isEqualTo(Result.FAIL);
  }

  @Test
  void aRollbackIsPinnedUntilResumed() {
    world.update();
    AddressSet first = world.published();
    world.zone.spf("v.example", Spf.scattered(10, 80));
    world.update();
    assertThat(world.rollBack(1).action()).isEqualTo(Action.UPDATED);
    assertThat(world.settle().pinned()).hasValue(1);
    assertThat(world.published()).isEqualTo(first);
    assertThatThrownBy(() -> world.rollBack(9)).hasMessageContaining("has no policy 9");
    assertThat(world.resume().pinned()).isEmpty();
    assertThat(world.receive("198.18.0.178")).isEqualTo(Result.PASS);
  }

  @Test
  void theHistoryIsBounded() {
    for (int i = 0; i < 15; i++) {
      world.zone.spf("v.example", Spf.scattered(i, 10));
      world.update();
    }
    assertThatThrownBy(() -> world.rollBack(5)).hasMessageContaining("has no policy 5");
    assertThat(world.rollBack(6).problems()).isEmpty();
  }

  @Test
  void aStandingFaultIsMailedOnceThenDailyAndSoIsItsEnd() {
    world.update();
    world.mails.clear();
    for (int run = 0; run < 100; run++) {
      world.zone.fail("v.example", run % 2 == 0 ? Zone.Fault.SERVFAIL : Zone.Fault.SILENCE);
      world.update();
      world.clock.advance(Duration.ofMinutes(15));
    }
    vendor();
    for (int run = 0; run < 5; run++) {
      world.update();
    }
    assertThat(subjects())
        .map(it -> it.split(" ", 2)[0])
        .containsExactly("[ALERT]", "[ALERT]", "[RESOLVED]");
  }

  @ParameterizedTest
  @CsvSource({"10, 10", "11, 1"})
  void manyChangesMakeOneDigest(int domains, int mails) {
    world.domains(
        IntStream.range(0, domains)
            .mapToObj(i -> "'d" + i + ".example': {'v.example': 'txt'}")
            .collect(joining(",")));
    assertThat(world.run(Mode.UPDATE).mailsSent()).isEqualTo(mails);
    assertThat(world.mails.stream().map(Letter::text).collect(joining()))
        .contains("spf0.d0.example.", "spf0.d9.example.");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "sums|''",
        "sums|{\"example.com\": {\"sum\"",
        "sums|[]",
        "sums|{\"a.example\": {\"records\": 1}}",
        "state|{\"format\": 2}",
        "state|{\"format\": 3, \"answers\": [], \"domains\": {}, \"outbox\": []}",
        "state|{\"format\": 1}"
      })
  void damagedStorageStopsTheRun(String file, String content) {
    world.files.put(file, content.getBytes(UTF_8));
    RunReport run = world.run(Mode.UPDATE);
    assertThat(run.errors()).singleElement().asString().startsWith(file + " is damaged");
    assertThat(world.calls).allMatch(call -> call.startsWith("read s"));
    assertThat(run.errors().get(0)).doesNotContain("spfflattener", "java");
  }

  @Test
  void nearTheDeadlineItSavesAndTheNextRunStartsWithTheRest() {
    world.domains(
        IntStream.range(0, 1200)
            .mapToObj(i -> "'d" + (1000 + i) + ".example': {'192.0.2.1': 'ip'}")
            .collect(joining(",")));
    world.hook =
        (call, after) -> world.clock.advance(Duration.ofMillis(call.endsWith("dns") ? 200 : 0));
    // A run has time to write some 500 domains.
    for (int run = 0; run < 3; run++) {
      assertThat(world.sums().size()).isBetween(500 * run, 600 * run);
      world.deadline = world.clock.instant().plusSeconds(810);
      RunReport report = world.run(Mode.UPDATE);
      assertThat(report.ok()).isTrue();
      assertThat(world.clock.instant()).isBefore(world.deadline.plusSeconds(5));
    }
    assertThat(world.sums()).hasSize(1200);
  }
}
