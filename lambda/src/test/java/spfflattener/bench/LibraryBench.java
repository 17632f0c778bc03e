package spfflattener.bench;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.james.jspf.core.DNSService;
import org.apache.james.jspf.executor.SynchronousSPFExecutor;
import org.apache.james.jspf.impl.DNSServiceXBillImpl;
import org.apache.james.jspf.impl.SPF;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Lookup;
import org.xbill.DNS.SimpleResolver;
import spfflattener.api.Spf;
import spfflattener.testing.DnsServer;

/** The library beside Apache jSPF: in this process, on one thread, from text to the header. */
final class LibraryBench {
  private static final int ROUNDS = 3;
  private static final int CHECKS = 50_000;

  /** Gives the {@code Received-SPF} header. */
  @FunctionalInterface
  private interface Library {
    String check(Traffic.Mail mail) throws Exception;
  }

  private record Round(double seconds, int questions, Map<String, Long> results) {}

  private LibraryBench() {}

  static void run() throws Exception {
    Bench.header("Workload", "Library", "Checks a second", "DNS queries", "Results");
    try (DnsServer dns = Isolated.serve(Traffic.vendors().zone(), Duration.ZERO)) {
      for (Traffic traffic : List.of(Traffic.ofRegulars(), Traffic.ofStrangers())) {
        compare(traffic, dns);
      }
    }
  }

  /** They take turns, on the same mail. The first round fills the caches and is not counted. */
  private static void compare(Traffic traffic, DnsServer dns) throws Exception {
    List<Round> ours = new ArrayList<>();
    List<Round> theirs = new ArrayList<>();
    Library jspf = jspf(dns);
    try (Spf spf = Spf.builder().nameServers(address(dns)).build()) {
      Library library =
          mail ->
              spf.check(InetAddress.getByName(mail.ip()), mail.sender(), mail.helo())
                  .receivedSpfHeader();
      for (int round = 0; round <= ROUNDS; round++) {
        List<Traffic.Mail> mails = traffic.mails().subList(round * CHECKS, (round + 1) * CHECKS);
        ours.add(time(library, mails, dns));
        theirs.add(time(jspf, mails, dns));
      }
    }
    row(traffic, "spf-flattener", ours);
    row(traffic, "jSPF", theirs);
  }

  /** At its best: the executor that uses dnsjava's cache, and no lookup of this host's name. */
  private static Library jspf(DnsServer dns) {
    Lookup.getDefaultCache(DClass.IN).clearCache();
    Lookup.setDefaultHostsFileParser(null);
    DNSService service = new DNSServiceXBillImpl(new SimpleResolver(address(dns)));
    SPF spf = new SPF(service, new SynchronousSPFExecutor(service));
    spf.setDefaultExplanation("not permitted");
    return mail -> spf.checkSPF(mail.ip(), mail.sender(), mail.helo()).getHeader();
  }

  private static InetSocketAddress address(DnsServer dns) {
    return new InetSocketAddress(InetAddress.getLoopbackAddress(), dns.port());
  }

  private static Round time(Library library, List<Traffic.Mail> mails, DnsServer dns)
      throws Exception {
    List<String> headers = new ArrayList<>(mails.size());
    dns.drainQuestions();
    long start = System.nanoTime();
    for (Traffic.Mail mail : mails) {
      headers.add(library.check(mail));
    }
    return new Round(
        (System.nanoTime() - start) / 1e9,
        dns.drainQuestions().size(),
        Traffic.tally(headers.stream().map(header -> header.split(" ", 3)[1])));
  }

  private static void row(Traffic traffic, String name, List<Round> rounds) {
    double seconds = Bench.median(rounds.stream().skip(1).map(Round::seconds).toList());
    Round last = rounds.get(ROUNDS);
    Bench.row(traffic.name(), name, Math.round(CHECKS / seconds), last.questions(), last.results());
  }
}
