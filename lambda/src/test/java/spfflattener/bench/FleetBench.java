package spfflattener.bench;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import spfflattener.testing.AwsProxy;
import spfflattener.testing.Checkout;
import spfflattener.testing.DnsServer;
import spfflattener.testing.Moto;
import spfflattener.testing.Peers;
import spfflattener.testing.Program;

/** Advisory first runs of whole fleets. */
final class FleetBench {
  private FleetBench() {}

  private static void header() {
    Bench.header(
        "Vendors",
        "Domains",
        "Tool",
        "Seconds",
        "Peak MB",
        "DNS queries",
        "Distinct",
        "AWS calls",
        "Chains",
        "Records",
        "Least",
        "Over ten",
        "Wrong");
  }

  private static void row(
      boolean own,
      Fleet fleet,
      String tool,
      Bench.Measured measured,
      DnsServer dns,
      int awsCalls,
      Audit audit) {
    List<String> questions = dns.drainQuestions();
    Bench.row(
        own ? "own too" : "shared",
        fleet.senders().size(),
        tool,
        measured.seconds(),
        measured.peakMegabytes(),
        questions.size(),
        Set.copyOf(questions).size(),
        awsCalls,
        audit.chains(),
        audit.records(),
        audit.least(),
        audit.overLimit(),
        audit.wrong());
  }

  private static Callable<?> afresh(Path folder, DnsServer dns, AwsProxy aws) {
    return () -> {
      Files.deleteIfExists(folder.resolve("spf_sums.json"));
      Files.deleteIfExists(folder.resolve("spf_sums.state.json"));
      aws.drain();
      return dns.drainQuestions();
    };
  }

  static void ours() throws Exception {
    header();
    for (boolean own : List.of(false, true)) {
      for (int domains : List.of(1, 1000, 10_000)) {
        ours(own, Fleet.of(domains, own), false);
      }
    }
    ours(false, Fleet.of(1, false), true);
    ours(false, Fleet.of(1000, false), true);
  }

  private static void ours(boolean own, Fleet fleet, boolean plainJar) throws Exception {
    Path folder = Bench.folder();
    try (DnsServer dns = new DnsServer(fleet.zone(), Bench.DNS_DELAY);
        AwsProxy aws = new AwsProxy("http://127.0.0.1:1")) {
      Files.writeString(folder.resolve("spfs.json"), fleet.config(dns.address()));
      Program program =
          (plainJar
                  ? new Program(folder)
                      .command(
                          System.getProperty("java.home") + "/bin/java",
                          "-jar",
                          Checkout.JAR.toString())
                  : Bench.launcher(folder))
              .env("SPF_FLATTENER_OPTS", "-Xmx512m")
              .env("AWS_ENDPOINT_URL", aws.url());
      Bench.Measured measured =
          Bench.measure(
              program,
              folder,
              fleet.senders().size() > 1000 ? 1 : 9,
              afresh(folder, dns, aws),
              "--no-email");
      measured.exit().expect(0);
      row(
          own,
          fleet,
          plainJar ? "java -jar" : "spf-flattener",
          measured,
          dns,
          aws.drain().size(),
          Audit.of(fleet, folder.resolve("spf_sums.json"), "spf", 0));
    }
  }

  static void peers(List<Integer> sizes) throws Exception {
    try (Moto moto = new Moto();
        AwsProxy aws = new AwsProxy(moto.url)) {
      String zone = moto.zone("example.com");
      header();
      for (int domains : sizes) {
        for (boolean own : List.of(false, true)) {
          Fleet fleet = Fleet.of(domains, own);
          Path folder = Bench.folder();
          Files.writeString(folder.resolve("spfs.json"), fleet.config("127.0.0.1"));
          Files.writeString(folder.resolve("spf53.yaml"), fleet.spf53Config(zone));
          ours(own, fleet, false);
          int runs = domains == 1 ? 9 : 1;
          try (DnsServer dns = new DnsServer(fleet.zone(), Bench.DNS_DELAY)) {
            Bench.Measured old =
                Bench.measure(
                    Peers.r53spflat(folder, dns).env("AWS_ENDPOINT_URL", aws.url()),
                    folder,
                    runs,
                    afresh(folder, dns, aws),
                    "--no-email");
            row(
                own,
                fleet,
                "r53spflat",
                old,
                dns,
                aws.drain().size(),
                Audit.of(fleet, folder.resolve("spf_sums.json"), "spf", 0));
            Bench.Measured other =
                Bench.measure(
                    Peers.spf53(folder, dns).env("AWS_ENDPOINT_URL", aws.url()),
                    folder,
                    runs,
                    afresh(folder, dns, aws),
                    "plan",
                    "-c",
                    "spf53.yaml");
            row(
                own,
                fleet,
                "spf53",
                other,
                dns,
                aws.drain().size(),
                Audit.of(fleet, folder.resolve("records.json"), "_spf53-", 1));
          }
        }
      }
    }
  }
}
