package spfflattener.run;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import java.util.stream.Stream;
import spfflattener.chain.ChainNames;
import spfflattener.config.Config;
import spfflattener.config.ConfigException;
import spfflattener.decision.Action;
import spfflattener.decision.Command;
import spfflattener.decision.Decision;
import spfflattener.decision.DomainState;
import spfflattener.decision.Event;
import spfflattener.decision.Mode;
import spfflattener.decision.Observation;
import spfflattener.decision.Outcome;
import spfflattener.dns.DomainName;
import spfflattener.notify.Outbox;
import spfflattener.observe.Observer;
import spfflattener.report.DomainReport;
import spfflattener.report.RunReport;
import spfflattener.report.Telling;
import spfflattener.storage.FileBlob;
import spfflattener.storage.Ledger;
import spfflattener.storage.Told;
import spfflattener.text.Printable;

/** One run, whichever way it was started: observe, decide, write, save, notify. */
public final class Pipeline {
  /** The rules. A run is only the I/O around them. */
  @FunctionalInterface
  public interface Decider {
    Decision decide(DomainState state, Observation seen, Command command, Instant now);
  }

  /** How far a domain of a wave has got once it is decided. */
  private sealed interface Decided {}

  private record Writing(Decision decision) implements Decided {}

  /**
   * What is kept of an outcome. Its events hold on to the whole observation, so they are worded.
   */
  private record Ended(DomainState state, Optional<List<String>> sums, DomainReport report)
      implements Decided {}

  private final Config config;
  private final Request request;
  private final Services services;
  private final Decider decider;
  private final Hosting hosting;
  private final SortedMap<DomainName, Ended> outcomes = new TreeMap<>();
  private final List<String> warnings = new ArrayList<>();
  private final List<String> errors = new ArrayList<>();

  public Pipeline(Config config, Request request, Services services, Decider decider) {
    this.config = config;
    this.request = request;
    this.services = services;
    this.decider = decider;
    this.hosting = new Hosting(config, services);
  }

  /** Throws only for a rollback to a policy that the history does not hold. */
  public RunReport run() throws ConfigException {
    warnings.addAll(config.warnings());
    boolean dry = request.mode() == Mode.DRY_RUN;
    boolean aborted = false;
    List<DomainReport> reports = null;
    Outbox.Delivery delivery = Outbox.Delivery.NONE;
    try (Closeable unusedLock = dry ? () -> {} : services.sums().lock(services.timing())) {
      Ledger ledger = Ledger.load(services.sums(), services.state());
      requireKnownPolicy(ledger);
      List<Ended> abandoned = abandoned(ledger);
      process(ledger);
      reports = tell(outcomes.values());
      List<DomainReport> farewells = tell(abandoned);
      farewells.forEach(report -> warnings.addAll(report.warnings()));
      noteUnmatchedHolds(reports);
      if (!dry
          && reports.stream()
              .noneMatch(it -> it.occasion() == DomainReport.Occasion.COMMAND_REFUSED)) {
        Outbox outbox =
            store(ledger, abandoned, Stream.concat(reports.stream(), farewells.stream()).toList());
        delivery =
            outbox.deliver(
                services.channels().stream()
                    .flatMap(it -> it.destinations().stream())
                    .collect(toSet()),
                services.progress());
        warnings.addAll(delivery.warnings());
        errors.addAll(delivery.errors());
        ledger.save();
      }
    } catch (IOException e) {
      errors.add(Printable.cause(e));
      aborted = true;
    }
    return new RunReport(
        request.mode(),
        reports != null ? reports : tell(outcomes.values()),
        List.copyOf(warnings),
        List.copyOf(errors),
        aborted,
        delivery.mails(),
        delivery.posts());
  }

  private void requireKnownPolicy(Ledger ledger) throws ConfigException {
    for (DomainName domain : request.only()) {
      if (request.command() instanceof Command.RollBack rollBack
          && ledger.state(domain).history().find(rollBack.number()).isEmpty()) {
        throw new ConfigException(
            "the history of "
                + domain
                + " has no policy "
                + rollBack.number()
                + "; list it with: spf-flattener rollback "
                + domain);
      }
    }
  }

  /** The domains that have left this config. Another config may share the state. */
  private List<Ended> abandoned(Ledger ledger) {
    if (!request.only().isEmpty() || config.location().equals(Config.COMMAND_LINE)) {
      return List.of();
    }
    Set<String> locations = new HashSet<>(Set.of(config.location()));
    // A config that is gone from where it ran these domains has been moved here.
    config.domains().keySet().stream()
        .map(it -> ledger.state(it).custody().config())
        .distinct()
        .filter(this::isGone)
        .forEach(locations::add);
    return ledger.domains().stream()
        .filter(domain -> !config.domains().containsKey(domain))
        .flatMap(domain -> Outcome.abandoned(domain, ledger.state(domain), locations).stream())
        .map(it -> ended(it, ledger))
        .toList();
  }

  /** With sums in S3, a file that is missing here may be another machine's config. */
  private boolean isGone(String location) {
    File file = new File(location);
    return services.sums() instanceof FileBlob && file.isAbsolute() && !file.exists();
  }

  /** By name, starting with the domains that the last run did not reach. */
  private List<DomainName> order(Ledger ledger) {
    List<DomainName> domains =
        new ArrayList<>(
            request.only().isEmpty() ? config.domains().keySet() : new TreeSet<>(request.only()));
    ledger
        .resumeAt()
        .ifPresent(
            first ->
                Collections.rotate(
                    domains,
                    (int) -domains.stream().filter(it -> it.compareTo(first) < 0).count()));
    return domains;
  }

  private void process(Ledger ledger) throws IOException {
    Observer observer =
        new Observer(
            config,
            request.mode(),
            services.dns(),
            domain ->
                Optional.ofNullable(outcomes.get(domain))
                    .map(Ended::state)
                    .orElseGet(() -> ledger.state(domain)),
            now());
    List<DomainName> domains = order(ledger);
    Waves waves = new Waves(domains, observer, hosting::account);
    while (!waves.waiting().isEmpty() && !services.timing().windingDown()) {
      services
          .progress()
          .accept("checking domain " + (outcomes.size() + 1) + " of " + domains.size());
      for (Ended it : conclude(waves.next(), ledger, observer)) {
        outcomes.put(it.report().domain(), it);
        observer.note(it.report().domain(), it.report().plan());
      }
    }
    for (DomainName domain : waves.waiting()) {
      outcomes.put(domain, ended(Outcome.deferred(domain, ledger.state(domain)), ledger));
    }
    if (request.only().isEmpty()) {
      ledger.setResumeAt(
          domains.stream()
              .filter(it -> requireNonNull(outcomes.get(it)).report().action() == Action.DEFERRED)
              .findFirst());
    }
  }

  private List<Ended> conclude(List<DomainName> wave, Ledger ledger, Observer observer)
      throws IOException {
    List<Ended> done = new ArrayList<>();
    Map<DomainName, Supplier<Observer.Holdings>> holdings = new LinkedHashMap<>();
    boolean advisory = request.mode() == Mode.ADVISORY;
    Map<DomainName, Account.Call<Supplier<Observer.Holdings>>> read =
        advisory ? Map.of() : hosting.read(wave, ledger);
    for (DomainName domain : wave) {
      DomainState state = ledger.state(domain);
      try {
        if (advisory && !services.timing().windingDown()) {
          Optional<List<String>> sums = ledger.records(domain);
          holdings.put(domain, () -> Observer.Holdings.ofSums(config.names(domain), sums));
        } else if (read.containsKey(domain)) {
          holdings.put(domain, read.get(domain).make());
        } else {
          done.add(ended(Outcome.deferred(domain, state), ledger));
        }
      } catch (IOException e) {
        Event cause = to -> to.chain().providerFailed(Printable.cause(e));
        done.add(ended(Outcome.failed(domain, state, request.command(), cause), ledger));
      }
    }
    List<Decision> writing = new ArrayList<>();
    for (Decided it : decide(holdings, ledger, observer)) {
      if (it instanceof Writing more) {
        writing.add(more.decision());
      } else {
        done.add((Ended) it);
      }
    }
    if (!writing.isEmpty()) {
      writing.forEach(it -> ledger.setState(it.success().domain(), it.intent()));
      ledger.saveBeforeWriting();
    }
    Map<ChainNames, Decision.WriteResult> results =
        hosting.write(writing.stream().flatMap(it -> it.writes().stream()).toList());
    writing.forEach(it -> done.add(ended(it.conclude(results), ledger)));
    return done;
  }

  /** A domain with nothing to write ends at once, so that a quiet wave holds little memory. */
  private List<Decided> decide(
      Map<DomainName, Supplier<Observer.Holdings>> holdings, Ledger ledger, Observer observer) {
    return List.copyOf(holdings.entrySet()).parallelStream()
        .map(it -> Map.entry(it.getKey(), observe(observer, it.getKey(), ledger, it.getValue())))
        .toList()
        .parallelStream()
        .map(it -> decide(it.getKey(), ledger.state(it.getKey()), it.getValue()))
        .<Decided>map(it -> it.writes().isEmpty() ? ended(it.success(), ledger) : new Writing(it))
        .toList();
  }

  private CompletableFuture<Observation> observe(
      Observer observer, DomainName domain, Ledger ledger, Supplier<Observer.Holdings> holdings) {
    try {
      return observer.observe(domain, ledger.state(domain), request.command(), holdings.get());
    } catch (RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  /** One domain's trouble never stops the others. */
  private Decision decide(
      DomainName domain, DomainState state, CompletableFuture<Observation> observation) {
    try {
      return decider.decide(state, observation.join(), request.command(), now());
    } catch (RuntimeException e) {
      Throwable cause = e instanceof CompletionException ? e.getCause() : e;
      services.diagnostics().crashed(e);
      return Decision.of(
          Outcome.failed(
              domain, state, request.command(), to -> to.chain().crashed(String.valueOf(cause))));
    }
  }

  private Instant now() {
    return services.timing().now().truncatedTo(ChronoUnit.MILLIS);
  }

  private Ended ended(Outcome outcome, Ledger ledger) {
    // A quiet run would otherwise hold each domain's state twice.
    DomainState stored = ledger.state(outcome.domain());
    DomainState state = outcome.state().equals(stored) ? stored : outcome.state();
    return new Ended(state, outcome.sums(), Telling.of(outcome, request.mode()));
  }

  private List<DomainReport> tell(Collection<Ended> concluded) {
    return concluded.stream()
        .map(Ended::report)
        .map(it -> it.with(hosting.remarks(it.domain())))
        .toList();
  }

  private void noteUnmatchedHolds(List<DomainReport> reports) {
    Set<String> ids = new TreeSet<>(request.command().approval().ids());
    reports.forEach(report -> report.approved().forEach(ids::remove));
    for (String id : ids) {
      errors.add(
          "the hold "
              + Printable.quoted(id)
              + " was not approved: the sender's answer has changed since, the hold has ended, or"
              + " its domain could not be updated. Anything that is held now has its own id");
    }
  }

  /** Outcomes are stored only here, in one save with their notices, so that none can be lost. */
  private Outbox store(Ledger ledger, List<Ended> abandoned, List<DomainReport> reports)
      throws IOException {
    for (Ended outcome : Stream.concat(outcomes.values().stream(), abandoned.stream()).toList()) {
      DomainName domain = outcome.report().domain();
      ledger.setState(domain, outcome.state());
      outcome.sums().ifPresent(records -> ledger.setRecords(domain, records));
    }
    Outbox outbox =
        new Outbox(
            ledger,
            services.channels().stream()
                .filter(it -> request.email() || !it.key().equals(Told.MAIL))
                .toList(),
            services.timing(),
            services.diagnostics());
    outbox.queue(request.mode(), reports, config.domains().keySet());
    ledger.save();
    return outbox;
  }
}
