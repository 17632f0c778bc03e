package spfflattener.init;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainPattern;
import spfflattener.chain.ChainRecord;
import spfflattener.chain.Refusal;
import spfflattener.dns.Dns;
import spfflattener.dns.DomainName;
import spfflattener.dns.Probes;
import spfflattener.dns.Question;
import spfflattener.dns.RecordType;
import spfflattener.observe.Resolution;
import spfflattener.spf.Limits;
import spfflattener.spf.Mechanism;
import spfflattener.spf.Published;
import spfflattener.spf.SpfRecord;

/** Picks names for a domain's chain that nothing uses yet. */
public final class FreeNames {
  private static final List<ChainPattern> CANDIDATES =
      Stream.of("spf{n}", "_spf{n}", "spf-flat{n}", "_spf-flat{n}", "spf-chain{n}")
          .map(label -> ChainPattern.parse(label + ".{domain}"))
          .toList();

  private FreeNames() {}

  private static List<ChainNames> candidates(DomainName domain) {
    return CANDIDATES.stream()
        .map(it -> new ChainNames(domain, it))
        .filter(ChainNames::areValid)
        .toList();
  }

  /**
   * Says so if the present record's tree, which includes the given names, leads to a flattener's
   * chain.
   */
  public static Optional<String> flattenedAlready(
      DomainName domain, Set<DomainName> included, Resolution resolution) {
    return candidates(domain).stream()
        .filter(names -> included.contains(names.at(0)) && isChain(names, resolution))
        .findFirst()
        .map(
            names ->
                domain
                    + " is flattened already: its record includes "
                    + names.at(0)
                    + ", and only that chain's config knows the senders");
  }

  static ChainNames pick(DomainName domain, Set<DomainName> included, Resolution resolution)
      throws Refusal {
    Dns dns = resolution.dns();
    for (ChainNames names : candidates(domain)) {
      List<DomainName> needed = IntStream.range(0, Limits.MAX_LOOKUPS).mapToObj(names::at).toList();
      needed.forEach(name -> prefetch(name, dns));
      if (included.stream().noneMatch(names::contains)
          && needed.stream().noneMatch(name -> isTaken(name, dns))) {
        return names;
      }
    }
    throw new Refusal(
        "no usual names are free for the chain of "
            + domain
            + "; write its config yourself, with \"chain_names\"");
  }

  /** A record that someone keeps by hand has other includes, or ends in another way. */
  private static boolean isChain(ChainNames names, Resolution resolution) {
    if (!(resolution.records().find(names.at(0)) instanceof Published.Present first)) {
      return false;
    }
    ChainRecord record = ChainRecord.read(first.text(), names, 0);
    return ChainRecord.hasChainForm(first.text(), names, 0)
        && (record.links()
            || record.live().stream()
                .allMatch(
                    it ->
                        it.mechanism() instanceof Mechanism.Lookup term
                            && term.dependsOnMessage()));
  }

  /** Starts asking what {@link #isTaken} will need. */
  private static void prefetch(DomainName name, Dns dns) {
    var unusedText = dns.ask(new Question(name, RecordType.TXT));
    var unusedAlias = dns.ask(new Question(name, RecordType.CNAME));
  }

  /** Whether a name has a record of its own that a chain would collide with. */
  private static boolean isTaken(DomainName name, Dns dns) {
    Optional<DomainName> sibling = name.parent().flatMap(Probes::unusedBeneath);
    return Stream.of(RecordType.TXT, RecordType.CNAME)
        .anyMatch(
            type -> {
              Set<String> own = Probes.values(dns.lookup(name, type));
              return own.stream().anyMatch(it -> type == RecordType.CNAME || SpfRecord.isSpf(it))
                  && sibling
                      .filter(it -> Probes.values(dns.lookup(it, type)).equals(own))
                      .isEmpty();
            });
  }
}
