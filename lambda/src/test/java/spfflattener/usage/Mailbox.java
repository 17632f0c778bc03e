package spfflattener.usage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import spfflattener.decision.DomainState;
import spfflattener.dmarc.ReportFiles;
import spfflattener.dns.Question;
import spfflattener.testing.Configs;
import spfflattener.testing.Dmarc;
import spfflattener.testing.Zone;

/** Reports on example.com, whose senders are a.example and v.example, and what they show. */
final class Mailbox {
  static final String D = "example.com";

  /** An address of v.example. */
  static final String V = "192.0.2.33";

  final Zone zone =
      new Zone()
          .spf(D, "include:spf0.example.com -all")
          .spf("spf0.example.com", "ip4:192.0.2.0/28 ip4:192.0.2.32/28 -all")
          .spf("a.example", "ip4:192.0.2.0/28")
          .spf("v.example", "ip4:192.0.2.32/28");
  final List<Question> asked = new ArrayList<>();
  DateRange range = DateRange.ALL;
  String settings = "";
  boolean names;
  String domains = "'example.com': {'a.example': 'txt', 'v.example': 'txt'}";

  private final List<String> reports = new ArrayList<>();
  private final Path folder;

  Mailbox(Path folder) {
    this.folder = folder;
  }

  Mailbox add(String report) {
    reports.add(report);
    return this;
  }

  /** A report of its own on the first day. */
  Mailbox addRows(String... rows) {
    return add(Dmarc.report("one.example", "rows" + reports.size(), 0, rows));
  }

  /** Just enough evidence, in which only a.example sends. */
  Mailbox addMonth() {
    IntStream.range(0, 28)
        .forEach(
            day -> add(Dmarc.report("r" + day % 2, "same id", day, Dmarc.row("192.0.2.1", 1, D))));
    return this;
  }

  Usage usage() throws Exception {
    Evidence evidence =
        new Evidence(
            Configs.config("{'sending domains': {" + domains + "}" + settings + "}"),
            new Inquiry(Set.of(), range, names),
            unused -> DomainState.NONE,
            question -> {
              synchronized (asked) {
                asked.add(question);
              }
              return zone.ask(question);
            },
            Instant.parse("2026-06-01T00:00:00Z"));
    new ReportFiles(() -> null, evidence, unused -> {}).read(write().toString());
    return evidence.usage();
  }

  private Path write() throws IOException {
    for (int i = 0; i < reports.size(); i++) {
      Files.writeString(folder.resolve("report%04d".formatted(i)), reports.get(i));
    }
    return folder;
  }

  Usage.DomainUsage domain() throws Exception {
    return usage().domains().stream().filter(it -> it.domain().equals(D)).findAny().orElseThrow();
  }

  Usage.SenderUsage vendor() throws Exception {
    return domain().senders().stream()
        .filter(it -> it.sender().startsWith("v.example"))
        .findAny()
        .orElseThrow();
  }
}
