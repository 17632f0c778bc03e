package spfflattener.survey;

import java.util.List;
import java.util.Set;
import spfflattener.config.Sender;
import spfflattener.dns.DomainName;
import spfflattener.spf.SpfRecord;

/**
 * A domain's present record, divided into senders for the config and a new anchor.
 *
 * @param ignored dead includes, for the config to list
 * @param notes what the user should know before switching
 */
public record Migration(
    DomainName domain,
    List<Sender> senders,
    Set<DomainName> ignored,
    SpfRecord anchor,
    int lookupsBefore,
    int lookupsAfter,
    int records,
    int networks,
    List<String> notes) {}
