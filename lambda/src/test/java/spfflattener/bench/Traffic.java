package spfflattener.bench;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spfflattener.net.Address;
import spfflattener.net.Family;

/** Mail from the vendors, drawn with a fixed seed. */
record Traffic(String name, List<Mail> mails) {
  static final int CHECKS = 200_000;

  record Mail(String ip, String sender, String helo) {
    @Override
    public String toString() {
      return ip + " " + sender + " " + helo;
    }
  }

  static Fleet vendors() throws IOException {
    return Fleet.of(3, false);
  }

  static Traffic ofRegulars() throws IOException {
    return of("500 clients", 500);
  }

  static Traffic ofStrangers() throws IOException {
    return of("all new", CHECKS);
  }

  private static Traffic of(String name, int clientCount) throws IOException {
    List<String> vendors =
        vendors().senders().values().stream().flatMap(List::stream).distinct().toList();
    Random random = new Random(2);
    List<String> clients =
        random
            .ints(11 << 24, 100 << 24)
            .distinct()
            .limit(clientCount)
            .mapToObj(bits -> new Address(Family.V4, 0, bits).toString())
            .toList();
    return new Traffic(
        name,
        IntStream.range(0, CHECKS)
            .mapToObj(
                i ->
                    new Mail(
                        clients.get(i % clientCount),
                        "a@" + vendors.get(random.nextInt(vendors.size())),
                        "helo.example"))
            .toList());
  }

  /** How often each result came, so that a row shows that the programs agree. */
  static Map<String, Long> tally(Stream<String> results) {
    return results.collect(
        Collectors.groupingBy(
            it -> it.toLowerCase(Locale.ROOT), TreeMap::new, Collectors.counting()));
  }
}
