package spfflattener.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static spfflattener.simulation.Violation.require;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import spfflattener.chain.PublishedRecord;
import spfflattener.decision.Mode;
import spfflattener.dns.DomainName;
import spfflattener.json.Documents;
import spfflattener.report.HistoryReport;
import spfflattener.report.RunJson;
import spfflattener.report.RunReport;
import spfflattener.run.Request;
import spfflattener.testing.Checkout;
import spfflattener.testing.World;
import spfflattener.text.Printable;
import spfflattener.trust.Approval;

/** Runs the program as its owner would, and shows the judge what went in and what came out. */
final class Operator {
  private final World world;
  private final Judge judge;
  private final List<Customer> customers;
  private final List<String> log;

  Operator(World world, Judge judge, List<Customer> customers, List<String> log) {
    this.world = world;
    this.judge = judge;
    this.customers = customers;
    this.log = log;
  }

  private static JsonNode json(Object document) {
    return Checkout.json(new String(Documents.compact(document), UTF_8));
  }

  /** What {@code rollback DOMAIN --json} prints. */
  JsonNode history(String name) {
    return json(HistoryReport.of(DomainName.of(name), world.state(DomainName.of(name))).json());
  }

  private String pinnedPolicy(String name) {
    JsonNode listing = history(name);
    return listing
        .get("history")
        .valueStream()
        .filter(it -> it.get("number").equals(listing.get("pinned")))
        .map(
            it ->
                Checkout.texts(it.get("policy")).stream()
                    .map(word -> word.matches("[0-9].*") ? "ip4:" + word : word)
                    .collect(joining(" ")))
        .findFirst()
        .orElse(null);
  }

  /** Each domain's JSON; none if the run was killed or aborted. */
  Map<String, JsonNode> run(Request request, JsonNode config) {
    log.add(
        world.clock.instant()
            + " "
            + request.mode()
            + " "
            + request.command()
            + " "
            + request.only());
    Set<String> names = new LinkedHashSet<>();
    customers.stream()
        .filter(
            it ->
                it.configured
                    && (request.only().isEmpty()
                        || request.only().contains(DomainName.of(it.name))))
        .forEach(it -> names.add(it.name));
    boolean stores = request.mode() != Mode.DRY_RUN;
    boolean publishes = stores && request.mode() != Mode.ADVISORY;
    Map<DomainName, PublishedRecord> records = Map.copyOf(world.records);
    Map<String, byte[]> files = Map.copyOf(world.files);
    Approval approval = request.command().approval();
    if (stores) {
      judge.served(world.delegated);
      judge.starting(config, names, approval.all(), approval.ids());
    }
    Map<String, JsonNode> reports = new LinkedHashMap<>();
    try {
      RunReport run = world.run(request);
      for (JsonNode domain :
          run.aborted() ? List.<JsonNode>of() : json(RunJson.full(run)).get("domains")) {
        reports.put(domain.get("domain").asText(), domain);
        log.add(summary(domain));
      }
    } catch (World.Killed killed) {
      log.add("  killed");
    }
    require(world.traces.isEmpty(), "an internal error: %s", world.traces);
    require(publishes || records.equals(world.records), "a run that must not touch DNS did");
    require(stores || files.equals(world.files), "a dry run stored something");
    if (stores) {
      everPinned |= request.command().movesPin();
      judge.finished(reports, names, publishes, name -> everPinned ? pinnedPolicy(name) : null);
    }
    judge.shown(reports);
    for (Customer it : customers) {
      JsonNode report = reports.get(it.name);
      if (report != null) {
        it.advice = report.get("anchorReady").asBoolean() ? report.get("anchor").asText() : null;
        it.everPublished |= publishes && !report.get("records").isEmpty();
        it.holdIds.clear();
        report.get("holds").forEach(hold -> it.holdIds.add(hold.get("id").asText()));
      }
    }
    return reports;
  }

  private boolean everPinned;

  private static String summary(JsonNode domain) {
    return "  "
        + domain.get("domain").asText()
        + " "
        + domain.get("action").asText()
        + " "
        + domain.get("records").size()
        + " records "
        + domain.at("/lookups/after").asText()
        + " lookups "
        + domain.get("live").findValuesAsText("term")
        + Stream.of("errors", "holds")
            .flatMap(it -> domain.get(it).valueStream())
            .map(
                it ->
                    "\n      ! "
                        + it.get("sender").asText()
                        + ": "
                        + Printable.ascii(it.get("message").asText(), 170))
            .collect(joining())
        + domain
            .get("warnings")
            .valueStream()
            .map(it -> "\n      " + Printable.ascii(it.asText(), 90))
            .collect(joining());
  }
}
