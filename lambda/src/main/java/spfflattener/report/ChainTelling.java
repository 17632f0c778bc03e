package spfflattener.report;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import spfflattener.budget.Budget;
import spfflattener.chain.ChainNames;
import spfflattener.decision.Event;
import spfflattener.dns.DomainName;
import spfflattener.flatten.Policy;
import spfflattener.flatten.SenderPolicy;
import spfflattener.spf.Limits;
import spfflattener.text.Printable;
import spfflattener.verify.Loss;

/** The words for what happens to a domain's records. */
record ChainTelling(Telling out) implements Event.OfChain {
  @Override
  public void fitted(Budget budget, Map<String, SenderPolicy> senders, int chainLookups) {
    BudgetWarnings.of(budget, senders, chainLookups).forEach(out::warn);
  }

  @Override
  public void overBudget(String reason, int lookups) {
    out.fail(
        "budget",
        reason
            + ". Meanwhile a check takes "
            + Printable.count(lookups, "lookup")
            + (lookups > Limits.MAX_LOOKUPS
                ? ", and mail that needs more than " + Limits.MAX_LOOKUPS + " gets permerror"
                : ", which receivers still allow"));
  }

  @Override
  public void notKept(Policy old) {
    out.warnOnce(
        "not kept",
        "old addresses do not all fit beside the new ones, so these are not kept: "
            + HistoryReport.few(old.words()));
  }

  @Override
  public void edited(boolean deletedAgain) {
    out.warn("the records were edited or deleted from outside since the last run (drift)");
    if (deletedAgain) {
      out.warn(
          "the same records are deleted again and again, so another tool probably owns the zone,"
              + " such as octoDNS, DNSControl or Terraform. Mail fails each time until the next"
              + " run. Tell that tool to leave the chain alone: see \"DNS as code\" in"
              + " docs/configuration.md");
    }
  }

  @Override
  public void routine() {
    out.mark(DomainReport.Occasion.ROUTINE);
  }

  @Override
  public void staged() {
    out.warnOfPlan(
        "part of the change waits until cached records have expired; a later run completes it");
  }

  @Override
  public void notInSync() {
    out.warn("the change was accepted but is not in sync yet; the next run confirms it");
  }

  @Override
  public void invisible(DomainName first, Instant since, boolean conclusive, Optional<Loss> loss) {
    String finding =
        "the resolvers do not return the chain that was published at "
            + first
            + " (waiting since "
            + HistoryReport.time(since)
            + ")";
    if (conclusive) {
      out.fail(
          "invisible",
          finding
              + ", though its TTLs have passed, so receivers do not get it either"
              + loss.map(it -> ": " + it.describe("from the published records, but gets"))
                  .orElse("")
              + ". Check that the zone written to is the delegated one, and that a zone fragment is"
              + " included and reloaded");
    } else {
      out.warn(finding + ": they are all zone files, and none holds it");
    }
  }

  @Override
  public void unseen(DomainName first) {
    out.warn(
        "the resolvers do not give the chain at "
            + first
            + " in this run. While that lasts, mail that depends on it fails");
  }

  @Override
  public void notAsAdvised(DomainName first) {
    out.warnOnce(
        "not as advised",
        "the resolvers give a chain at "
            + first
            + " that authorises other addresses than the advised records. Publish the advised"
            + " ones");
  }

  @Override
  public void underWildcard(DomainName wildcard, DomainName first) {
    out.forbid(Remedies.wildcard(out.domain(), wildcard, first));
  }

  @Override
  public void moved(String fromHost, String toHost) {
    out.warnOfPlan(
        "the chain has moved from "
            + fromHost
            + " to "
            + toHost
            + ". Its records at the old host are no longer kept current, so delegate the zone to"
            + " the new one");
  }

  @Override
  public void former(ChainNames names, Optional<Instant> deleteAt) {
    out.warn(
        "the former chain "
            + names
            + " is kept current "
            + deleteAt
                .map(
                    time ->
                        "until "
                            + HistoryReport.time(time)
                            + ", when no cache leads to it, and is deleted then")
                .orElse("until no anchor leads to it"));
  }

  @Override
  public void formerStuck(ChainNames names, String reason, boolean inUse) {
    String finding = "the former chain " + names + " cannot be kept current: " + reason;
    if (inUse) {
      out.fail("former chain", finding);
    } else {
      out.warnOnce(
          "former chain left",
          finding + ". Nothing leads to it; if this lasts, delete its records yourself");
    }
  }

  @Override
  public void refused(String reason) {
    out.fail("refusal", reason);
  }

  @Override
  public void commandRefused() {
    out.warn("the command was refused, and nothing was changed");
    out.mark(DomainReport.Occasion.COMMAND_REFUSED);
  }

  @Override
  public void providerFailed(String reason) {
    out.fail("provider", reason);
  }

  @Override
  public void crashed(String exception) {
    out.fail(
        "internal",
        "internal error, please report it: "
            + exception
            + ". Its stack trace is in the Lambda's log, or shown by --debug");
  }

  @Override
  public void abandoned(List<ChainNames> chains) {
    out.warnOnce(
        "abandoned",
        out.domain()
            + " is no longer in the config, so "
            + (chains.isEmpty()
                ? "any chain published for it"
                : "its chain at " + chains.get(0).at(0))
            + " goes stale. If another config runs it now, there is nothing to do. Otherwise put"
            + " the domain back, or put its senders into its own SPF record and then delete the"
            + " chain's records. This is said only once");
    out.mark(DomainReport.Occasion.ABANDONED);
  }
}
