package spfflattener.run;

import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import spfflattener.chain.ChainNames;
import spfflattener.config.Config;
import spfflattener.config.ConfigException;
import spfflattener.dns.DomainName;
import spfflattener.provider.Provider;
import spfflattener.report.Action;
import spfflattener.report.DomainReport;
import spfflattener.report.Mode;
import spfflattener.report.Problem;
import spfflattener.report.RunReport;
import spfflattener.storage.DomainState;
import spfflattener.storage.Ledger;
import spfflattener.text.Printable;

/**
 * One run, whichever way it was started: resolve, flatten, pack, verify, plan, apply, save, report.
 */
public final class Pipeline {
  /** Domains planned and written together. A wave fits well into a Lambda's 15 minutes. */
  private static final int WAVE = 500;

  private final Config config;
  private final Request request;
  private final Services services;
  private final Proposer proposer;
  private final boolean mails;
  private final SortedMap<DomainName, Outcome> outcomes = new TreeMap<>();
  private final List<String> errors = new ArrayList<>();
  private @Nullable Provider provider;
  private int mailsSent;

  public Pipeline(Config config, Request request, Services services) {
    this.config = config;
    this.request = request;
    this.services = services;
    this.proposer =
        new Proposer(
            config,
            new Resolution(services.dns(), config.ignored()),
            request.approve(),
            services.timing().clock());
    this.mails = request.email() && config.email().isPresent();
  }

  /** Throws only for a rollback to a policy that the history does not hold. */
  public RunReport run() throws ConfigException {
    boolean aborted = false;
    boolean dry = request.mode() == Mode.DRY_RUN;
    try (Closeable unusedLock = dry ? () -> {} : services.sums().lock(services.timing())) {
      Ledger ledger = Ledger.load(services.sums(), services.state());
      applyPin(ledger);
      process(ledger, order(ledger));
      if (!dry) {
        finish(ledger);
      }
    } catch (IOException e) {
      errors.add(Printable.cause(e));
      aborted = true;
    }
    return new RunReport(
        request.mode(),
        outcomes.values().stream().map(Outcome::report).toList(),
        config.warnings(),
        List.copyOf(errors),
        aborted,
        mailsSent);
  }

  private void applyPin(Ledger ledger) throws ConfigException {
    if (request.pin().isEmpty()) {
      return;
    }
    DomainName domain = request.only().iterator().next();
    DomainState state = ledger.state(domain);
    OptionalInt number =
        request.pin().get() instanceof Request.Pin.To to
            ? OptionalInt.of(to.number())
            : OptionalInt.empty();
    if (number.isPresent() && state.history().find(number.getAsInt()).isEmpty()) {
      throw new ConfigException(
          "the history of "
              + domain
              + " has no policy "
              + number.getAsInt()
              + "; list it with: spf-flattener rollback "
              + domain);
    }
    ledger.setState(domain, state.with(state.history().pinning(number)));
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

  private void process(Ledger ledger, List<DomainName> domains) throws IOException {
    prefetch(domains, 0);
    for (int from = 0; from < domains.size(); from += WAVE) {
      prefetch(domains, from + WAVE);
      List<DomainName> wave = wave(domains, from);
      services.progress().accept("checking domain " + (from + 1) + " of " + domains.size());
      if (services.timing().expired()) {
        wave.forEach(domain -> record(Outcome.deferred(domain, ledger.state(domain))));
      } else if (request.mode() == Mode.ADVISORY) {
        Adviser adviser = new Adviser(proposer);
        wave.parallelStream()
            .map(domain -> adviser.advise(domain, ledger.state(domain), ledger.records(domain)))
            .toList()
            .forEach(advice -> record(advice.get()));
      } else {
        update(ledger, wave);
      }
    }
    if (request.only().isEmpty()) {
      ledger.setResumeAt(
          domains.stream()
              .filter(
                  domain ->
                      requireNonNull(outcomes.get(domain)).report().action() == Action.DEFERRED)
              .findFirst());
    }
  }

  private static List<DomainName> wave(List<DomainName> domains, int from) {
    return domains.subList(Math.min(from, domains.size()), Math.min(from + WAVE, domains.size()));
  }

  /** One wave ahead: DNS is busy while we compute, and no answer is long stale when it is used. */
  private void prefetch(List<DomainName> domains, int from) {
    if (!services.timing().expired()) {
      wave(domains, from)
          .forEach(
              domain ->
                  proposer
                      .resolution()
                      .prefetch(domain, requireNonNull(config.domains().get(domain))));
    }
  }

  private void update(Ledger ledger, List<DomainName> wave) throws IOException {
    Planner planner = new Planner(proposer, request.mode());
    List<Planner.Writing> writing = new ArrayList<>();
    List<Planner.Planned> planned =
        List.copyOf(read(ledger, wave).entrySet()).parallelStream()
            .map(
                it ->
                    planner.plan(
                        it.getKey(),
                        ledger.state(it.getKey()),
                        ledger.records(it.getKey()),
                        it.getValue()))
            .toList();
    for (Planner.Planned plan : planned) {
      if (plan instanceof Planner.Writing write) {
        writing.add(write);
        ledger.setState(write.success().report().domain(), write.intent());
      } else {
        record(((Planner.Settled) plan).outcome());
      }
    }
    if (!writing.isEmpty()) {
      ledger.saveBeforeWriting();
      new Applier(services.timing(), services.progress()).apply(writing).forEach(this::record);
    }
  }

  private Map<DomainName, Provider.HostedChain> read(Ledger ledger, List<DomainName> wave) {
    Map<DomainName, Provider.HostedChain> chains = new LinkedHashMap<>();
    for (DomainName domain : wave) {
      try {
        if (services.timing().expired()) {
          record(Outcome.deferred(domain, ledger.state(domain)));
        } else {
          services.progress().accept("reading the records of " + domain);
          provider = provider == null ? services.provider().open() : provider;
          chains.put(domain, provider.read(new ChainNames(domain)));
        }
      } catch (IOException e) {
        record(
            Outcome.leftAlone(
                domain,
                ledger.state(domain),
                List.of(Problem.error("provider", Printable.cause(e)))));
      }
    }
    return chains;
  }

  /** Outcomes are stored only here, in one save with their mails, so that no report can be lost. */
  private void finish(Ledger ledger) throws IOException {
    List<DomainReport> news = new ArrayList<>();
    for (Outcome outcome : outcomes.values()) {
      DomainName domain = outcome.report().domain();
      DomainState state = outcome.state();
      Notices.Decision decision = Notices.decide(outcome.report(), state.notice(), proposer.now());
      if (mails && decision.mail()) {
        news.add(outcome.report());
        state = state.withNotice(decision.notice());
      }
      ledger.setState(domain, state);
      outcome.records().ifPresent(records -> ledger.setRecords(domain, records));
    }
    config.email().ifPresent(email -> Outbox.add(ledger, email, news));
    ledger.save();
    if (mails) {
      Outbox.Delivery delivery = Outbox.deliver(ledger, services);
      mailsSent = delivery.sent();
      delivery.failure().ifPresent(errors::add);
      ledger.save();
    }
  }

  private void record(Outcome outcome) {
    outcomes.put(outcome.report().domain(), outcome);
  }
}
