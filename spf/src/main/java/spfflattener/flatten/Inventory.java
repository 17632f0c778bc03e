package spfflattener.flatten;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import spfflattener.dns.Answer;
import spfflattener.dns.Dns;
import spfflattener.dns.DomainName;
import spfflattener.dns.RecordType;
import spfflattener.net.Address;
import spfflattener.net.AddressSet;
import spfflattener.net.Network;
import spfflattener.spf.Directive;
import spfflattener.spf.Limits;
import spfflattener.spf.Mechanism;
import spfflattener.spf.Published;
import spfflattener.spf.RecordSource;
import spfflattener.spf.SpfRecord;

/**
 * All that a tree names, gathered past its faults and whatever the qualifiers.
 *
 * @param networks every network that a term names or a host has
 * @param literal the addresses that {@code ip4} and {@code ip6} terms name
 * @param hosts the addresses behind each passing {@code a} and {@code mx}, bound to its name
 * @param dynamic the passing terms that depend on the message, bound to their records
 * @param includes the names whose SPF records were asked for
 * @param names how each name answered, by a key such as {@code a:host.example}
 * @param onlyPasses whether no included record excludes anything before its {@code all}
 * @param dependsOnMessage whether any term does, passing or not
 * @param failed whether a lookup failed, so that part of the tree is unknown
 */
public record Inventory(
    List<Network> networks,
    AddressSet literal,
    Map<Directive, AddressSet> hosts,
    Set<Directive> dynamic,
    Set<DomainName> includes,
    Map<String, Presence> names,
    boolean onlyPasses,
    boolean dependsOnMessage,
    boolean failed) {

  /** How a name answered. */
  public enum Presence {
    ANSWERS,
    /** It exists but offers nothing, as a host without addresses or a parked domain does. */
    EMPTY,
    /** It does not exist, or an include has no SPF record. */
    MISSING,
    FAILS
  }

  /** Includes of the names that are skipped are noted, but not followed. */
  public static Inventory of(
      SpfRecord record,
      DomainName domain,
      Dns dns,
      RecordSource records,
      Predicate<DomainName> skips) {
    Gathering gathering = new Gathering(dns, records, skips);
    gathering.visit(record, domain, 0);
    return new Inventory(
        Stream.concat(gathering.literal.stream(), gathering.ofHosts.stream()).toList(),
        AddressSet.of(gathering.literal),
        gathering.hosts,
        gathering.dynamic,
        gathering.includes,
        gathering.names,
        gathering.onlyPasses,
        gathering.dependsOnMessage,
        gathering.failed);
  }

  private static final class Gathering {
    private final Dns dns;
    private final RecordSource records;
    private final Predicate<DomainName> skips;
    private final List<Network> literal = new ArrayList<>();
    private final List<Network> ofHosts = new ArrayList<>();
    private final Map<Directive, AddressSet> hosts = new LinkedHashMap<>();
    private final Set<Directive> dynamic = new LinkedHashSet<>();
    private final Set<DomainName> includes = new LinkedHashSet<>();
    private final Map<String, Presence> names = new TreeMap<>();
    private boolean onlyPasses = true;
    private boolean dependsOnMessage;
    private boolean failed;

    Gathering(Dns dns, RecordSource records, Predicate<DomainName> skips) {
      this.dns = dns;
      this.records = records;
      this.skips = skips;
    }

    void visit(SpfRecord record, DomainName domain, int depth) {
      for (Directive term : record.deciding()) {
        onlyPasses &= depth == 0 || term.passes() || term.mechanism() instanceof Mechanism.All;

        if (names.size() > Caps.NAMES || literal.size() > Caps.NETWORKS) {
          return;
        }
        if (term.mechanism() instanceof Mechanism.Ip ip) {
          literal.add(ip.network());
        } else if (term.boundTo(domain).mechanism() instanceof Mechanism.Lookup lookup) {
          dependsOnMessage |= lookup.dependsOnMessage();
          if (lookup.dependsOnMessage() && term.passes()) {
            dynamic.add(Directive.pass(lookup));
          }
          lookup.target().nameIn(domain).ifPresent(name -> follow(term, lookup, name, depth));
        }
      }
    }

    private void follow(Directive term, Mechanism.Lookup lookup, DomainName name, int depth) {
      if (lookup instanceof Mechanism.Include) {
        if (includes.add(name) && !skips.test(name) && depth < Caps.DEPTH) {
          include(name, depth);
        }
      } else if (lookup instanceof Mechanism.A a) {
        host(term, lookup, a.prefixes(), addresses(name));
      } else if (lookup instanceof Mechanism.Mx mx) {
        Answer answer = dns.lookup(name, RecordType.MX);
        names.put("mx:" + name, presence(List.of(answer)));
        List<Answer.Target> targets =
            answer instanceof Answer.Data data ? data.targets() : List.of();
        host(
            term,
            lookup,
            mx.prefixes(),
            targets.size() > Limits.MAX_HOSTS
                ? List.of()
                : targets.stream().flatMap(it -> addresses(it.name()).stream()).toList());
      } else if (lookup instanceof Mechanism.Exists) {
        names.put("exists:" + name, presence(List.of(dns.lookup(name, RecordType.A))));
      }
    }

    private void include(DomainName name, int depth) {
      Published published = records.find(name);
      failed |= published instanceof Published.Unavailable;
      Presence presence = published instanceof Published.Absent ? Presence.MISSING : Presence.FAILS;
      if (published instanceof Published.Present present) {
        boolean offers = present.record().deciding().stream().anyMatch(Directive::passes);
        presence = offers ? Presence.ANSWERS : Presence.EMPTY;
        visit(present.record(), name, depth + 1);
      }
      names.put("include:" + name, presence);
    }

    private void host(
        Directive term, Mechanism.Lookup bound, Mechanism.Prefixes prefixes, List<Address> found) {
      List<Network> networks = found.stream().map(prefixes::around).toList();
      ofHosts.addAll(networks);
      if (term.passes()) {
        hosts.put(Directive.pass(bound), AddressSet.of(networks));
      }
    }

    private List<Address> addresses(DomainName host) {
      List<Answer> answers =
          List.of(dns.lookup(host, RecordType.A), dns.lookup(host, RecordType.AAAA));
      names.put("a:" + host, presence(answers));
      return answers.stream()
          .flatMap(
              it -> it instanceof Answer.Data data ? data.addresses().stream() : Stream.empty())
          .toList();
    }

    private Presence presence(List<Answer> answers) {
      failed |= answers.stream().anyMatch(Answer.Failure.class::isInstance);
      if (answers.stream().anyMatch(Answer.Data.class::isInstance)) {
        return Presence.ANSWERS;
      }
      if (answers.stream().anyMatch(Answer.Failure.class::isInstance)) {
        return Presence.FAILS;
      }
      return answers.stream().allMatch(Answer.NoSuchName.class::isInstance)
          ? Presence.MISSING
          : Presence.EMPTY;
    }
  }
}
