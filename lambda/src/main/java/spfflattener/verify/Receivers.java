package spfflattener.verify;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spfflattener.chain.ChainNames;
import spfflattener.dns.DomainName;
import spfflattener.dns.MemoDns;
import spfflattener.flatten.Inventory;
import spfflattener.flatten.LookupCounter;
import spfflattener.net.Address;
import spfflattener.net.AddressSet;
import spfflattener.spf.Directive;
import spfflattener.spf.Limits;
import spfflattener.spf.Published;
import spfflattener.spf.RecordSource;
import spfflattener.spf.SpfRecord;
import spfflattener.spf.Verdict;

/**
 * Says what receivers would say of a domain's mail if some records were as given. It runs the RFC
 * 7208 checker from the domain's own record, within the limits on lookups.
 */
public final class Receivers {
  private static final List<Address> STRANGERS =
      List.of(Gate.STRANGERS.get(0), Gate.STRANGERS.get(2));

  /**
   * One message, at one kind of receiver.
   *
   * @param named whether a term of the records stands for it; if not, it is a stranger's
   * @param strict whether each mail host without an address counts as a void lookup, as in pyspf
   */
  public record Witness(
      Address address, boolean named, boolean strict, SimulatedDns.Weather weather) {
    /** Whether common receivers give it permerror even where the records are as they should be. */
    public boolean isUnlucky() {
      return strict || weather.barren();
    }
  }

  private final SimulatedDns dns;

  /** The records know the given names without asking. */
  public Receivers(MemoDns dns, RecordSource records, Predicate<DomainName> known) {
    this.dns = new SimulatedDns(dns, records, known, SimulatedDns.Weather.QUIET);
  }

  /** A chain's texts as records. A link from the last one leads nowhere. */
  public static Map<DomainName, Published> chain(ChainNames names, List<String> texts) {
    Map<DomainName, Published> records = new HashMap<>();
    IntStream.range(0, texts.size())
        .forEach(i -> records.put(names.at(i), Published.parse(texts.get(i))));
    records.put(names.at(texts.size()), new Published.Absent(false));
    return records;
  }

  /**
   * Witnesses for every stretch of addresses and every term that depends on the message, in either
   * set of records. They count as named if the second has a term for them.
   */
  public List<Witness> witnesses(
      DomainName domain, Map<DomainName, Published> today, Map<DomainName, Published> then) {
    Inventory before = inventory(domain, today);
    Inventory after = inventory(domain, then);
    AddressSet named = AddressSet.of(after.networks());
    Set<Address> addresses = new LinkedHashSet<>(STRANGERS);
    addresses.addAll(
        Gate.stretches(
            Stream.concat(before.networks().stream(), after.networks().stream()).toList()));
    Set<Directive> terms = new LinkedHashSet<>(before.dynamic());
    terms.addAll(after.dynamic());
    List<SimulatedDns.Weather> weathers =
        before.dependsOnMessage() || after.dependsOnMessage()
            ? List.of(SimulatedDns.Weather.QUIET, SimulatedDns.Weather.BARREN)
            : List.of(SimulatedDns.Weather.QUIET);
    List<Witness> witnesses = new ArrayList<>();
    for (boolean strict : List.of(false, true)) {
      for (SimulatedDns.Weather weather : weathers) {
        addresses.forEach(
            it -> witnesses.add(new Witness(it, named.contains(it), strict, weather)));
      }
      for (Directive term : terms) {
        boolean stays = after.dynamic().contains(term);
        STRANGERS.forEach(
            it -> witnesses.add(new Witness(it, stays, strict, matching(term, it, domain))));
      }
    }
    return witnesses;
  }

  /** Strangers go through every term, so if the unluckiest get to the end, nobody gets an error. */
  boolean isSound(DomainName domain, Map<DomainName, Published> records) {
    inventory(domain, records);
    return STRANGERS.stream()
        .map(
            it ->
                verdict(domain, records, new Witness(it, false, true, SimulatedDns.Weather.BARREN)))
        .allMatch(it -> it.problem().isEmpty() && !it.passes());
  }

  /** Also asks all that the checker will need, which it would otherwise invent. */
  private Inventory inventory(DomainName domain, Map<DomainName, Published> given) {
    SpfRecord entry = SpfRecord.of(List.of(Directive.include(domain)));
    return Inventory.of(entry, domain, dns.real(), dns.records().with(given), name -> false);
  }

  /** What a check costs at worst. */
  int lookups(DomainName domain, Map<DomainName, Published> given) {
    LookupCounter counter = new LookupCounter(dns.real(), dns.records().with(given), name -> false);
    return counter.count(Directive.include(domain), domain).cost().lookups() - 1;
  }

  /** The weather in which one term, and no other, matches a client. */
  private SimulatedDns.Weather matching(Directive term, Address client, DomainName domain) {
    Set<DomainName> asked = new HashSet<>();
    Predicate<DomainName> noting =
        name -> {
          asked.add(name);
          return true;
        };
    dns.in(new SimulatedDns.Weather(noting, client, false))
        .checker(Map.of(), Limits.RFC)
        .passes(Gate.query(client, domain), domain, SpfRecord.of(List.of(term)));
    return new SimulatedDns.Weather(asked::contains, client, false);
  }

  public Verdict verdict(DomainName domain, Map<DomainName, Published> records, Witness witness) {
    return dns.in(witness.weather)
        .checker(records, witness.strict ? Limits.STRICT : Limits.RFC)
        .check(Gate.query(witness.address, domain));
  }
}
