package spfflattener.receiver;

import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import spfflattener.dns.Answer;
import spfflattener.dns.Dns;
import spfflattener.dns.DomainName;
import spfflattener.dns.RecordType;
import spfflattener.net.Address;
import spfflattener.spf.CachingChecker;
import spfflattener.spf.Checker;
import spfflattener.spf.Limits;
import spfflattener.spf.Lookups;
import spfflattener.spf.Published;
import spfflattener.spf.Query;
import spfflattener.spf.RecordSource;
import spfflattener.spf.Result;
import spfflattener.spf.SpfRecord;
import spfflattener.spf.Verdict;

/**
 * Checks clients as a mail server would. Safe for concurrent use.
 *
 * @param senderIdScope the scope whose Sender ID records stand in for SPF's own
 */
public record Receiver(
    CachingChecker cached,
    LocalPolicy policy,
    String name,
    Clock clock,
    Optional<String> senderIdScope,
    Optional<Consumer<String>> trace) {
  public static Receiver of(Dns source, LocalPolicy policy, String name, Clock clock) {
    CachingChecker cached =
        new CachingChecker(source, clock, CachingChecker.CACHE_BYTES, CachingChecker.TIME_LIMIT);
    return new Receiver(cached, policy, name, clock, Optional.empty(), Optional.empty());
  }

  public Receiver tracing(Consumer<String> steps) {
    return new Receiver(cached, policy, name, clock, senderIdScope, Optional.of(steps));
  }

  Receiver with(LocalPolicy other) {
    return new Receiver(cached, other, name, clock, senderIdScope, trace);
  }

  /**
   * The receiver for a scope and a list of versions, as Mail::SPF names them. SPF's own records
   * have no scope {@code pra}, and Sender ID's have no scope {@code helo}.
   */
  public Receiver forScope(String scope, String versions) {
    if (!List.of("mfrom", "helo", "pra").contains(scope)
        || !(versions.isEmpty() || versions.matches("[12](,[12])*"))) {
      throw new IllegalArgumentException(
          "the scope must be mfrom, helo or pra, and the versions 1, 2 or 1,2");
    }
    boolean spf = versions.isEmpty() || versions.contains("1");
    boolean senderId = versions.isEmpty() || versions.contains("2");
    if (scope.equals("pra") ? !senderId : scope.equals("helo") && !spf) {
      throw new IllegalArgumentException(
          "no record of version " + versions + " has the scope " + scope);
    }
    return spf && !scope.equals("pra")
        ? this
        : new Receiver(cached, policy, name, clock, Optional.of(scope), trace);
  }

  /**
   * A client passes, whoever the sender is, if it is a secondary mail host of a recipient, or any
   * mail host of a trusted address or domain.
   */
  public CompletableFuture<Checked> check(
      Envelope envelope, List<String> recipients, List<String> trusted) {
    // A trace would repeat itself if the check were broken off and started again.
    CompletableFuture<Checked> checked =
        trace.isPresent()
            ? CompletableFuture.completedFuture(check(envelope))
            : cached.runAsync(lookups -> check(lookups, envelope));
    return recipients.isEmpty() && trusted.isEmpty()
        ? checked
        : checked.thenCompose(
            it -> cached.runAsync(dns -> passingMailHosts(dns, it, recipients, trusted)));
  }

  private static Checked passingMailHosts(
      Dns dns, Checked judgement, List<String> recipients, List<String> trusted) {
    Envelope envelope = judgement.envelope();
    if (judgement.verdict().passes()
        || (recipients.stream().noneMatch(it -> isMx(dns, envelope.ip(), it, false))
            && trusted.stream().noneMatch(it -> isMx(dns, envelope.ip(), it, true)))) {
      return judgement;
    }
    Verdict pass = new Verdict(Result.PASS, List.of(), Optional.empty(), Optional.empty());
    return new Checked(
        envelope,
        judgement.query(),
        pass,
        judgement.record(),
        Optional.of("the client is a mail host of a recipient"));
  }

  /** Asks DNS through the cache, under the time limit of a check. */
  <T> T ask(Function<Dns, T> questions) {
    return cached.run(questions::apply);
  }

  Checked check(Envelope envelope) {
    return cached.run(lookups -> check(lookups, envelope));
  }

  private Checked check(Lookups lookups, Envelope envelope) {
    Query query = Query.of(envelope.ip(), envelope.sender(), envelope.helo(), name);
    Checker checker = checker(lookups);
    DomainName domain = query.name().orElse(null);
    Published published = domain == null ? null : checker.records().find(domain);
    if (domain != null && published instanceof Published.Present own) {
      Verdict verdict = evaluate(checker, query, domain, own, own.record());
      return new Checked(
          envelope, query, lookups.ifInTime(verdict), Optional.of(own.text()), Optional.empty());
    }
    if (domain != null && published instanceof Published.Absent && policy.guess().isPresent()) {
      Verdict verdict = evaluate(checker, query, domain, published, policy.guess().get());
      return new Checked(
          envelope,
          query,
          lookups.ifInTime(verdict),
          Optional.empty(),
          Optional.of("a guess, for the domain has no SPF record"));
    }
    return new Checked(envelope, query, checker.check(query), Optional.empty(), Optional.empty());
  }

  private Verdict evaluate(
      Checker checker, Query query, DomainName domain, Published published, SpfRecord record) {
    if (trace.isPresent()) {
      trace.get().accept(published.describe(domain));
    }
    Verdict verdict = checker.check(query, domain, policy.amend(record));
    if (verdict.result() != Result.FAIL
        || verdict.explanation().isPresent()
        || policy.explanation().isEmpty()) {
      return verdict;
    }
    String explanation = checker.explain(policy.explanation().get(), query, domain);
    return new Verdict(Result.FAIL, verdict.path(), Optional.of(explanation), verdict.problem());
  }

  private Checker checker(Lookups lookups) {
    Dns dns = senderIdScope.isEmpty() ? lookups : new SenderId(lookups, senderIdScope.get());
    RecordSource records = senderIdScope.isEmpty() ? lookups : RecordSource.of(dns);
    return new Checker(dns, policy.over(records), policy.limits(), clock, trace.orElse(null));
  }

  private static boolean isMx(Dns dns, Address ip, String recipient, boolean primaryToo) {
    DomainName domain =
        DomainName.typed(recipient.substring(recipient.lastIndexOf('@') + 1)).orElse(null);
    if (domain == null || !(dns.lookup(domain, RecordType.MX) instanceof Answer.Data data)) {
      return false;
    }
    int primary = data.targets().stream().mapToInt(Answer.Target::preference).min().orElse(0);
    return data.targets().stream()
        .filter(host -> primaryToo || host.preference() > primary)
        .limit(Limits.MAX_HOSTS)
        .anyMatch(host -> dns.pointsTo(host.name(), ip));
  }
}
