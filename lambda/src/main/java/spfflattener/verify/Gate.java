package spfflattener.verify;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spfflattener.chain.ChainNames;
import spfflattener.chain.Refusal;
import spfflattener.dns.DomainName;
import spfflattener.dns.MemoDns;
import spfflattener.flatten.Policy;
import spfflattener.net.Address;
import spfflattener.net.AddressSet;
import spfflattener.net.Family;
import spfflattener.net.Network;
import spfflattener.net.Range;
import spfflattener.spf.Checker;
import spfflattener.spf.Directive;
import spfflattener.spf.Limits;
import spfflattener.spf.Mechanism;
import spfflattener.spf.Published;
import spfflattener.spf.Qualifier;
import spfflattener.spf.Query;
import spfflattener.spf.RecordSource;
import spfflattener.spf.SpfRecord;

/**
 * The check before every write. It trusts neither the flattener nor the packer: it parses the
 * records as a receiver would, and compares them with the unflattened senders through the checker.
 */
public final class Gate {
  /** Tried beside the edges when terms depend on the message, so that each term matches some. */
  static final List<Address> STRANGERS =
      IntStream.range(0, 12)
          .mapToObj(
              i ->
                  i % 3 == 2
                      ? new Address(Family.V6, 0x20010db8ffff0000L, i)
                      : new Address(Family.V4, 0, 0xe9fc0000L + i))
          .toList();

  /** A sender as the checker sees it. */
  public sealed interface Reference {
    SpfRecord record();
  }

  /** A sender whose unflattened tree the checker has surveyed; good for a whole run. */
  public record Surveyed(SpfRecord record, AddressSet passes, List<Address> dynamicProbes)
      implements Reference {}

  /** A sender whose stored answer stands in for it. */
  public record Stored(SpfRecord record) implements Reference {}

  private final SimulatedDns quiet;

  /** The records know the given names without asking. */
  public Gate(
      MemoDns dns, RecordSource records, Predicate<DomainName> known, Set<DomainName> ignored) {
    RecordSource seen = name -> ignored.contains(name) ? SimulatedDns.NOBODY : records.find(name);
    quiet = new SimulatedDns(dns, seen, known.or(ignored::contains), SimulatedDns.Weather.QUIET);
  }

  /** The first address of each stretch within which none of the networks begins or ends. */
  static List<Address> stretches(Collection<Network> mentioned) {
    SortedSet<Address> starts = new TreeSet<>();
    List<Network> networks = new ArrayList<>(mentioned);
    Stream.of(Family.values()).forEach(family -> networks.add(family.everything()));
    for (Network network : networks) {
      starts.add(network.first());
      if (!network.last().isHighest()) {
        starts.add(network.last().next());
      }
    }
    return List.copyOf(starts);
  }

  /**
   * Asks the checker which addresses an unflattened sender passes. Its verdict can only change
   * where a network of the tree begins or ends, so the edges between those places settle it.
   */
  public Surveyed survey(
      SpfRecord sender, DomainName domain, Collection<Network> mentioned, boolean dynamic)
      throws Refusal {
    Checker checker = quiet.checker(Map.of(), Limits.NONE);
    List<Address> sorted = stretches(mentioned);
    List<Range> passing = new ArrayList<>();
    for (int i = 0; i < sorted.size(); i++) {
      Address first = sorted.get(i);
      boolean endsFamily = i + 1 == sorted.size() || sorted.get(i + 1).isLowest();
      Address last = endsFamily ? first.family().everything().last() : sorted.get(i + 1).previous();
      boolean passes = checker.passes(query(first, domain), domain, sender);
      if (!first.equals(last) && passes != checker.passes(query(last, domain), domain, sender)) {
        throw failure("the sender's verdict changes between " + first + " and " + last);
      }
      if (passes) {
        passing.add(new Range(first, last));
      }
    }
    List<Address> probes =
        dynamic ? Stream.concat(sorted.stream(), STRANGERS.stream()).toList() : List.of();
    return new Surveyed(sender, AddressSet.ofRanges(passing), probes);
  }

  /**
   * Passes silently only if the texts mean the policy, and the policy means the senders.
   *
   * @param broken live terms that can end a check in an error; they are compared by their text
   */
  public void verify(
      ChainNames names,
      List<String> texts,
      Policy policy,
      List<Reference> references,
      Set<Directive> broken)
      throws Refusal {
    Map<DomainName, SpfRecord> parsed = new HashMap<>();
    Policy written = parse(names, texts, parsed);
    if (!written.meansSameAs(policy)) {
      Policy difference = written.minus(policy).union(policy.minus(written));
      throw failure(
          "the records and the policy differ in " + difference.asRecord().directives().get(0));
    }
    // No address that is tried has a reverse name, so for ptr the text must do as well.
    Predicate<Directive> byText =
        it -> broken.contains(it) || it.mechanism() instanceof Mechanism.Ptr;
    Map<DomainName, Published> chain = new HashMap<>();
    parsed.forEach((name, it) -> chain.put(name, new Published.Present("", without(byText, it))));
    List<Reference> senders =
        references.stream()
            .map(it -> it instanceof Stored ? new Stored(without(byText, it.record())) : it)
            .toList();
    // On every edge, while no lookup that depends on the message finds anything.
    Senders fixed = Senders.of(senders, unused -> true);
    List<Address> edges = new ArrayList<>();
    Stream.of(written.addresses(), fixed.surveyed)
        .distinct()
        .forEach(it -> it.ranges().forEach(range -> edges.addAll(range.edges())));
    fixed.compare(quiet.checker(chain, Limits.NONE), names, edges);

    // On a few addresses, while some of those lookups find something.
    Set<Address> probes = new LinkedHashSet<>();
    senders.forEach(
        it -> probes.addAll(it instanceof Surveyed surveyed ? surveyed.dynamicProbes : STRANGERS));
    Senders.of(senders, it -> it.dynamicProbes.isEmpty())
        .compare(quiet.in(SimulatedDns.Weather.BUSY).checker(chain, Limits.NONE), names, probes);
  }

  /** What some senders' surveys pass, and the records of those that the checker must ask again. */
  private record Senders(AddressSet surveyed, List<SpfRecord> others) {
    static Senders of(List<Reference> senders, Predicate<Surveyed> holds) {
      List<AddressSet> sets = new ArrayList<>();
      List<SpfRecord> others = new ArrayList<>();
      for (Reference sender : senders) {
        if (sender instanceof Surveyed survey && holds.test(survey)) {
          sets.add(survey.passes);
        } else {
          others.add(sender.record());
        }
      }
      return new Senders(AddressSet.unionOf(sets), others);
    }

    void compare(Checker checker, ChainNames names, Collection<Address> probes) throws Refusal {
      DomainName domain = names.domain();
      SpfRecord entry = SpfRecord.of(List.of(names.entry()));
      for (Address probe : probes) {
        Query query = query(probe, domain);
        boolean passes = checker.passes(query, domain, entry);
        if (passes
            != (surveyed.contains(probe)
                || others.stream().anyMatch(it -> checker.passes(query, domain, it)))) {
          String only = passes ? "the chain but no sender" : "a sender but not the chain";
          throw failure(probe + " passes " + only);
        }
      }
    }
  }

  private static SpfRecord without(Predicate<Directive> terms, SpfRecord record) {
    return SpfRecord.of(record.directives().stream().filter(terms.negate()).toList());
  }

  private static Policy parse(
      ChainNames names, List<String> texts, Map<DomainName, SpfRecord> chain) throws Refusal {
    List<Network> networks = new ArrayList<>();
    List<Directive> live = new ArrayList<>();
    for (int i = 0; i < texts.size(); i++) {
      Published published = Published.parse(texts.get(i));
      if (!(published instanceof Published.Present present)) {
        throw failure(published.describe(names.at(i)));
      }
      chain.put(names.at(i), present.record());
      List<Directive> end =
          new ArrayList<>(List.of(new Directive(Qualifier.FAIL, new Mechanism.All())));
      if (i + 1 < texts.size()) {
        end.add(0, Directive.include(names.at(i + 1)));
      }
      List<Directive> directives = present.record().directives();
      int body = directives.size() - end.size();
      if (body < 0 || !directives.subList(body, directives.size()).equals(end)) {
        throw failure(names.at(i) + " does not end as a record of the chain must");
      }
      for (Directive directive : directives.subList(0, body)) {
        if (directive.passes() && directive.mechanism() instanceof Mechanism.Ip ip) {
          networks.add(ip.network());
        } else {
          live.add(directive);
        }
      }
    }
    return new Policy(AddressSet.of(networks), live);
  }

  static Query query(Address address, DomainName domain) {
    return new Query(address, "postmaster", domain.toString(), "helo.invalid", "unknown");
  }

  private static Refusal failure(String difference) {
    return new Refusal("verification failed: " + difference);
  }
}
