package spfflattener.trust;

import java.util.Set;

/** Which holds the owner accepts in this run: all, or those with the given ids. */
public record Approval(boolean all, Set<String> ids) {
  public static final Approval NONE = new Approval(false, Set.of());
  public static final Approval ALL = new Approval(true, Set.of());

  boolean covers(Hold hold) {
    return all || ids.contains(hold.id());
  }
}
