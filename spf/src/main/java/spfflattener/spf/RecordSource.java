package spfflattener.spf;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import spfflattener.dns.Dns;
import spfflattener.dns.DomainName;
import spfflattener.dns.RecordType;

/** Finds the SPF record of a name. */
@FunctionalInterface
public interface RecordSource {
  Published find(DomainName name);

  static RecordSource of(Dns dns) {
    return name -> Published.of(dns.lookup(name, RecordType.TXT));
  }

  /** With the given records in place of its own. */
  default RecordSource with(Map<DomainName, Published> given) {
    return name -> {
      Published found = given.get(name);
      return found != null ? found : find(name);
    };
  }

  /** Parses each name's record once. For a source whose answers never change. */
  default RecordSource remembered() {
    Map<DomainName, Published> known = new ConcurrentHashMap<>();
    return name -> {
      Published found = known.get(name);
      if (found == null) {
        // Not computeIfAbsent: its lock would be held while DNS is awaited.
        found = find(name);
        known.put(name, found);
      }
      return found;
    };
  }
}
