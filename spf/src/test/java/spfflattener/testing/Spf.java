package spfflattener.testing;

import static java.util.stream.Collectors.joining;

import java.time.Clock;
import java.util.List;
import java.util.stream.IntStream;
import spfflattener.dns.Dns;
import spfflattener.net.Address;
import spfflattener.net.Family;
import spfflattener.spf.Checker;
import spfflattener.spf.Limits;
import spfflattener.spf.Published;
import spfflattener.spf.Query;
import spfflattener.spf.RecordSource;
import spfflattener.spf.Result;
import spfflattener.spf.SpfRecord;

/** Short ways to make and check SPF values. */
public final class Spf {
  private Spf() {}

  public static Address ip(String text) {
    return Address.parse(text).orElseThrow();
  }

  public static SpfRecord record(String terms) {
    return ((Published.Present) Published.parse("v=spf1 " + terms)).record();
  }

  /** Terms for single addresses that cannot merge, from the given one of 198.18.0.0/15 on. */
  public static String scattered(int from, int count) {
    return IntStream.range(from, from + count)
        .mapToObj(i -> "ip4:" + new Address(Family.V4, 0, 0xc6120000L + 2L * i))
        .collect(joining(" "));
  }

  /** The same with addresses of full length, which fill records as real vendors do. */
  public static String spacious(int from, int count) {
    return IntStream.range(from, from + count)
        .mapToObj(i -> "ip4:198.118." + (100 + i / 70) + "." + (100 + 2 * (i % 70)))
        .collect(joining(" "));
  }

  public static List<String> addresses(String terms) {
    return List.of(terms.replace("ip4:", "").split(" ", -1));
  }

  /** What a receiver with the RFC's limits says to mail from the domain. */
  public static Result receive(Dns dns, String domain, String ip) {
    return new Checker(dns, RecordSource.of(dns), Limits.RFC, Clock.systemUTC())
        .check(Query.of(ip(ip), domain, "helo.example", "test"))
        .result();
  }

  /** Puts a chain into the zone, under an anchor that includes it. */
  public static Zone publish(Zone zone, String domain, List<String> records) {
    for (int i = 0; i < records.size(); i++) {
      zone.set("spf" + i + "." + domain, "TXT", records.get(i));
    }
    return zone.spf(domain, "include:spf0." + domain + " -all");
  }
}
