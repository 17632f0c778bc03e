package spfflattener.flatten;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import spfflattener.dns.Answer;
import spfflattener.dns.DomainName;
import spfflattener.dns.RecordType;
import spfflattener.net.Address;
import spfflattener.net.AddressSet;
import spfflattener.net.Family;
import spfflattener.net.Network;
import spfflattener.spf.Directive;
import spfflattener.spf.Limits;
import spfflattener.spf.MacroString;
import spfflattener.spf.Mechanism;
import spfflattener.spf.Published;
import spfflattener.spf.Qualifier;
import spfflattener.spf.SpfRecord;

/** One walk through one sender's tree. Each name is flattened once, however often it is reached. */
final class TreeWalk {
  private static final class Fault extends Exception {
    private static final long serialVersionUID = 1;
    private final transient Flattened.Broken broken;

    Fault(Flattened.Broken broken) {
      super(broken.reason(), null, false, false);
      this.broken = broken;
    }
  }

  private final Flattener flattener;
  private final boolean keepLive;
  private final LookupCounter counter;
  private final List<DomainName> path = new ArrayList<>();
  private final Map<DomainName, Match> done = new HashMap<>();
  private final Set<DomainName> asked = new HashSet<>();
  private final List<Network> mentioned = new ArrayList<>();
  private final Set<String> warnings = new LinkedHashSet<>();
  private boolean dynamic;

  TreeWalk(Flattener flattener, boolean keepLive) {
    this.flattener = flattener;
    this.keepLive = keepLive;
    this.counter = new LookupCounter(flattener.dns(), flattener.records(), name -> false);
  }

  Flattened flatten(SpfRecord sender, DomainName domain) {
    try {
      FirstMatch terms = walk(sender, domain);
      if (terms.obstacle().isPresent()) {
        throw fault("cannot be written into the chain: " + terms.obstacle().get());
      }
      return new Flattened.Exact(
          terms.result().policy(),
          List.copyOf(mentioned),
          Set.copyOf(done.keySet()),
          dynamic,
          List.copyOf(warnings));
    } catch (Fault e) {
      return e.broken;
    }
  }

  private FirstMatch walk(SpfRecord record, DomainName domain) throws Fault {
    FirstMatch terms = new FirstMatch();
    // Runs of passing networks are merged in one step; one by one would take quadratic time.
    List<Network> run = new ArrayList<>();
    for (Directive directive : record.deciding()) {
      if (directive.passes() && directive.mechanism() instanceof Mechanism.Ip ip) {
        run.add(ip.network());
        continue;
      }
      terms.add(Qualifier.PASS, mention(run));
      run.clear();
      terms.add(directive.qualifier(), match(directive.mechanism(), domain, terms));
    }
    terms.add(Qualifier.PASS, mention(run));
    return terms;
  }

  private Match match(Mechanism mechanism, DomainName domain, FirstMatch terms) throws Fault {
    if (!(mechanism instanceof Mechanism.Lookup lookup)) {
      return mechanism instanceof Mechanism.Ip ip
          ? mention(List.of(ip.network()))
          : Match.of(AddressSet.ALL);
    }
    if (lookup.dependsOnMessage()) {
      return lift(lookup, domain, terms);
    }
    DomainName name = lookup.target().nameIn(domain).orElse(null);
    if (lookup instanceof Mechanism.Include) {
      if (name == null || !name.hasDot()) {
        throw fault(lookup + " is not a valid name");
      }
      return include(name);
    }
    if (name == null) {
      warnings.add(lookup + " in " + domain + " is not a valid name and matches nothing");
      return Match.of(AddressSet.EMPTY);
    }
    return lookup instanceof Mechanism.Mx mx
        ? mention(mailHosts(name).stream().map(mx.prefixes()::around).toList())
        : mention(
            addresses(name, path.isEmpty()).stream()
                .map(((Mechanism.A) lookup).prefixes()::around)
                .toList());
  }

  private Match lift(Mechanism.Lookup lookup, DomainName domain, FirstMatch terms) throws Fault {
    dynamic = true;
    Optional<MacroString> bound = lookup.target().bind(domain);
    if (bound.isEmpty() || (lookup.target().usesValidatedName() && !path.isEmpty())) {
      terms.cannotLift(lookup + " means something else in another domain's record");
    }
    Mechanism.Lookup lifted = bound.map(lookup::withTarget).orElse(lookup);
    String reason = "it depends on the message" + (path.size() < 2 ? "" : " (from " + domain + ")");
    Directive directive = Directive.pass(lifted);
    // An exists without macros that resolves is +all in disguise.
    DomainName fixed =
        lookup instanceof Mechanism.Exists ? lookup.target().nameIn(domain).orElse(null) : null;
    boolean matchesAll = fixed != null && ask(fixed, RecordType.A) instanceof Answer.Data;
    return Match.live(
        new LiveTerm(directive, counter.count(directive, domain).cost(), reason),
        matchesAll ? AddressSet.ALL : AddressSet.EMPTY);
  }

  private Match include(DomainName name) throws Fault {
    if (flattener.ignored().contains(name)) {
      return new Match(Match.of(AddressSet.EMPTY).policy(), true);
    }
    Match known = done.get(name);
    if (known != null) {
      return known;
    }
    boolean loops = path.contains(name);
    path.add(name);
    if (loops) {
      throw fault("the includes form a loop");
    }
    if (path.size() > Caps.DEPTH) {
      throw fault("includes are nested deeper than the limit of " + Caps.DEPTH);
    }
    admit(name);
    Published published = flattener.records().find(name);
    if (!(published instanceof Published.Present present)) {
      throw fault(
          published.describe(name),
          published instanceof Published.Absent ? Optional.of(name) : Optional.empty());
    }
    FirstMatch terms = walk(present.record(), name);
    Optional<String> reason =
        keepLive && path.size() == 1 ? Optional.of(LiveTerm.ASKED) : terms.obstacle();
    Match match =
        reason.isPresent() ? liveInclude(name, terms.result(), reason.get()) : terms.result();
    path.remove(path.size() - 1);
    done.put(name, match);
    return match;
  }

  private Match liveInclude(DomainName name, Match inside, String reason) throws Fault {
    Directive directive = Directive.include(name);
    if (!directive
        .mechanism()
        .equals(MacroString.DOMAIN.bind(name).map(Mechanism.Include::new).orElse(null))) {
      throw fault(name + " must stay live, but cannot be written as an include");
    }
    LookupCounter.Count count = counter.count(directive, name);
    if (count.failure().isPresent()) {
      throw fault(count.failure().get());
    }
    if (inside.hidesIgnored()) {
      warnings.add(
          "while " + directive + " is live, receivers still follow the ignored include inside it");
    }
    return Match.live(new LiveTerm(directive, count.cost(), reason), inside.policy().reach());
  }

  private List<Address> mailHosts(DomainName name) throws Fault {
    Answer answer = ask(name, RecordType.MX);
    if (!(answer instanceof Answer.Data data)) {
      noteGone(name, answer instanceof Answer.NoSuchName, "MX records", path.isEmpty());
      return List.of();
    }
    if (data.targets().size() > Limits.MAX_HOSTS) {
      throw fault(name + " has more than " + Limits.MAX_HOSTS + " MX records");
    }
    List<Address> addresses = new ArrayList<>();
    for (Answer.Target host : data.targets()) {
      addresses.addAll(addresses(host.name(), false));
    }
    return addresses;
  }

  private List<Address> addresses(DomainName host, boolean isSender) throws Fault {
    List<Address> addresses = new ArrayList<>();
    boolean gone = true;
    for (Family family : Family.values()) {
      Answer answer = ask(host, RecordType.addressOf(family));
      gone &= answer instanceof Answer.NoSuchName;
      if (answer instanceof Answer.Data data) {
        addresses.addAll(data.addresses());
      }
    }
    if (addresses.isEmpty()) {
      noteGone(host, gone, "addresses", isSender);
    }
    return addresses;
  }

  /** A host inside a vendor's record may vanish; a configured sender that does has failed. */
  private void noteGone(DomainName name, boolean noSuchName, String what, boolean isSender)
      throws Fault {
    String finding = name + (noSuchName ? " does not exist (NXDOMAIN)" : " has no " + what);
    if (noSuchName && isSender) {
      throw fault(finding, Optional.of(name));
    }
    warnings.add(finding + ", so it matches nothing");
  }

  private Answer ask(DomainName name, RecordType type) throws Fault {
    admit(name);
    Answer answer = flattener.dns().lookup(name, type);
    if (answer instanceof Answer.Failure failure) {
      throw fault(failure.describe(name, type));
    }
    return answer;
  }

  private void admit(DomainName name) throws Fault {
    if (asked.add(name) && asked.size() > Caps.NAMES) {
      throw fault("the tree has more than the limit of " + Caps.NAMES + " names");
    }
  }

  private Match mention(List<Network> networks) throws Fault {
    mentioned.addAll(networks);
    if (mentioned.size() > Caps.NETWORKS) {
      throw fault("the tree has more than the limit of " + Caps.NETWORKS + " networks");
    }
    return Match.of(AddressSet.of(networks));
  }

  private Fault fault(String what) {
    return fault(what, Optional.empty());
  }

  private Fault fault(String what, Optional<DomainName> vanished) {
    String way =
        path.size() < 2
            ? ""
            : path.stream().map(DomainName::toString).collect(joining(" -> ", "", ": "));
    return new Fault(new Flattened.Broken(way + what, vanished));
  }
}
