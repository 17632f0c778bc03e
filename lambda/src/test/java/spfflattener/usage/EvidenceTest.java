package spfflattener.usage;

import static org.assertj.core.api.Assertions.assertThat;
import static spfflattener.testing.Dmarc.report;
import static spfflattener.testing.Dmarc.row;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import spfflattener.config.Config;
import spfflattener.decision.DomainState;
import spfflattener.decision.History;
import spfflattener.decision.Visibility;
import spfflattener.dmarc.ReportFiles;
import spfflattener.flatten.SenderPolicy;
import spfflattener.net.AddressSet;
import spfflattener.report.Style;
import spfflattener.testing.Configs;
import spfflattener.testing.Spf;
import spfflattener.testing.Zone;

class EvidenceTest {
  private static final String D = "example.com";
  @TempDir Path folder;
  private final Zone zone =
      new Zone()
          .spf(D, "ip4:192.0.2.250 -all")
          .spf("a.example", "ip4:192.0.2.0/28")
          .spf("b.example", "ip4:192.0.2.8/29 ip4:192.0.2.16/28")
          .spf("bounce.example", "ip4:192.0.2.32/28")
          .spf(
              "idle.example", Spf.scattered(0, 50) + " ip6:2001:db8::/48 exists:%{i}.idle.example");
  private DomainState state = DomainState.NONE;

  private Usage usage(String... reports) throws Exception {
    for (int i = 0; i < reports.length; i++) {
      Files.writeString(folder.resolve("report" + i), reports[i]);
    }
    Config config =
        Configs.config(
            "{'sending domains': {'example.com': {'a.example': 'txt', 'b.example': 'txt',"
                + " 'bounce.example': 'txt', 'idle.example': 'txt'}}}");
    Evidence evidence =
        new Evidence(
            config,
            new Inquiry(Set.of(), DateRange.ALL, false),
            unused -> state,
            zone,
            Instant.parse("2026-06-01T00:00:00Z"));
    new ReportFiles(() -> null, evidence, unused -> {}).read(folder.toString());
    return evidence.usage();
  }

  private static List<String> senders(Usage usage) {
    return usage.domains().get(0).senders().stream()
        .map(it -> it.sender() + " " + it.messages() + " " + it.status())
        .toList();
  }

  @Test
  void messagesCountByAddressAndCheckedDomain() throws Exception {
    String first =
        report(
            "one.example",
            "1",
            0,
            row("192.0.2.1", 10, D),
            row("192.0.2.9", 5, D),
            row("192.0.2.33", 70, "em.bounce.example"));
    Usage usage =
        usage(
            first,
            first,
            report(
                "two.example",
                "1",
                2,
                row("192.0.2.1", 1, D, "permerror", "fail"),
                row("192.0.2.250", 4, D),
                row("nonsense", 2, D)),
            report(
                "two.example",
                "2",
                3,
                row("203.0.113.1", 6, D, "fail", "fail"),
                row("203.0.113.2", 9, "fwd.example", "pass", "pass"),
                row("203.0.113.3", 8, "em.example.com")),
            first.replace(">1</report_id>", ">cut</report_id>").replace("</feedback>", ""));
    Usage.DomainUsage domain = usage.domains().get(0);
    assertThat(List.of(usage.reports(), usage.duplicates(), usage.skipped().size()))
        .containsExactly(3, 1, 1);
    assertThat(usage.messages()).isEqualTo(115);
    assertThat(senders(usage))
        .containsExactly(
            "a.example 16 used",
            "b.example 5 used",
            "bounce.example 0 own-bounce-domain",
            "idle.example 0 not-seen");
    assertThat(domain.senders().get(0).lastSeen()).isEqualTo("2026-01-03T23:59:59Z");
    assertThat(domain.senders().get(3).saves()).isEqualTo(new Usage.Saving(3, 2, 50, 1, 2));
    assertThat(domain.overlaps())
        .containsExactly(new Usage.Overlap(List.of("a.example", "b.example"), 5));
    assertThat(domain.ownRecord()).isEqualTo(4);
    assertThat(domain.unauthorised())
        .map(it -> it.address() + " " + it.messages() + " " + it.alignedDkim())
        .containsExactly("203.0.113.2 9 9", "203.0.113.1 6 0");
    assertThat(domain.days())
        .containsExactly(
            new Usage.Day("2026-01-01", 15, 0),
            new Usage.Day("2026-01-03", 5, 0),
            new Usage.Day("2026-01-04", 0, 15));
    assertThat(domain.warnings())
        .singleElement()
        .asString()
        .contains("3 days and 2 reporters", "too little");
  }

  @Test
  void nothingThatMayBeInUseIsCalledUnused() throws Exception {
    zone.spf("news.example.com", "include:example.com -all").fail("b.example", Zone.Fault.SERVFAIL);
    Usage usage =
        usage(
            report(
                "one.example",
                "1",
                0,
                row("192.0.2.1", 2, "news.example.com"),
                row("203.0.113.1", 3, D),
                row("192.0.2.33", 1, "")));
    assertThat(senders(usage))
        .containsExactly(
            "a.example 2 used",
            "b.example 0 unknown",
            "bounce.example 0 unknown",
            "idle.example 0 unknown");
    assertThat(usage.domains().get(0).behindLiveTerms()).isEqualTo(3);
    assertThat(usage.domains().get(0).unauthorised()).isEmpty();
  }

  @Test
  void anAddressThatAVendorGaveUpCountsUntilThen() throws Exception {
    History history =
        new History(
            List.of(
                new History.Edition(
                    1,
                    Instant.parse("2025-12-01T00:00:00Z"),
                    Map.of("b.example", SenderPolicy.of(AddressSet.parse("198.51.100.0/24")))),
                new History.Edition(2, Instant.parse("2026-01-05T12:00:00Z"), Map.of())),
            OptionalInt.empty());
    state =
        new DomainState(
            Map.of(),
            history,
            List.of(),
            Optional.empty(),
            Visibility.NONE,
            DomainState.Custody.UNKNOWN);
    Usage usage =
        usage(
            report("one.example", "1", 0, row("198.51.100.7", 4, D)),
            report("one.example", "2", 9, row("198.51.100.7", 1, D, "fail", "fail")));
    assertThat(senders(usage)).startsWith("b.example 4 used");
    assertThat(usage.domains().get(0).unauthorised())
        .map(Usage.Stranger::messages)
        .containsExactly(1L);
  }

  @Test
  void aMonthFromTwoReportersIsEnoughAndTheirTextStaysText() throws Exception {
    Usage usage =
        usage(
            IntStream.range(0, 28)
                .mapToObj(
                    day ->
                        report(
                            day == 0 ? "&lt;script&gt;\u009b31m" : "two.example",
                            "r" + day,
                            day,
                            row("192.0.2.1", 1, D)))
                .toArray(String[]::new));
    assertThat(usage.domains().get(0).warnings()).isEmpty();
    assertThat(UsageHtml.render(usage)).contains("&lt;script&gt;").doesNotContain("<script");
    assertThat(new UsageText(Style.PLAIN).render(usage))
        .contains("2026-01-01 to 2026-01-28")
        .matches("[ -~\n]*");
  }
}
