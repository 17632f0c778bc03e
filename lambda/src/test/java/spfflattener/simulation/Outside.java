package spfflattener.simulation;

import static java.util.stream.Collectors.toSet;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import spfflattener.chain.PublishedRecord;
import spfflattener.dns.DomainName;
import spfflattener.testing.World;

/**
 * The vendors, the managed domains and their published records, as a receiver without a cache sees
 * them.
 */
record Outside(World world, List<Vendor> vendors, List<Customer> customers) {
  /** A vendor that fails ends the check, which is not the chain's doing. */
  Receivers.Walk vendor(String name, int left) {
    String record =
        vendors.stream().filter(it -> it.name.equals(name)).findFirst().orElseThrow().record();
    return record == null
        ? new Receivers.Walk(new BitSet(), left, true)
        : Receivers.walk(
            record, left, (loop, rest) -> new Receivers.Walk(new BitSet(), rest, true), this::host);
  }

  BitSet host(String name) {
    return vendors.stream()
        .filter(it -> name.equals("host." + it.name))
        .map(Vendor::hostAddress)
        .findFirst()
        .orElseGet(BitSet::new);
  }

  private List<String> values(String name) {
    PublishedRecord record = world.records.get(DomainName.of(name));
    return record == null ? List.of() : record.spf();
  }

  /** The texts from the first record on, for as long as they link. */
  List<String> chain(Customer customer, String prefix) {
    List<String> texts = new ArrayList<>();
    for (int i = 0;
        i == 0 || texts.get(i - 1).contains("include:" + customer.recordName(prefix, i));
        i++) {
      List<String> values = values(customer.recordName(prefix, i));
      if (values.isEmpty()) {
        break;
      }
      texts.add(String.join(" | ", values));
    }
    return texts;
  }

  /** The networks and live terms that stand in a chain. */
  Set<String> words(Customer customer, String prefix) {
    return chain(customer, prefix).stream()
        .flatMap(text -> Receivers.words(text).stream())
        .filter(word -> word.contains(":") && !word.endsWith("." + customer.name))
        .map(word -> word.replaceFirst("^ip[46]:", ""))
        .collect(toSet());
  }

  /** A check of mail from the domain. */
  Receivers.Walk check(Customer customer, int lookups) {
    return customer.trouble != Customer.Trouble.NONE
        ? new Receivers.Walk(new BitSet(), lookups, true)
        : Receivers.walk(customer.anchor(), lookups, this::include, this::host);
  }

  Receivers.Walk include(String name, int left) {
    for (Customer customer : customers) {
      if (customer.name.equals(name)) {
        return check(customer, left);
      }
    }
    if (name.startsWith("v")) {
      return vendor(name, left);
    }
    List<String> values = values(name);
    return values.size() == 1 && !values.get(0).contains("nonsense")
        ? Receivers.walk(values.get(0), left, this::include, this::host)
        : new Receivers.Walk(new BitSet(), left, true);
  }
}
