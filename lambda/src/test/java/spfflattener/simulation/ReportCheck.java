package spfflattener.simulation;

import static spfflattener.simulation.Violation.require;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Instant;
import java.util.BitSet;
import java.util.function.Supplier;

/** What a domain's JSON says of its pin, holds, records and anchor must be true. */
final class ReportCheck {
  private final Internet dns;
  private final Dossiers domains;
  private final Supplier<Instant> clock;
  private final Tally tally;

  ReportCheck(Internet dns, Dossiers domains, Supplier<Instant> clock, Tally tally) {
    this.dns = dns;
    this.domains = domains;
    this.clock = clock;
    this.tally = tally;
  }

  void check(Dossier domain, JsonNode report) {
    require(
        report.get("pinned").isNull() == (domain.pinned == null),
        "the report is wrong about the pin of %s",
        domain.name);
    // The JSON gives an error no kind, and in DNS this refusal looks like any other.
    require(
        !report.get("errors").toString().contains("verification failed"),
        "%s",
        report.get("errors"));
    Instant latest = clock.get().plus(domains.holdTime()).plusSeconds(1);
    for (JsonNode hold : report.get("holds")) {
      Instant end = hold.has("until") ? Instant.parse(hold.get("until").asText()) : clock.get();
      require(
          domains.wrongClock || (end.isBefore(latest) && end.plusSeconds(900).isAfter(clock.get())),
          "a hold of %s ends at %s",
          domain.name,
          end);
    }
    if (report.get("anchorReady").asBoolean() && !domain.disturbed) {
      checkAdvice(domain, dns.parse(report.get("anchor").asText()));
    }
  }

  private void checkAdvice(Dossier domain, Internet.Spf anchor) {
    for (Receiver receiver : Receiver.ALL) {
      BitSet lost =
          Bits.minus(
              receiver.check(dns.spf(domain.name), dns).passed(),
              receiver.check(anchor, dns).passed());
      lost.and(receiver.clients());
      require(lost.isEmpty(), "the advice for %s loses %s", domain.name, Bits.terms(lost));
    }
    for (Internet.Term term : dns.spf(domain.name).terms()) {
      String text = term.kind() + ":" + term.name();
      require(
          !term.kind().equals("include")
              || anchor.text().contains(text)
              || domain.owns(term.name())
              || !dns.tree(text).unknown
              || domain.senders.values().stream().anyMatch(it -> it.terms.equals(text)),
          "the advice for %s drops the unknown %s",
          domain.name,
          text);
    }
    tally.count("pieces of advice");
  }

  /** For a run that published. */
  void checkRecords(Dossier domain, JsonNode report) {
    String first = report.at("/records/0/name").asText();
    require(
        report
            .get("records")
            .valueStream()
            .map(it -> it.get("text").asText())
            .toList()
            .equals(dns.chain(first)),
        "the report of %s has other records than DNS",
        domain.name);
  }
}
