package spfflattener.survey;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import spfflattener.chain.PublishedRecord;
import spfflattener.chain.Refusal;
import spfflattener.config.Sender;
import spfflattener.dns.DomainName;
import spfflattener.dns.TxtStrings;
import spfflattener.json.Json;
import spfflattener.report.Style;
import spfflattener.run.Resolution;
import spfflattener.spf.Limits;
import spfflattener.text.Printable;

/**
 * What {@code init} makes of some domains: a config, and the steps to take.
 *
 * @param offers senders that could stay live within the budget, and what that would cost
 */
public record Onboarding(List<Migration> migrations, List<String> offers) {
  private static final List<DomainName> MICROSOFT =
      Stream.of("spf.protection.outlook.com", "spf.protection.office365.us")
          .map(DomainName::of)
          .toList();

  public static Onboarding of(
      Set<DomainName> domains, Set<DomainName> keepLive, Resolution resolution) throws Refusal {
    domains.forEach(domain -> resolution.prefetch(domain, List.of()));
    List<Migration> migrations = new ArrayList<>();
    List<String> offers = new ArrayList<>();
    for (DomainName domain : domains) {
      Migrator migrator = new Migrator(domain, resolution);
      Migration migration = migrator.plan(keepLive);
      migrations.add(migration);
      for (DomainName name : MICROSOFT) {
        if (migration.senders().contains(new Sender(name.toString(), Sender.Type.TXT))) {
          offers.add(
              "Microsoft advises against flattening "
                  + name
                  + ". "
                  + offer(migrator, keepLive, name, domain));
        }
      }
    }
    for (DomainName name : keepLive) {
      if (migrations.stream().noneMatch(it -> it.anchor().toString().contains(":" + name))) {
        throw new Refusal("--keep-live " + name + ": no record of these domains names it");
      }
    }
    return new Onboarding(migrations, offers);
  }

  private static String offer(
      Migrator migrator, Set<DomainName> keepLive, DomainName name, DomainName domain) {
    Set<DomainName> more = new HashSet<>(keepLive);
    more.add(name);
    try {
      return "Kept live, "
          + domain
          + " would use "
          + migrator.plan(more).lookupsAfter()
          + " of "
          + Limits.MAX_LOOKUPS
          + " lookups: run init again with --force --keep-live "
          + name;
    } catch (Refusal e) {
      return "It cannot be kept live here: " + e.getMessage();
    }
  }

  public Json.Builder config() {
    Json.Builder domains = Json.object();
    Set<DomainName> ignored = new TreeSet<>();
    for (Migration migration : migrations) {
      Map<String, List<String>> types = new LinkedHashMap<>();
      migration
          .senders()
          .forEach(
              sender ->
                  types
                      .computeIfAbsent(sender.name(), unused -> new ArrayList<>())
                      .add(sender.type().label()));
      Json.Builder senders = Json.object();
      types.forEach(
          (name, its) ->
              senders.put(name, its.size() == 1 ? Json.of(its.get(0)) : Json.texts(its)));
      domains.put(migration.domain().toString(), senders.build());
      ignored.addAll(migration.ignored());
    }
    Json.Builder config = Json.object().put("sending domains", domains.build());
    return ignored.isEmpty() ? config : config.put("ignore", Json.texts(ignored));
  }

  public String steps(Path file, boolean mails, Style style) {
    StringBuilder out = new StringBuilder("Wrote " + file + ".\n");
    for (Migration it : migrations) {
      out.append("  ")
          .append(it.domain())
          .append(": ")
          .append(Printable.count(it.senders().size(), "sender"))
          .append(" in ")
          .append(Printable.count(it.records(), "record"));
      out.append(", lookups ")
          .append(it.lookupsBefore())
          .append(" -> ")
          .append(it.lookupsAfter())
          .append(" of ")
          .append(Limits.MAX_LOOKUPS)
          .append('\n');
      it.notes()
          .forEach(
              note -> out.append("  ").append(style.yellow(Printable.line(note))).append('\n'));
    }
    offers.forEach(
        offer -> out.append("  ").append(style.yellow(Printable.line(offer))).append('\n'));
    String run = "spf-flattener -c " + file;
    out.append("\nTake these steps in this order:\n")
        .append("1. Read the plan:      ")
        .append(run)
        .append(" --dry-run\n")
        .append("2. Publish the chain:  ")
        .append(run)
        .append(" --update-records\n")
        .append("3. Only then switch the anchor: replace the SPF record of each domain with\n");
    migrations.forEach(
        it ->
            out.append("     ")
                .append(
                    style.bold(
                        TxtStrings.zoneLine(
                            it.domain(), PublishedRecord.DEFAULT_TTL, it.anchor().toString())))
                .append('\n'));
    return out.append("4. Repeat step 2 every 15 minutes, from cron or by deploying the stack.\n\n")
        .append(
            mails
                ? ""
                : "For reports, add an \"email\" section with \"to\" and \"from\" to the config.\n")
        .append(
            "If a vendor checks the anchor for its literal include, name it with --keep-live.\n")
        .toString();
  }
}
