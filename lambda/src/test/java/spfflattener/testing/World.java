package spfflattener.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainRecord;
import spfflattener.chain.PublishedRecord;
import spfflattener.chain.RecordWrite;
import spfflattener.config.Config;
import spfflattener.config.ConfigException;
import spfflattener.dns.Answer;
import spfflattener.dns.Dns;
import spfflattener.dns.DomainName;
import spfflattener.net.AddressSet;
import spfflattener.provider.Provider;
import spfflattener.report.Action;
import spfflattener.report.DomainReport;
import spfflattener.report.Mode;
import spfflattener.report.RunReport;
import spfflattener.report.mail.Letter;
import spfflattener.run.Pipeline;
import spfflattener.run.Request;
import spfflattener.run.Services;
import spfflattener.spf.Result;
import spfflattener.storage.Blob;
import spfflattener.time.Timing;

/** A whole run's surroundings in memory, with a clock to move and a way to break any call. */
public final class World {
  /** Stands for the death of the process: nothing catches it. */
  public static final class Killed extends Error {
    private static final long serialVersionUID = 1;
  }

  /** Told of each outside call, before and after it takes effect. */
  @FunctionalInterface
  public interface Hook {
    void at(String call, boolean after) throws IOException;
  }

  public static final String DOMAIN = "example.com";

  public final Zone zone;
  public final TestClock clock = new TestClock();
  public final Map<DomainName, PublishedRecord> records = new ConcurrentHashMap<>();
  public final Map<String, byte[]> files = new ConcurrentHashMap<>();
  public final List<Letter> mails = new ArrayList<>();
  public final List<String> calls = new ArrayList<>();
  public Hook hook = (call, after) -> {};
  public Supplier<Duration> syncDelay = () -> Duration.ZERO;

  /** Told of each write, with the time by which it is everywhere. */
  public BiConsumer<List<RecordWrite>, Instant> observer = (writes, inSync) -> {};

  public Instant deadline = Instant.MAX;
  private Config config;

  public World() {
    this(new Zone());
  }

  public World(Zone zone) {
    this.zone = zone.spf(DOMAIN, "include:spf0." + DOMAIN + " -all");
  }

  /** Configures example.com with these senders, and any further settings. */
  public World senders(String senders, String... settings) {
    return domains("'" + DOMAIN + "': {" + senders + "}", settings);
  }

  public World domains(String domains, String... settings) {
    try {
      config =
          Spf.config(
              "{'sending domains': {"
                  + domains
                  + "}, 'email': {'to': 'dns@example.com', 'from': 'spf@example.com'}, "
                  + String.join(", ", settings)
                  + "}");
      return this;
    } catch (ConfigException e) {
      throw new AssertionError(e);
    }
  }

  public RunReport run(Request request) {
    Timing timing = new Timing(clock, clock::advance, deadline);
    try {
      return new Pipeline(
              config,
              request,
              new Services(
                  zone,
                  blob("sums"),
                  blob("state"),
                  () -> this::read,
                  () -> this::send,
                  timing,
                  unused -> {}))
          .run();
    } catch (ConfigException e) {
      throw new IllegalArgumentException(e);
    }
  }

  public RunReport run(Mode mode) {
    return run(new Request(mode, false, true, Set.of(), Optional.empty()));
  }

  public DomainReport update() {
    return run(Mode.UPDATE).domains().get(0);
  }

  public DomainReport approve(Mode mode) {
    return run(new Request(mode, true, true, Set.of(), Optional.empty())).domains().get(0);
  }

  /** Runs every quarter of an hour until nothing is pending. */
  public DomainReport settle() {
    for (int runs = 0; runs < 8; runs++) {
      clock.advance(Duration.ofMinutes(15));
      DomainReport report = update();
      if (report.action() == Action.UNCHANGED && !report.plan().orElseThrow().pending()) {
        return report;
      }
    }
    throw new AssertionError("the chain does not settle: " + update());
  }

  public void put(int index, String text) {
    records.put(name(index), PublishedRecord.of(text, 300));
  }

  public static DomainName name(int index) {
    return DomainName.of("spf" + index + "." + DOMAIN);
  }

  /** The texts from spf0 on, up to the first gap. */
  public List<String> chain() {
    return IntStream.range(0, 20)
        .mapToObj(i -> records.get(name(i)))
        .takeWhile(Objects::nonNull)
        .flatMap(it -> it.spf().stream())
        .toList();
  }

  public AddressSet published() {
    return ChainRecord.policyOf(
            ChainRecord.readChain(chain(), new ChainNames(DomainName.of(DOMAIN))))
        .addresses();
  }

  /** What a receiver with an empty cache says. */
  public Result receive(String ip) {
    Dns dns =
        question ->
            records.containsKey(question.name())
                ? CompletableFuture.completedFuture(
                    Answer.Data.ofTexts(records.get(question.name()).spf(), 0))
                : zone.ask(question);
    return Spf.receive(dns, DOMAIN, ip);
  }

  public JsonNode sums() {
    return Checkout.json(new String(files.getOrDefault("sums", "{}".getBytes(UTF_8)), UTF_8));
  }

  private void call(String name, IoAction effect) throws IOException {
    calls.add(name);
    hook.at(name, false);
    effect.run();
    hook.at(name, true);
  }

  private void send(Letter letter) throws IOException {
    call("mail", () -> mails.add(letter));
  }

  private Blob blob(String name) {
    return new Blob() {
      private byte[] seen;

      @Override
      public Optional<byte[]> read() throws IOException {
        call("read " + name, () -> seen = files.get(name));
        return Optional.ofNullable(seen);
      }

      @Override
      public void write(byte[] bytes) throws IOException {
        call(
            "write " + name,
            () -> {
              if (!Arrays.equals(files.get(name), seen)) {
                throw new IOException("another run changed it");
              }
              files.put(name, bytes);
              seen = bytes;
            });
      }

      @Override
      public String toString() {
        return name;
      }
    };
  }

  private Provider.HostedChain read(ChainNames names) throws IOException {
    Map<Integer, PublishedRecord> seen = new HashMap<>();
    call(
        "read dns",
        () ->
            IntStream.range(0, 20)
                .forEach(i -> seen.compute(i, (unused, old) -> records.get(names.at(i)))));
    return new Provider.HostedChain() {
      @Override
      public Map<Integer, PublishedRecord> records() {
        return seen;
      }

      @Override
      public Provider.Propagation write(List<RecordWrite> writes, Set<Integer> reliesOn)
          throws IOException {
        Instant inSync = clock.instant().plus(syncDelay.get());
        call(
            "write dns",
            () -> {
              if (Stream.concat(reliesOn.stream(), writes.stream().map(RecordWrite::index))
                  .anyMatch(i -> !Objects.equals(seen.get(i), records.get(names.at(i))))) {
                throw new IOException("the records changed after they were read");
              }
              for (RecordWrite write : writes) {
                PublishedRecord next =
                    write.text().map(text -> PublishedRecord.of(text, write.ttl())).orElse(null);
                seen.compute(write.index(), (unused, old) -> next);
                records.compute(names.at(write.index()), (unused, old) -> next);
              }
              observer.accept(writes, inSync);
            });
        return () -> {
          call("poll dns", () -> {});
          return Optional.of(clock.instant()).filter(now -> !now.isBefore(inSync));
        };
      }
    };
  }
}
