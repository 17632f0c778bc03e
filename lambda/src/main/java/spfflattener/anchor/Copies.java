package spfflattener.anchor;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import spfflattener.dns.DomainName;
import spfflattener.flatten.Policy;
import spfflattener.net.Network;
import spfflattener.spf.Directive;
import spfflattener.spf.Mechanism;
import spfflattener.spf.Modifier;
import spfflattener.spf.SpfRecord;
import spfflattener.spf.Term;

/**
 * The includes of a record that the config does not name, but that its senders make needless or
 * suspect: another flattener's output, say, or an include that is broken for good.
 *
 * @param needless those that pass nothing that the senders do not
 * @param notes on what is dropped, and on what passes more, which may have been revoked long ago
 */
public record Copies(Set<Directive> needless, List<String> notes) {
  /**
   * What an include passes today.
   *
   * @param fault why receivers give permerror there, if they do
   */
  public record Found(Policy policy, Optional<String> fault) {}

  static Copies in(SpfRecord record, DomainName domain, AnchorDraft.Contents contents) {
    Copies copies = new Copies(new HashSet<>(), new ArrayList<>());
    List<Directive> terms = record.deciding();
    for (int i = 0; i < terms.size(); i++) {
      Directive term = terms.get(i);
      if (term.passes()
          && term.mechanism() instanceof Mechanism.Include include
          && !include.dependsOnMessage()
          && !contents.terms().contains(term.boundTo(domain))) {
        boolean redirect = i >= record.directives().size();
        boolean own =
            redirect
                || include.target().nameIn(domain).filter(it -> it.isWithin(domain)).isPresent();
        Term written = redirect ? new Modifier.Redirect(include.target()) : term;
        contents
            .others()
            .apply(term.boundTo(domain))
            .ifPresent(it -> copies.judge(term, written, own, it, contents.policy()));
      }
    }
    return copies;
  }

  private void judge(Directive term, Term written, boolean own, Found copy, Policy senders) {
    List<Network> networks = copy.policy().addresses().networks();
    long shared = networks.stream().filter(senders.addresses()::overlaps).count();
    List<Directive> surplus = copy.policy().minus(senders).asRecord().directives();
    if (surplus.isEmpty() && copy.fault().isPresent() && written instanceof Directive) {
      needless.add(term);
      notes.add(
          written
              + " is left out of the new anchor: it passes nobody whom the chain does not, and"
              + " gives permerror ("
              + copy.fault().get()
              + ")");
    } else if (surplus.isEmpty() && shared > 0 && own) {
      needless.add(term);
    } else if (!surplus.isEmpty() && shared > 0 && (own || 2 * shared >= networks.size())) {
      notes.add(
          written
              + " overlaps the config's senders, but also authorises "
              + surplus.get(0)
              + (surplus.size() > 1 ? " and " + (surplus.size() - 1) + " more" : "")
              + ", which none of them does. It stays in the anchor so that no mail is lost. If it"
              + " is another flattener's frozen output, revoked addresses pass until you remove it"
              + (written instanceof Modifier ? " and end the record with -all or ~all" : ""));
    }
  }
}
