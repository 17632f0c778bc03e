package spfflattener.spf;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import spfflattener.dns.Answer;
import spfflattener.dns.DomainName;
import spfflattener.dns.RecordType;
import spfflattener.net.Address;
import spfflattener.net.Network;

/** The working state of one check. */
final class Evaluation {
  /** Without a limit on lookups, this many is where a tree starts to be worth remembering. */
  private static final int REMEMBER_AFTER = 20;

  private static final int MAX_DEPTH = 200;

  /** How one record ended: on which term, and how the record behind that term ended. */
  private record Ending(
      Result result,
      DomainName domain,
      SpfRecord record,
      @Nullable Term term,
      @Nullable Ending inner) {}

  /** Ends the whole check. */
  private static final class Abort extends RuntimeException {
    private static final long serialVersionUID = 1;
    private final Result result;
    private final String problem;

    Abort(Result result, String problem) {
      super(problem, null, false, false);
      this.result = result;
      this.problem = problem;
    }
  }

  private final Checker checker;
  private final Query query;
  private @Nullable Map<DomainName, Ending> remembered;
  private int lookups;
  private int voidLookups;
  private int depth;

  Evaluation(Checker checker, Query query) {
    this.checker = checker;
    this.query = query;
  }

  boolean passes(DomainName domain, SpfRecord record) {
    try {
      return evaluate(domain, record).result() == Result.PASS;
    } catch (Abort e) {
      return false;
    }
  }

  Verdict verdict(DomainName domain, SpfRecord record) {
    try {
      Ending outcome = evaluate(domain, record);
      Optional<String> explanation =
          outcome.result() == Result.FAIL ? explanation(outcome) : Optional.empty();
      return new Verdict(outcome.result(), path(outcome), explanation, Optional.empty());
    } catch (Abort e) {
      trace(e.problem);
      return Checker.without(e.result, e.problem);
    }
  }

  private static List<Verdict.Hop> path(Ending outcome) {
    List<Verdict.Hop> path = new ArrayList<>(4);
    for (Ending step = outcome; step != null && step.term() != null; step = step.inner()) {
      path.add(new Verdict.Hop(step.domain(), step.term()));
    }
    return Collections.unmodifiableList(path);
  }

  private Ending evaluate(DomainName domain, SpfRecord record) {
    List<Directive> directives = record.directives();
    Address ip = query.ip();
    boolean tracing = checker.trace() != null;
    for (int i = next(record, 0); i < directives.size(); i = next(record, i + 1)) {
      Directive directive = directives.get(i);
      Mechanism mechanism = directive.mechanism();
      Ending inner = null;
      boolean matches;
      if (mechanism instanceof Mechanism.All) {
        matches = true;
      } else if (mechanism instanceof Mechanism.Ip literal) {
        matches = literal.network().contains(ip);
      } else if (mechanism instanceof Mechanism.Include include) {
        inner = descend(directive, include.target(), domain);
        matches = inner.result() == Result.PASS;
      } else {
        Mechanism.Lookup lookup = (Mechanism.Lookup) mechanism;
        Optional<DomainName> name = target(directive, lookup.target(), domain);
        matches = name.isPresent() && matches(lookup, name.get());
      }
      if (tracing) {
        trace(directive + (matches ? " matches" : " does not match"));
      }
      if (matches) {
        return new Ending(directive.qualifier().result(), domain, record, directive, inner);
      }
    }
    MacroString target = record.redirect().orElse(null);
    if (target == null) {
      return new Ending(Result.NEUTRAL, domain, record, null, null);
    }
    Term redirect = new Modifier.Redirect(target);
    Ending inner = descend(redirect, target, domain);
    return new Ending(inner.result(), domain, record, redirect, inner);
  }

  /** A trace tells of every term; otherwise networks that cannot match are skipped. */
  private int next(SpfRecord record, int from) {
    return checker.trace() != null ? from : record.networks().nextCandidate(from, query.ip());
  }

  /** Counts a term's lookup and expands its target. */
  private Optional<DomainName> target(Term term, MacroString target, DomainName domain) {
    if (++lookups > checker.limits().lookups()) {
      throw new Abort(
          Result.PERMERROR,
          "more than " + checker.limits().lookups() + " DNS lookups, at " + term + " in " + domain);
    }
    if (checker.trace() != null) {
      trace("lookup " + lookups + ": " + term);
    }
    return target.plainName().isPresent()
        ? target.plainName()
        : target.expandName(new MacroValues(checker, query, domain));
  }

  private Ending descend(Term term, MacroString target, DomainName domain) {
    DomainName name = target(term, target, domain).orElse(null);
    if (name == null || !name.hasDot()) {
      throw new Abort(Result.PERMERROR, term + " in " + domain + " is not a valid name");
    }
    Ending known = remembered == null ? null : remembered.get(name);
    if (known != null) {
      return known;
    }
    Published published = checker.records().find(name);
    if (!(published instanceof Published.Present present)) {
      throw new Abort(
          published instanceof Published.Unavailable ? Result.TEMPERROR : Result.PERMERROR,
          published.describe(name));
    }
    if (++depth > MAX_DEPTH) {
      throw new Abort(Result.PERMERROR, "the includes loop at " + name);
    }
    if (checker.trace() != null) {
      trace(published.describe(name));
    }
    Ending outcome = evaluate(name, present.record());
    depth--;
    if (lookups > REMEMBER_AFTER && checker.limits().equals(Limits.NONE)) {
      remembered = remembered == null ? new HashMap<>() : remembered;
      remembered.put(name, outcome);
    }
    return outcome;
  }

  private boolean matches(Mechanism.Lookup mechanism, DomainName name) {
    RecordType ownType = RecordType.addressOf(query.ip().family());
    if (mechanism instanceof Mechanism.A a) {
      return covers(counted(name, ownType), a.prefixes());
    }
    if (mechanism instanceof Mechanism.Mx mx) {
      List<Answer.Target> hosts =
          counted(name, RecordType.MX) instanceof Answer.Data data ? data.targets() : List.of();
      if (hosts.size() > Limits.MAX_HOSTS) {
        throw new Abort(
            Result.PERMERROR, name + " has more than " + Limits.MAX_HOSTS + " MX records");
      }
      if (checker.limits().strict()) {
        hosts.forEach(host -> countIfVoid(checker.dns().lookup(host.name(), ownType)));
      }
      for (Answer.Target host : hosts) {
        if (covers(required(host.name(), ownType), mx.prefixes())) {
          return true;
        }
      }
      return false;
    }
    if (mechanism instanceof Mechanism.Ptr) {
      ReverseNames names = new ReverseNames(checker.dns(), query.ip());
      countIfVoid(names.answer());
      return names.firstValidated(host -> host.isWithin(name)).isPresent();
    }
    return counted(name, RecordType.A) instanceof Answer.Data;
  }

  private boolean covers(Answer answer, Mechanism.Prefixes prefixes) {
    if (answer instanceof Answer.Data data) {
      Network near = prefixes.around(query.ip());
      for (Address address : data.addresses()) {
        if (near.contains(address)) {
          return true;
        }
      }
    }
    return false;
  }

  private Answer required(DomainName name, RecordType type) {
    Answer answer = checker.dns().lookup(name, type);
    if (answer instanceof Answer.Failure failure) {
      throw new Abort(Result.TEMPERROR, failure.describe(name, type));
    }
    return answer;
  }

  private Answer counted(DomainName name, RecordType type) {
    Answer answer = required(name, type);
    countIfVoid(answer);
    return answer;
  }

  private void countIfVoid(Answer answer) {
    boolean isVoid = answer instanceof Answer.NoData || answer instanceof Answer.NoSuchName;
    if (isVoid && ++voidLookups > checker.limits().voidLookups()) {
      throw new Abort(
          Result.PERMERROR, "more than " + checker.limits().voidLookups() + " void DNS lookups");
    }
  }

  /** Section 6.2: a redirect's target explains, an include's does not; any trouble means none. */
  private Optional<String> explanation(Ending outcome) {
    if (outcome.term() instanceof Modifier.Redirect && outcome.inner() != null) {
      return explanation(outcome.inner());
    }
    MacroValues values = new MacroValues(checker, query, outcome.domain());
    Optional<DomainName> name =
        outcome.record().explanation().flatMap(target -> target.expandName(values));
    if (name.isEmpty()
        || !(checker.dns().lookup(name.get(), RecordType.TXT) instanceof Answer.Data data)
        || data.texts().size() != 1) {
      return Optional.empty();
    }
    try {
      return Optional.of(MacroString.parseExplanation(data.texts().get(0)).expand(values));
    } catch (SyntaxException e) {
      return Optional.empty();
    }
  }

  private void trace(String step) {
    Consumer<String> trace = checker.trace();
    if (trace != null) {
      trace.accept("  ".repeat(depth + 1) + step);
    }
  }
}
