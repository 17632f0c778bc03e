package spfflattener.bench;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spfflattener.dns.DomainName;
import spfflattener.flatten.LookupCounter;
import spfflattener.net.Network;
import spfflattener.net.Range;
import spfflattener.spf.Checker;
import spfflattener.spf.Limits;
import spfflattener.spf.Published;
import spfflattener.spf.Query;
import spfflattener.spf.RecordSource;
import spfflattener.spf.SpfRecord;
import spfflattener.testing.Checkout;
import spfflattener.testing.Spf;

/**
 * Judges any tool's chains as a receiver would, against the unflattened vendors, on the edges of
 * every network that either names.
 *
 * @param least the fewest records that the chains' own terms would fit
 * @param overLimit chains that need more than ten lookups
 * @param wrong chains that give some address another verdict, the limit aside
 */
record Audit(int chains, long records, long least, long overLimit, long wrong) {
  private static final Pattern NETWORK = Pattern.compile("ip[46]:([0-9a-f:./]+)");

  /**
   * The file has the shape of the sums. A chain's names are the prefix, a number and the domain.
   */
  static Audit of(Fleet fleet, Path file, String prefix, int firstNumber) throws IOException {
    RecordSource vendors = RecordSource.of(fleet.zone()).remembered();
    return Checkout.json(file).propertyStream().toList().parallelStream()
        .map(
            it ->
                one(
                    fleet,
                    vendors,
                    it.getKey(),
                    Checkout.texts(it.getValue().get("records")),
                    index -> prefix + (index + firstNumber) + "." + it.getKey()))
        .reduce(
            new Audit(0, 0, 0, 0, 0),
            (a, b) ->
                new Audit(
                    a.chains + b.chains,
                    a.records + b.records,
                    a.least + b.least,
                    a.overLimit + b.overLimit,
                    a.wrong + b.wrong));
  }

  private static Audit one(
      Fleet fleet,
      RecordSource vendors,
      String domain,
      List<String> texts,
      IntFunction<String> name) {
    Map<DomainName, Published> chain = new HashMap<>();
    IntStream.range(0, texts.size())
        .forEach(i -> chain.put(DomainName.of(name.apply(i)), Published.parse(texts.get(i))));
    StringBuilder seen = new StringBuilder(String.join(" ", texts));
    RecordSource records = it -> chain.containsKey(it) ? chain.get(it) : vendors.find(it);
    DomainName own = DomainName.of(domain);
    SpfRecord anchor = Spf.record("include:" + name.apply(0));
    SpfRecord plain =
        Spf.record(
            fleet.senders().get(domain).stream().map(it -> "include:" + it).collect(joining(" ")));
    RecordSource noting =
        it -> {
          seen.append(' ').append(vendors.find(it).describe(it));
          return vendors.find(it);
        };
    var unused = new LookupCounter(fleet.zone(), noting, it -> false).count(plain, own);
    Checker checker = new Checker(fleet.zone(), records, Limits.NONE, Clock.systemUTC());
    boolean wrong =
        Stream.concat(
                NETWORK
                    .matcher(seen)
                    .results()
                    .map(it -> it.group(1))
                    .distinct()
                    .flatMap(it -> Network.parse(it).stream())
                    .flatMap(it -> new Range(it.first(), it.last()).edges().stream()),
                Stream.of(Spf.ip(Fleet.DYNAMIC_ADDRESS)))
            .map(ip -> Query.of(ip, domain, "helo.example", "bench"))
            .anyMatch(
                query -> checker.passes(query, own, anchor) != checker.passes(query, own, plain));
    int lookups =
        new LookupCounter(fleet.zone(), records, it -> false).count(anchor, own).cost().lookups();
    return new Audit(1, texts.size(), least(texts, name), lookups > 10 ? 1 : 0, wrong ? 1 : 0);
  }

  /** At 450 bytes a record, or at the size of the chain's largest if that is more. */
  private static int least(List<String> texts, IntFunction<String> name) {
    int size =
        Math.max(
            450,
            IntStream.range(0, texts.size())
                .map(i -> name.apply(i).length() + texts.get(i).length())
                .max()
                .orElse(0));
    int link = " include:".length() + name.apply(0).length();
    int overhead = name.apply(0).length() + "v=spf1 -all".length();
    int terms =
        texts.stream().mapToInt(text -> text.length() - "v=spf1 -all".length()).sum()
            - (texts.size() - 1) * link;
    return Math.max(1, (int) Math.ceil((terms - link) / (double) (size - overhead - link)));
  }
}
