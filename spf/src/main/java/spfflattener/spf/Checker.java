package spfflattener.spf;

import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import spfflattener.dns.Dns;
import spfflattener.dns.DomainName;
import spfflattener.text.Printable;

/** {@code check_host()} of section 4. Safe for concurrent use. */
public record Checker(
    Dns dns, RecordSource records, Limits limits, Clock clock, @Nullable Consumer<String> trace) {
  public Checker(Dns dns, RecordSource records, Limits limits, Clock clock) {
    this(dns, records, limits, clock, null);
  }

  /** The same checker, telling each step it takes. */
  public Checker tracing(Consumer<String> steps) {
    return new Checker(dns, records, limits, clock, steps);
  }

  public Verdict check(Query query) {
    DomainName domain = query.name().orElse(null);
    if (domain == null) {
      return without(Result.NONE, Printable.quoted(query.domain()) + " is not a valid domain");
    }
    Published published = records.find(domain);
    if (trace != null) {
      trace.accept(published.describe(domain));
    }
    if (published instanceof Published.Present present) {
      return check(query, domain, present.record());
    }
    Result result =
        published instanceof Published.Absent
            ? Result.NONE
            : published instanceof Published.Invalid ? Result.PERMERROR : Result.TEMPERROR;
    return without(result, published.describe(domain));
  }

  /** Checks as if the domain published the given record. */
  public Verdict check(Query query, DomainName domain, SpfRecord record) {
    return new Evaluation(this, query).verdict(domain, record);
  }

  /** Like {@code check(...).passes()}, without working out the path and the explanation. */
  public boolean passes(Query query, DomainName domain, SpfRecord record) {
    return new Evaluation(this, query).passes(domain, record);
  }

  /** Expands an explanation text for a query. */
  public String explain(MacroString explanation, Query query, DomainName domain) {
    return explanation.expand(new MacroValues(this, query, domain));
  }

  static Verdict without(Result result, String problem) {
    return new Verdict(result, List.of(), Optional.empty(), Optional.of(problem));
  }
}
