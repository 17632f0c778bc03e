package spfflattener.bench;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import spfflattener.dns.TxtStrings;
import spfflattener.handler.FunctionSettings;
import spfflattener.testing.AwsProxy;
import spfflattener.testing.Checkout;
import spfflattener.testing.DnsServer;
import spfflattener.testing.LambdaRuntime;
import spfflattener.testing.Moto;
import spfflattener.testing.Program;

/** Update runs against moto. */
final class AwsBench {
  private static final String HANDLER = "spfflattener.handler.Handler::handleRequest";

  private AwsBench() {}

  private static String tally(List<AwsProxy.Call> calls) {
    return calls.stream()
        .collect(Collectors.groupingBy(AwsProxy.Call::action, TreeMap::new, Collectors.counting()))
        .entrySet()
        .stream()
        .map(it -> it.getValue() + " " + it.getKey())
        .collect(joining(", "));
  }

  /** Puts a fleet's chains into a new zone, and leaves the sums and state of a quiet fleet. */
  private static void publish(Fleet fleet, DnsServer dns, Moto moto, Path folder, int otherRecords)
      throws Exception {
    moto.reset();
    String zone = moto.zone("example.com");
    Files.writeString(folder.resolve("spfs.json"), fleet.config(dns.address()));
    Bench.launcher(folder).run("--no-email").expect(0);
    List<software.amazon.awssdk.services.route53.model.Change> changes = new ArrayList<>();
    for (Map.Entry<String, JsonNode> domain :
        Checkout.json(folder.resolve("spf_sums.json")).properties()) {
      List<String> texts = Checkout.texts(domain.getValue().get("records"));
      IntStream.range(0, texts.size())
          .forEach(
              i ->
                  changes.add(
                      Moto.upsert(
                          "spf" + i + "." + domain.getKey(),
                          "TXT",
                          300,
                          TxtStrings.ROUTE53.quote(texts.get(i)))));
    }
    IntStream.range(0, otherRecords)
        .forEach(
            i ->
                changes.add(
                    Moto.upsert(
                        (i % 2 == 0 ? "a" : "www") + i + ".example.com", "A", 300, "192.0.2.1")));
    int batch = 30;
    for (int from = 0; from < changes.size(); from += batch) {
      moto.change(zone, changes.subList(from, Math.min(changes.size(), from + batch)));
    }
    Bench.launcher(folder).env("AWS_ENDPOINT_URL", moto.url).run("-u", "--no-email").expect(0);
  }

  static void quietRun() throws Exception {
    try (Moto moto = new Moto();
        AwsProxy aws = new AwsProxy(moto.url)) {
      Bench.header("Domains in the zone", "Other records", "Outcome", "AWS calls");
      for (int domains : List.of(1, 100)) {
        Fleet fleet = Fleet.of(domains, false);
        Path folder = Bench.folder();
        try (DnsServer dns = new DnsServer(fleet.zone(), Bench.DNS_DELAY)) {
          publish(fleet, dns, moto, folder, 10_000);
          JsonNode run =
              Bench.launcher(folder)
                  .env("AWS_ENDPOINT_URL", aws.url())
                  .run("-u", "--json")
                  .expect(0)
                  .json();
          Bench.row(
              domains,
              10_000,
              Set.copyOf(run.findValuesAsText("status")) + ", " + run.get("mailsSent") + " mails",
              tally(aws.drain()));
        }
      }
    }
  }

  static void coldStart() throws Exception {
    try (Moto moto = new Moto();
        AwsProxy aws = new AwsProxy(moto.url)) {
      Bench.header("Domains", "Handler", "Seconds", "CPU seconds", "Peak MB", "AWS calls");
      for (int domains : List.of(1, 100)) {
        Fleet fleet = Fleet.of(domains, false);
        Path folder = Bench.folder();
        try (DnsServer dns = new DnsServer(fleet.zone(), Bench.DNS_DELAY)) {
          publish(fleet, dns, moto, folder, 0);
          for (String file : List.of("spfs.json", "spf_sums.json", "spf_sums.state.json")) {
            moto.putObject(
                "bucket", file.replace("spf_", ""), Files.readString(folder.resolve(file)));
          }
          for (String handler :
              domains == 1
                  ? List.of(BareHandler.class.getName() + "::handleRequest", HANDLER)
                  : List.of(HANDLER)) {
            start(handler, domains, folder, aws);
          }
        }
      }
    }
  }

  private static void start(String handler, int domains, Path folder, AwsProxy aws)
      throws Exception {
    List<Double> seconds = new ArrayList<>();
    List<Double> cpu = new ArrayList<>();
    long peak = 0;
    for (int run = 0; run < (domains == 1 ? 9 : 1); run++) {
      aws.drain();
      Program environment = new Program(folder).env("AWS_ENDPOINT_URL", aws.url());
      new FunctionSettings(
              "s3://bucket/spfs.json", "s3://bucket/sums.json", true, List.of(), Optional.empty())
          .toEnvironment()
          .forEach(environment::env);
      long start = System.nanoTime();
      try (LambdaRuntime lambda =
          new LambdaRuntime(
              environment,
              Checkout.JAR
                  + File.pathSeparator
                  + Checkout.ROOT.resolve("lambda/target/test-classes"),
              handler,
              "-Xmx400m")) {
        JsonNode answer = lambda.invoke("{}").body();
        seconds.add((System.nanoTime() - start) / 1e9);
        assertThat(answer.path("ok").asBoolean()).as("%s", answer).isTrue();
        cpu.add(
            ProcessHandle.of(lambda.pid())
                    .orElseThrow()
                    .info()
                    .totalCpuDuration()
                    .orElseThrow()
                    .toMillis()
                / 1e3);
        peak =
            Long.parseLong(
                    Files.readString(Path.of("/proc/" + lambda.pid() + "/status"))
                        .replaceFirst("(?s).*VmHWM:\\s*([0-9]+).*", "$1"))
                / 1024;
      }
    }
    Bench.row(
        domains,
        handler.equals(HANDLER) ? "spf-flattener" : "bare",
        Bench.median(seconds),
        Bench.median(cpu),
        peak,
        tally(aws.drain()));
  }
}
