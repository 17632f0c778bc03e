package spfflattener.api;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import spfflattener.dns.Answer;
import spfflattener.dns.Dns;
import spfflattener.dns.DomainName;
import spfflattener.dns.Question;
import spfflattener.flatten.Flattened;
import spfflattener.flatten.Flattener;
import spfflattener.flatten.LookupCounter;
import spfflattener.spf.Directive;
import spfflattener.spf.Published;
import spfflattener.spf.RecordSource;

/** One reading of a domain's records, which gives no result once any lookup has failed. */
final class Survey implements Dns, RecordSource {
  private final Dns dns;
  private final RecordSource records;
  private Optional<String> failure = Optional.empty();

  Survey(Dns dns, RecordSource records) {
    this.dns = dns;
    this.records = records;
  }

  Optional<SpfRecord> record(DomainName domain) throws SpfException {
    Published published = find(domain);
    try {
      return published instanceof Published.Absent
          ? Optional.empty()
          : Optional.of(SpfRecord.parse(present(published, domain).text()));
    } catch (SpfSyntaxException e) {
      throw new IllegalStateException("the text was parsed before", e);
    }
  }

  Flattening flatten(DomainName domain) throws SpfException {
    Flattened flattened =
        new Flattener(this, this, Set.of())
            .flatten(spfflattener.spf.SpfRecord.of(List.of(Directive.include(domain))), domain);
    if (flattened instanceof Flattened.Broken broken) {
      throw new SpfException(broken.reason(), failure.isPresent());
    }
    requireNoFailure();
    return new Flattening((Flattened.Exact) flattened);
  }

  LookupCount count(DomainName domain) throws SpfException {
    Published.Present own = present(find(domain), domain);
    return count(domain, own);
  }

  /** The given record also stands for the domain where an include leads back to it. */
  LookupCount count(DomainName domain, Published.Present own) throws SpfException {
    LookupCounter.Count count =
        new LookupCounter(this, name -> name.equals(domain) ? own : find(name), name -> false)
            .count(own.record(), domain);
    requireNoFailure();
    if (count.fault().isPresent()) {
      throw new SpfException(count.fault().get(), false);
    }
    return new LookupCount(count.cost());
  }

  private static Published.Present present(Published published, DomainName domain)
      throws SpfException {
    if (published instanceof Published.Present present) {
      return present;
    }
    throw new SpfException(published.describe(domain), published instanceof Published.Unavailable);
  }

  private void requireNoFailure() throws SpfException {
    if (failure.isPresent()) {
      throw new SpfException(failure.get(), true);
    }
  }

  @Override
  public Published find(DomainName name) {
    Published published = records.find(name);
    if (failure.isEmpty() && published instanceof Published.Unavailable) {
      failure = Optional.of(published.describe(name));
    }
    return published;
  }

  @Override
  public CompletableFuture<Answer> ask(Question question) {
    Answer answer = dns.lookup(question.name(), question.type());
    if (failure.isEmpty() && answer instanceof Answer.Failure failed) {
      failure = Optional.of(failed.describe(question.name(), question.type()));
    }
    return CompletableFuture.completedFuture(answer);
  }
}
