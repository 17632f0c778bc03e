package spfflattener.decision;

import java.util.List;
import spfflattener.dns.DomainName;
import spfflattener.dns.TxtStrings;
import spfflattener.flatten.LiveTerm;
import spfflattener.flatten.Policy;

/** How a domain's chain differs from what it was. */
public record Plan(List<SenderChange> senders, Records records, Lookups lookups, List<Live> live) {
  /** Whether the policy is another. */
  public boolean changed() {
    return !senders.isEmpty();
  }

  /**
   * What happens to the records themselves.
   *
   * @param chain the whole of it afterwards
   * @param pending whether later runs have steps of the rollout left to take
   * @param unprotected for how many seconds caches may lose mail by this step; almost always 0
   */
  public record Records(
      List<Entry> chain,
      List<RecordChange> changes,
      List<DomainName> laterDeletions,
      boolean pending,
      long unprotected) {}

  /** What one sender gained and lost, of what the domain as a whole gained and lost. */
  public record SenderChange(String sender, Policy added, Policy removed) {}

  public record Entry(DomainName name, long ttl, String text) {
    public String zoneLine() {
      return TxtStrings.zoneLine(name, ttl, text);
    }
  }

  /** For a deletion, the entry is the record as it was. */
  public record RecordChange(Edit edit, Entry entry) {}

  public enum Edit {
    CREATE,
    UPDATE,
    DELETE
  }

  /** What receivers count at worst, and what they would count with every sender in the anchor. */
  public record Lookups(int before, int after, int unflattened) {}

  public record Live(String sender, LiveTerm term) {}
}
