package spfflattener.report;

import static java.util.stream.Collectors.joining;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spfflattener.dns.DomainName;
import spfflattener.flatten.Policy;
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

  /** The listing for scripts. */
  public record HistoryJson(String domain, @Nullable Integer pinned, List<PolicyJson> history) {}

  record PolicyJson(
      int number,
      String at,
      boolean current,
      List<String> policy,
      List<String> added,
      List<String> removed) {}

  public HistoryJson json() {
    return new HistoryJson(
        domain.toString(),
        pinned.isPresent() ? pinned.getAsInt() : null,
        IntStream.range(0, items.size())
            .mapToObj(
                i ->
                    new PolicyJson(
                        items.get(i).number(),
                        time(items.get(i).at()),
                        isCurrent(i),
                        Plan.words(items.get(i).policy()),
                        difference(i, true),
                        difference(i, false)))
            .toList());
  }
}
