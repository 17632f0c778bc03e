package spfflattener.flatten;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import spfflattener.dns.Answer;
import spfflattener.dns.DomainName;
import spfflattener.dns.MemoDns;
import spfflattener.dns.Question;
import spfflattener.dns.RecordType;
import spfflattener.spf.Directive;
import spfflattener.spf.Limits;
import spfflattener.spf.Mechanism;
import spfflattener.spf.Published;
import spfflattener.spf.RecordSource;
import spfflattener.spf.SpfRecord;

/**
 * Asks every question of a tree as soon as it is known, so that the walks that follow wait for the
 * tree's depth and not for its size. It only warms a {@link MemoDns}: no result depends on it.
 */
public final class Prefetcher {
  private final MemoDns dns;
  private final RecordSource records;
  private final Predicate<DomainName> skips;
  private final Set<Question> seen = ConcurrentHashMap.newKeySet();

  /** For one tree. Includes of names that it skips are not followed. */
  public Prefetcher(MemoDns dns, RecordSource records, Predicate<DomainName> skips) {
    this.dns = dns;
    this.records = records;
    this.skips = skips;
  }

  public void start(SpfRecord record, DomainName domain) {
    visit(record, domain, 0);
  }

  /** Starts at a domain's own record. */
  public void start(DomainName domain) {
    ask(domain, RecordType.TXT, 0);
  }

  /** What is asked for the target of a mechanism, whoever the client is. */
  public static List<RecordType> typesFor(Mechanism.Lookup lookup) {
    if (lookup instanceof Mechanism.Include) {
      return List.of(RecordType.TXT);
    }
    if (lookup instanceof Mechanism.A) {
      return List.of(RecordType.A, RecordType.AAAA);
    }
    if (lookup instanceof Mechanism.Mx) {
      return List.of(RecordType.MX);
    }
    return lookup instanceof Mechanism.Exists ? List.of(RecordType.A) : List.of();
  }

  private void visit(SpfRecord record, DomainName domain, int depth) {
    for (Directive directive : record.deciding()) {
      if (directive.mechanism() instanceof Mechanism.Lookup lookup) {
        lookup
            .target()
            .nameIn(domain)
            .ifPresent(name -> typesFor(lookup).forEach(type -> ask(name, type, depth + 1)));
      }
    }
  }

  private void ask(DomainName name, RecordType type, int depth) {
    Question question = new Question(name, type);
    boolean skipped = type == RecordType.TXT && skips.test(name);
    if (!skipped && depth <= Caps.DEPTH && seen.size() < Caps.NAMES && seen.add(question)) {
      var unused = dns.ask(question).thenAccept(answer -> follow(question, answer, depth));
    }
  }

  private void follow(Question question, Answer answer, int depth) {
    if (question.type() == RecordType.TXT
        && records.find(question.name()) instanceof Published.Present present) {
      visit(present.record(), question.name(), depth);
    } else if (answer instanceof Answer.Data data && data.targets().size() <= Limits.MAX_HOSTS) {
      for (Answer.Target host : data.targets()) {
        ask(host.name(), RecordType.A, depth);
        ask(host.name(), RecordType.AAAA, depth);
      }
    }
  }
}
