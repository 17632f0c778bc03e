package spfflattener.lint;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import spfflattener.dns.Answer;
import spfflattener.dns.Dns;
import spfflattener.dns.DomainName;
import spfflattener.dns.Probes;
import spfflattener.dns.RecordType;
import spfflattener.flatten.Prefetcher;
import spfflattener.mend.Reading;
import spfflattener.spf.Limits;
import spfflattener.spf.Mechanism;
import spfflattener.spf.Published;
import spfflattener.suffix.PublicSuffixes;
import spfflattener.tree.Visit;

/** Finds what is wrong with the names that the terms of one record lead to. */
final class TargetChecks {
  private final Dns dns;
  private final Function<DomainName, Reading> readings;
  private final Set<DomainName> registered;
  private final Place place;
  private final List<Finding> findings = new ArrayList<>();

  /** The registrable domains that are known to exist are not asked about. */
  TargetChecks(
      Dns dns, Function<DomainName, Reading> readings, Set<DomainName> registered, Place place) {
    this.dns = dns;
    this.readings = readings;
    this.registered = registered;
    this.place = place;
  }

  List<Finding> of(Visit visit) {
    for (Visit.Term term : visit.terms()) {
      if (term.directive().boundTo(place.name()).mechanism() instanceof Mechanism.Lookup lookup) {
        check(term.text(), lookup);
      }
    }
    return findings;
  }

  /** For a domain that has no record, nor anything like one. */
  List<Finding> ofMissingRecord(Published published) {
    DomainName domain = place.name();
    if (published instanceof Published.Unavailable) {
      findings.add(
          place.sentence(
              Code.LOOKUP_FAILED, Optional.empty(), capital(published.describe(domain))));
      return findings;
    }
    findings.add(place.sentence(Code.NO_RECORD, Optional.empty(), published.describe(domain)));
    if (published instanceof Published.Absent absent && !absent.nameExists()) {
      DomainName end = new Probes(dns).place(domain).join();
      unregistered(end)
          .map(
              it ->
                  (end.equals(domain) ? "" : "is a CNAME for " + end + ", which ") + lies(end, it))
          .ifPresent(it -> findings.add(place.finding(Code.UNREGISTERED_DOMAIN, it)));
    }
    return findings;
  }

  private void check(String term, Mechanism.Lookup lookup) {
    DomainName name = lookup.target().nameIn(place.name()).orElse(null);
    if (lookup.target().dependsOnMessage()) {
      fixedEnd(lookup.target().toString()).ifPresent(end -> reportUnregistered(term, "", end));
      if (lookup instanceof Mechanism.Include) {
        findings.add(place.finding(Code.NOT_FOLLOWED, term, "depends on the message"));
      }
    } else if (name == null || !name.hasDot()) {
      findings.add(
          place.finding(
              lookup instanceof Mechanism.Include ? Code.DEAD_INCLUDE : Code.VOID_LOOKUP,
              term,
              "holds no valid name"));
    } else if (lookup instanceof Mechanism.Include) {
      include(term, name);
    } else if (lookup instanceof Mechanism.Mx) {
      mailHosts(term, name);
    } else if (lookup instanceof Mechanism.Ptr) {
      reportUnregistered(term, "", name);
    } else {
      host(term, "", name, Code.VOID_LOOKUP, Prefetcher.typesFor(lookup));
    }
  }

  /** The whole labels after a target's last macro. */
  private static Optional<DomainName> fixedEnd(String target) {
    int dot = target.indexOf('.', Math.max(target.lastIndexOf('}'), target.lastIndexOf('%')));
    return dot < 0 ? Optional.empty() : DomainName.parse(target.substring(dot + 1));
  }

  private void include(String term, DomainName name) {
    Reading reading = readings.apply(name);
    if (reading.published() instanceof Published.Unavailable) {
      failed(term, reading.published().describe(name));
    } else if (reading.published() instanceof Published.Absent absent
        && reading.nearMisses().isEmpty()) {
      Optional<DomainName> meant = Misspellings.meantFor(name, dns);
      meant.ifPresent(
          it ->
              findings.add(
                  place.finding(
                      Code.LIKELY_TYPO,
                      term,
                      "finds no SPF record, and is one slip away from " + it + ", which has one")));
      boolean unregistered = !absent.nameExists() && reportUnregisteredBehind(term, "", name);
      if (meant.isEmpty() && !unregistered) {
        findings.add(
            place.finding(Code.DEAD_INCLUDE, term, "leads nowhere: " + absent.describe(name)));
      }
    }
  }

  private void mailHosts(String term, DomainName name) {
    if (!(dns.lookup(name, RecordType.MX) instanceof Answer.Data data)) {
      host(term, "", name, Code.VOID_LOOKUP, List.of(RecordType.MX));
    } else if (data.targets().size() > Limits.MAX_HOSTS) {
      findings.add(
          place.finding(Code.TOO_MANY_MX, term, "finds " + data.targets().size() + " mail hosts"));
    } else if (data.targets().isEmpty() && place.own()) {
      findings.add(
          place.finding(Code.NEEDLESS_TERM, term, "finds only a null MX, and costs a lookup"));
    } else {
      for (Answer.Target host : data.targets()) {
        host(
            term,
            "has the mail host " + host.name() + ", which ",
            host.name(),
            Code.DEAD_MAIL_HOST,
            List.of(RecordType.A, RecordType.AAAA));
      }
    }
  }

  /**
   * Reports a name that has none of the types.
   *
   * @param way how the term leads to the name, unless it names it
   */
  private void host(
      String term, String way, DomainName name, Code ifEmpty, List<RecordType> types) {
    List<Answer> answers = types.stream().map(type -> dns.lookup(name, type)).toList();
    for (int i = 0; i < types.size(); i++) {
      if (answers.get(i) instanceof Answer.Failure failure) {
        failed(term, failure.describe(name, types.get(i)));
        return;
      }
    }
    boolean gone = answers.stream().allMatch(Answer.NoSuchName.class::isInstance);
    if (answers.stream().noneMatch(Answer.Data.class::isInstance)
        && !(gone && reportUnregisteredBehind(term, way, name))) {
      String lack =
          gone
              ? "does not exist (NXDOMAIN)"
              : types.contains(RecordType.MX) ? "has no MX records" : "has no address";
      findings.add(
          place.finding(
              ifEmpty, term, way.isEmpty() ? "finds nothing: " + name + " " + lack : way + lack));
    }
  }

  /** NXDOMAIN speaks of the last name in a chain of CNAMEs (RFC 6604). */
  private boolean reportUnregisteredBehind(String term, String way, DomainName name) {
    DomainName end = new Probes(dns).place(name).join();
    if (dns.lookup(end, RecordType.CNAME) instanceof Answer.Failure failure) {
      failed(term, failure.describe(end, RecordType.CNAME));
      return false;
    }
    return reportUnregistered(
        term, end.equals(name) ? way : way + "leads through a CNAME to " + end + ", which ", end);
  }

  private boolean reportUnregistered(String term, String way, DomainName name) {
    Optional<DomainName> free = unregistered(name);
    free.map(
            it ->
                way.isEmpty()
                    ? "relies on the domain " + it + ", which is not registered (NXDOMAIN)"
                    : way + lies(name, it))
        .ifPresent(it -> findings.add(place.finding(Code.UNREGISTERED_DOMAIN, term, it)));
    return free.isPresent();
  }

  private static String lies(DomainName name, DomainName registrable) {
    return (name.equals(registrable) ? "" : "lies in " + registrable + ", which ")
        + "is not registered (NXDOMAIN)";
  }

  /**
   * The name's registrable domain, if DNS says that it does not exist and someone could have it.
   */
  private Optional<DomainName> unregistered(DomainName name) {
    DomainName domain = PublicSuffixes.registrableDomain(name).orElse(null);
    if (domain == null
        || registered.contains(domain)
        || !domain.toString().matches("[a-z0-9.-]+")) {
      return Optional.empty();
    }
    Answer answer = dns.lookup(domain, RecordType.NS);
    if (answer instanceof Answer.Failure failure) {
      findings.add(
          place.sentence(
              Code.LOOKUP_FAILED,
              Optional.empty(),
              "Whether "
                  + domain
                  + " is registered is unknown: "
                  + failure.describe(domain, RecordType.NS)));
    }
    // A CNAME that dangles gives NXDOMAIN too.
    return answer instanceof Answer.NoSuchName
            && dns.lookup(domain, RecordType.CNAME) instanceof Answer.NoSuchName
        ? Optional.of(domain)
        : Optional.empty();
  }

  private void failed(String term, String failure) {
    findings.add(place.finding(Code.LOOKUP_FAILED, term, "could not be checked: " + failure));
  }

  private static String capital(String sentence) {
    return Character.toUpperCase(sentence.charAt(0)) + sentence.substring(1);
  }
}
