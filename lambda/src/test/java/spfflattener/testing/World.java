package spfflattener.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainRecord;
import spfflattener.chain.PublishedRecord;
import spfflattener.chain.RecordWrite;
import spfflattener.config.Config;
import spfflattener.config.ConfigException;
import spfflattener.decision.Action;
import spfflattener.decision.Command;
import spfflattener.decision.Decide;
import spfflattener.decision.DomainState;
import spfflattener.decision.Mode;
import spfflattener.dns.Answer;
import spfflattener.dns.Dns;
import spfflattener.dns.DomainName;
import spfflattener.dns.Question;
import spfflattener.dns.RecordType;
import spfflattener.net.AddressSet;
import spfflattener.notify.Channel;
import spfflattener.notify.MailChannel;
import spfflattener.notify.Mailer;
import spfflattener.notify.Undelivered;
import spfflattener.provider.Provider;
import spfflattener.provider.ProviderSettings;
import spfflattener.report.DomainReport;
import spfflattener.report.Letter;
import spfflattener.report.RunReport;
import spfflattener.run.Pipeline;
import spfflattener.run.Request;
import spfflattener.run.Services;
import spfflattener.spf.Result;
import spfflattener.storage.Blob;
import spfflattener.storage.Ledger;
import spfflattener.text.Diagnostics;
import spfflattener.time.Timing;
import spfflattener.trust.Approval;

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

  @FunctionalInterface
  public interface Watcher {
    void written(ChainNames names, List<RecordWrite> writes, Instant inSync);
  }

  public static final String DOMAIN = "example.com";

  public final Zone zone;
  public final TestClock clock = new TestClock();
  public final Map<DomainName, PublishedRecord> records = new ConcurrentHashMap<>();
  public final Map<String, byte[]> files = new ConcurrentHashMap<>();
  public final List<Letter> mails = new ArrayList<>();
  public final List<String> calls = Collections.synchronizedList(new ArrayList<>());
  public final List<Question> questions = Collections.synchronizedList(new ArrayList<>());
  public final List<String> traces = Collections.synchronizedList(new ArrayList<>());
  public Hook hook = (call, after) -> {};
  public Supplier<Duration> syncDelay = () -> Duration.ZERO;

  /** Told of each write, with the time by which it is everywhere. */
  public Watcher observer = (names, writes, inSync) -> {};

  /** Of a batch of so many writes, how many are made before it breaks off. */
  public IntUnaryOperator writesThatLand = count -> count;

  public Instant deadline = Instant.MAX;
  public Pipeline.Decider decider = Decide::decide;

  /** Lets a test put something of its own before the one provider that holds all records. */
  public BiFunction<ProviderSettings, Provider, Provider> providers = (settings, usual) -> usual;

  /** Whether the resolvers return what is published. */
  public boolean delegated = true;

  /** Mail goes to {@link #mails} unless a test sets another way. */
  public Mailer mailer = this::send;

  public final List<Channel> webhooks = new ArrayList<>();
  public String configLocation = "spfs.json";
  public String recipients = "dns@example.com";

  private Config config;
  private String configText;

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
    return config(
        "{'sending domains': {"
            + domains
            + "}, 'email': {'to': '"
            + recipients
            + "', 'from': 'spf@example.com'}, "
            + String.join(", ", settings)
            + "}");
  }

  public World config(String json) {
    try {
      config = Configs.config(json, configLocation);
      configText = json;
      return this;
    } catch (ConfigException e) {
      throw new AssertionError(e);
    }
  }

  public RunReport run(Request request) {
    if (!config.location().equals(configLocation)) {
      config(configText);
    }
    Timing timing = new Timing(clock, clock::advance, deadline);
    List<Channel> channels = new ArrayList<>(webhooks);
    config
        .email()
        .ifPresent(
            email -> channels.add(0, new MailChannel(email, config::settings, () -> mailer)));
    Services services =
        new Services(
            question -> {
              questions.add(question);
              return (delegated ? dns() : zone).ask(question);
            },
            blob("sums"),
            blob("state"),
            settings -> providers.apply(settings, this::read),
            channels,
            timing,
            unused -> {},
            new Diagnostics(Optional.empty(), traces::addAll));
    try {
      return new Pipeline(config, request, services, decider).run();
    } catch (ConfigException e) {
      throw new IllegalArgumentException(e);
    }
  }

  public RunReport run(Mode mode) {
    return run(new Request(mode, new Command.Follow(Approval.NONE), true, Set.of()));
  }

  /** An update run of example.com alone. */
  public RunReport run(Command command) {
    return run(new Request(Mode.UPDATE, command, true, Set.of(DomainName.of(DOMAIN))));
  }

  public DomainReport rollBack(int number) {
    return run(new Command.RollBack(number)).domains().get(0);
  }

  public DomainReport resume() {
    return run(new Command.Resume(Approval.NONE)).domains().get(0);
  }

  public List<String> subjects() {
    return mails.stream().map(letter -> letter.subject().split(" ", 2)[0]).toList();
  }

  public DomainReport update() {
    return run(Mode.UPDATE).domains().get(0);
  }

  public DomainReport approve(Mode mode) {
    return run(new Request(mode, new Command.Follow(Approval.ALL), true, Set.of()))
        .domains()
        .get(0);
  }

  /** Runs every quarter of an hour until nothing is pending. */
  public DomainReport settle() {
    for (int runs = 0; runs < 8; runs++) {
      clock.advance(Duration.ofMinutes(15));
      DomainReport report = update();
      if (report.action() == Action.UNCHANGED && !report.plan().orElseThrow().records().pending()) {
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
    return receive(DOMAIN, ip);
  }

  public Result receive(String domain, String ip) {
    return Spf.receive(dns(), domain, ip);
  }

  /** The zone with the published records. */
  public Dns dns() {
    return question -> {
      PublishedRecord record =
          question.type() == RecordType.TXT ? records.get(question.name()) : null;
      return record == null
          ? zone.ask(question)
          : CompletableFuture.completedFuture(Answer.Data.ofTexts(record.spf(), record.ttl()));
    };
  }

  /** What is stored for a domain. */
  public DomainState state(DomainName domain) {
    Hook armed = hook;
    hook = (call, after) -> {};
    try {
      return Ledger.load(blob("sums"), blob("state")).state(domain);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      hook = armed;
    }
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

  private List<Undelivered> send(Letter letter, List<String> to) throws IOException {
    call("mail", () -> mails.add(letter));
    return List.of();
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
        return new HashMap<>(seen);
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
              List<RecordWrite> landing =
                  writes.subList(0, writesThatLand.applyAsInt(writes.size()));
              for (RecordWrite write : landing) {
                PublishedRecord next =
                    write.text().map(text -> PublishedRecord.of(text, write.ttl())).orElse(null);
                seen.compute(write.index(), (unused, old) -> next);
                records.compute(names.at(write.index()), (unused, old) -> next);
              }
              observer.written(names, landing, inSync);
              if (landing.size() < writes.size()) {
                throw new IOException("the batch broke off");
              }
            });
        return () -> {
          call("poll dns", () -> {});
          return Optional.of(clock.instant()).filter(now -> !now.isBefore(inSync));
        };
      }
    };
  }
}
