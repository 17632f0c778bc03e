package spfflattener.report;

import static java.util.stream.Collectors.joining;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spfflattener.dns.DomainName;
import spfflattener.flatten.Policy;
import spfflattener.json.Json;
import spfflattener.text.Printable;

/** A domain's earlier policies, newest first, for choosing one to roll back to. */
public record HistoryReport(DomainName domain, List<Item> items, OptionalInt pinned) {
  public record Item(int number, Instant at, Policy policy) {}

  /** To the second, in UTC. */
  public static String time(Instant instant) {
    return instant.truncatedTo(ChronoUnit.SECONDS).toString();
  }

  private boolean isCurrent(int position) {
    return pinned.isPresent() ? items.get(position).number() == pinned.getAsInt() : position == 0;
  }

  /** What an item added to the one before it, or took from it. */
  private List<String> difference(int position, boolean added) {
    Policy own = items.get(position).policy();
    Policy earlier = position + 1 < items.size() ? items.get(position + 1).policy() : own;
    return Plan.words(added ? own.minus(earlier) : earlier.minus(own));
  }

  public String text() {
    if (items.isEmpty()) {
      return domain + " has no history yet.\n";
    }
    StringBuilder text = new StringBuilder("History of " + domain + ", newest first:\n");
    for (int i = 0; i < items.size(); i++) {
      Item item = items.get(i);
      List<String> changes =
          Stream.concat(
                  difference(i, true).stream().map(it -> "+" + it),
                  difference(i, false).stream().map(it -> "-" + it))
              .toList();
      String shown =
          changes.stream().limit(4).collect(joining(" "))
              + (changes.size() > 4 ? " and " + (changes.size() - 4) + " more" : "");
      String mark = !isCurrent(i) ? "" : pinned.isPresent() ? " (pinned)" : " (current)";
      text.append(
              String.format(
                      Locale.ROOT,
                      "%4d  %s  %s%s  %s",
                      item.number(),
                      time(item.at()),
                      Printable.count(item.policy().addresses().networks().size(), "network"),
                      mark,
                      shown)
                  .stripTrailing())
          .append('\n');
    }
    return text.append("To restore and pin one: spf-flattener rollback ")
        .append(domain)
        .append(" --to NUMBER\n")
        .toString();
  }

  public Json json() {
    return Json.object()
        .put("domain", domain.toString())
        .put("pinned", pinned.isPresent() ? Json.of(pinned.getAsInt()) : Json.nothing())
        .put(
            "history",
            Json.list(
                IntStream.range(0, items.size()).boxed().toList(),
                i ->
                    Json.object()
                        .put("number", items.get(i).number())
                        .put("at", time(items.get(i).at()))
                        .put("current", isCurrent(i))
                        .put("policy", Json.texts(Plan.words(items.get(i).policy())))
                        .put("added", Json.texts(difference(i, true)))
                        .put("removed", Json.texts(difference(i, false)))
                        .build()))
        .build();
  }
}
