package spfflattener.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import spfflattener.testing.Checkout;
import spfflattener.testing.DnsServer;
import spfflattener.testing.Spf;

/** The first update of a large fleet against a quiet one, into a zone fragment. */
final class UpdateBench {
  private UpdateBench() {}

  static void run() throws Exception {
    Bench.header(
        "Vendors", "First seconds", "Peak MB", "Quiet seconds", "Peak MB", "Quiet against first");
    for (boolean own : List.of(false, true)) {
      Fleet fleet = Fleet.of(10_000, own);
      Path folder = Bench.folder();
      try (DnsServer dns = new DnsServer(fleet.zone(), Bench.DNS_DELAY)) {
        Files.writeString(
            folder.resolve("spfs.json"),
            fleet.config(dns.address()).replaceFirst("\\{", "{\"provider\": \"file:chain.zone\","));
        Bench.Measured first =
            update(
                folder,
                1,
                () -> {
                  for (String file :
                      List.of("spf_sums.json", "spf_sums.state.json", "chain.zone")) {
                    Files.deleteIfExists(folder.resolve(file));
                  }
                  return dns.drainQuestions();
                });
        Checkout.json(folder.resolve("spf_sums.json"))
            .properties()
            .forEach(
                it ->
                    Spf.publish(
                        fleet.zone(), it.getKey(), Checkout.texts(it.getValue().get("records"))));
        Bench.Measured quiet = update(folder, 3, dns::drainQuestions);
        assertThat(Set.copyOf(quiet.exit().json().findValuesAsText("status")))
            .containsExactly("unchanged");
        Bench.row(
            own ? "own too" : "shared",
            first.seconds(),
            first.peakMegabytes(),
            quiet.seconds(),
            quiet.peakMegabytes(),
            quiet.seconds() / first.seconds());
      }
    }
  }

  private static Bench.Measured update(Path folder, int runs, Callable<?> before) throws Exception {
    Bench.Measured measured =
        Bench.measure(
            Bench.launcher(folder).env("SPF_FLATTENER_OPTS", "-Xmx512m"),
            folder,
            runs,
            before,
            "-u",
            "--no-email",
            "--json");
    assertThat(measured.exit().status()).as(measured.exit().err()).isZero();
    return measured;
  }
}
