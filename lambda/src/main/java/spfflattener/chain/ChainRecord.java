package spfflattener.chain;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import spfflattener.flatten.Policy;
import spfflattener.net.AddressSet;
import spfflattener.net.Family;
import spfflattener.net.Network;
import spfflattener.spf.Directive;
import spfflattener.spf.Mechanism;
import spfflattener.spf.Published;
import spfflattener.spf.SpfParser;
import spfflattener.spf.SpfRecord;
import spfflattener.spf.SyntaxException;
import spfflattener.spf.Term;

/**
 * What one record of a chain holds.
 *
 * @param live its other terms; in a record that someone edited, these can be anything
 * @param links whether it includes the next record
 */
public record ChainRecord(List<Network> networks, List<Directive> live, boolean links) {
  static final String END = " -all";

  public ChainRecord {
    List<Network> sorted = new ArrayList<>(networks);
    Collections.sort(sorted);
    networks = List.copyOf(sorted);
    live = List.copyOf(live);
  }

  /** Reads any text as far as it can be understood; words that are no terms are dropped. */
  public static ChainRecord read(String text, ChainNames names, int index) {
    List<Network> networks = new ArrayList<>();
    List<Directive> others = new ArrayList<>();
    Directive link = Directive.include(names.at(index + 1));
    boolean links = false;
    AddressSet excluded = AddressSet.EMPTY;
    for (Directive directive : terms(text).deciding()) {
      if (directive.passes() && directive.mechanism() instanceof Mechanism.Ip ip) {
        networks.addAll(
            excluded.isEmpty()
                ? List.of(ip.network())
                : AddressSet.of(ip.network()).minus(excluded).networks());
      } else if (directive.equals(link) && index + 1 < ChainNames.COUNT) {
        links = true;
      } else if (directive.passes() || !(directive.mechanism() instanceof Mechanism.All)) {
        others.add(directive);
        if (directive.mechanism() instanceof Mechanism.Ip ip) {
          excluded = excluded.union(AddressSet.of(ip.network()));
        }
      }
    }
    return new ChainRecord(networks, others, links);
  }

  private static SpfRecord terms(String text) {
    List<Term> terms = new ArrayList<>();
    for (String word : text.split(" ", -1)) {
      try {
        terms.add(SpfParser.parseTerm(word));
      } catch (SyntaxException e) {
        // The other words still tell what the record was meant to say.
      }
    }
    return SpfParser.recordOf(terms);
  }

  /** Reads the records that receivers reach from the first one. */
  public static List<ChainRecord> readChain(List<String> texts, ChainNames names) {
    List<ChainRecord> records = new ArrayList<>();
    for (int i = 0; i < texts.size() && (i == 0 || records.get(i - 1).links()); i++) {
      records.add(read(texts.get(i), names, i));
    }
    return records;
  }

  /** Whether a text is a valid record that ends the way this program and r53spflat end theirs. */
  public static boolean hasChainForm(String text, ChainNames names, int index) {
    if (!text.endsWith(END) || !(Published.parse(text) instanceof Published.Present present)) {
      return false;
    }
    List<Directive> directives = present.record().directives();
    int end = directives.size() - 1;
    int link = directives.indexOf(Directive.include(names.at(index + 1)));
    return present.record().modifiers().isEmpty()
        && present.record().indexOfAll() == end
        && (link < 0 || link == end - 1)
        && directives.subList(0, end).stream().allMatch(Directive::passes);
  }

  public static Policy policyOf(List<ChainRecord> chain) {
    return Policy.unionOf(chain.stream().map(ChainRecord::policy).toList());
  }

  public static List<Directive> liveIn(List<ChainRecord> chain) {
    return chain.stream().flatMap(it -> it.live().stream()).distinct().toList();
  }

  public static List<String> texts(List<ChainRecord> chain, ChainNames names) {
    return IntStream.range(0, chain.size()).mapToObj(i -> chain.get(i).text(names, i)).toList();
  }

  public Policy policy() {
    return new Policy(AddressSet.of(networks), live);
  }

  public ChainRecord without(Predicate<Directive> terms) {
    return new ChainRecord(networks, live.stream().filter(terms.negate()).toList(), links);
  }

  public String text(ChainNames names, int index) {
    StringBuilder text = new StringBuilder(64 + 24 * networks.size()).append(SpfRecord.VERSION);
    for (Network network : networks) {
      network.appendTo(text.append(network.family() == Family.V4 ? " ip4:" : " ip6:"));
    }
    for (Directive term : live) {
      text.append(' ').append(term);
    }
    if (links) {
      text.append(" include:").append(names.at(index + 1));
    }
    return text.append(END).toString();
  }

  /** The owner name plus the text, as {@code max_record_bytes} counts them. */
  public int bytes(ChainNames names, int index) {
    return names.at(index).toString().length() + text(names, index).length();
  }
}
