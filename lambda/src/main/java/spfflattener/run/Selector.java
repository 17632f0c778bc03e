package spfflattener.run;

import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import spfflattener.chain.Gate;
import spfflattener.config.Sender;
import spfflattener.dns.DomainName;
import spfflattener.flatten.Policy;
import spfflattener.flatten.SenderPolicy;
import spfflattener.net.AddressSet;
import spfflattener.report.HistoryReport;
import spfflattener.report.Problem;
import spfflattener.storage.DomainState;
import spfflattener.storage.History;
import spfflattener.storage.SenderMemory;

/** Makes one domain's {@link Selection}: last good answers, guards, approval and pins. */
final class Selector {
  private final Resolution resolution;
  private final Guards guards;
  private final DomainName domain;
  private final DomainState state;
  private final boolean approve;
  private final Instant now;

  private final Map<String, SenderPolicy> serving = new LinkedHashMap<>();
  private final List<Gate.Reference> references = new ArrayList<>();
  private final Map<String, SenderMemory.Accepted> accepted = new LinkedHashMap<>();
  private final Map<String, SenderMemory.Outage> outages = new LinkedHashMap<>();
  private final List<Problem> problems = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private boolean complete = true;
  private int unflattened;

  Selector(
      Resolution resolution,
      Guards guards,
      DomainName domain,
      DomainState state,
      boolean approve,
      Instant now) {
    this.resolution = resolution;
    this.guards = guards;
    this.domain = domain;
    this.state = state;
    this.approve = approve;
    this.now = now;
  }

  /**
   * @param chain what the domain's records authorise now
   * @param takingOver whether those records are another's work, seen for the first time
   */
  Selection select(List<Sender> senders, Policy chain, boolean takingOver) {
    if (state.history().pinned().isPresent()) {
      return pinned(senders, state.history().pinned().getAsInt());
    }
    for (Sender sender : senders) {
      Resolution.Outcome outcome = resolution.resolve(sender, domain);
      if (outcome instanceof Resolution.Good good) {
        answered(sender.label(), good, chain);
      } else {
        failed(sender.label(), (Resolution.Failed) outcome);
      }
    }
    if (complete && !approve) {
      guardInherited(chain, takingOver);
    }
    return selection(new SenderMemory(accepted, outages));
  }

  private Selection selection(SenderMemory memory) {
    return new Selection(serving, references, memory, problems, warnings, complete, unflattened);
  }

  private Selection pinned(List<Sender> senders, int number) {
    History.Entry entry = state.history().find(number).orElseThrow();
    entry.senders().forEach(this::serveStored);
    // A name that vanishes during a pin must still be suspect when the pin ends.
    outages.putAll(state.senders().outages());
    for (Sender sender : senders) {
      Resolution.Outcome outcome = resolution.resolve(sender, domain);
      if (outcome instanceof Resolution.Good good) {
        unflattened += good.unflattenedLookups();
      } else if (outcome instanceof Resolution.Failed failed && failed.vanished()) {
        noteOutage(sender.label(), failed);
      }
    }
    warnings.add(
        "pinned to policy "
            + number
            + " of "
            + HistoryReport.time(entry.at())
            + "; to follow the senders again, run: spf-flattener rollback "
            + domain
            + " --resume");
    return selection(new SenderMemory(state.senders().accepted(), outages));
  }

  private void answered(String label, Resolution.Good good, Policy chain) {
    SenderPolicy fresh = good.flattened().policy();
    SenderMemory.Accepted known = state.senders().accepted().get(label);
    SenderMemory.Outage outage = state.senders().outages().get(label);
    boolean vanished = outage != null && outage.vanished();
    unflattened += good.unflattenedLookups();
    good.flattened()
        .warnings()
        .forEach(warning -> warnings.add("sender " + label + ": " + warning));
    Optional<Guards.Hold> hold =
        known != null
            ? guards.againstLastGood(fresh, known.good(), vanished)
            : guards.againstChain(fresh, chain.addresses(), !state.senders().accepted().isEmpty());
    if (hold.isEmpty() || approve) {
      hold.ifPresent(
          it -> warnings.add("sender " + label + ": approved, although " + it.finding()));
      serving.put(label, fresh);
      references.add(good.reference());
      accepted.put(label, new SenderMemory.Accepted(fresh, fresh));
      return;
    }
    if (outage != null && vanished) {
      outages.put(label, outage);
    }
    if (known == null) {
      complete = false;
      held(label, hold.get(), "It has no earlier answer on file, so the domain is left alone");
    } else if (hold.get().removalsOnly()) {
      keep(label, new SenderMemory.Accepted(known.good(), known.good().union(fresh)));
      held(label, hold.get(), "Its additions are accepted, and its removals are held");
    } else {
      keep(label, known);
      held(label, hold.get(), "Its old addresses are kept");
    }
  }

  private void failed(String label, Resolution.Failed failed) {
    SenderMemory.Accepted known = state.senders().accepted().get(label);
    String meanwhile = "It has no good answer on file, so the domain is left alone";
    if (known == null) {
      complete = false;
    } else {
      keep(label, known);
      meanwhile = "Its last good addresses are kept";
    }
    String since = HistoryReport.time(noteOutage(label, failed).since());
    String hint =
        failed.vanished()
            ? " If it is gone for good, remove the sender or list the name under \"ignore\"."
            : "";
    problems.add(
        new Problem(
            Problem.Kind.ERROR,
            "sender " + label,
            Optional.of(label),
            failed.reason() + ". Failing since " + since + ". " + meanwhile + "." + hint));
  }

  private SenderMemory.Outage noteOutage(String label, Resolution.Failed failed) {
    SenderMemory.Outage earlier =
        state.senders().outages().getOrDefault(label, new SenderMemory.Outage(now, false));
    SenderMemory.Outage outage =
        new SenderMemory.Outage(earlier.since(), earlier.vanished() || failed.vanished());
    outages.put(label, outage);
    return outage;
  }

  /** Records taken over cannot be split by sender, so their losses are judged as a whole. */
  private void guardInherited(Policy chain, boolean takingOver) {
    SenderMemory.Accepted kept = state.senders().accepted().get(Selection.INHERITED);
    if (kept == null && (!takingOver || chain.addresses().isEmpty())) {
      return;
    }
    AddressSet before = kept != null ? kept.good().addresses() : chain.addresses();
    List<AddressSet> accounted = new ArrayList<>();
    serving.values().forEach(sender -> accounted.add(sender.reach()));
    if (kept == null) {
      state.history().entries().forEach(entry -> accounted.add(entry.policy().addresses()));
    }
    guards
        .shrunk(before.minus(AddressSet.unionOf(accounted)), before)
        .ifPresent(
            hold -> {
              SenderPolicy inherited = new SenderPolicy(before, List.of(), AddressSet.EMPTY);
              keep(Selection.INHERITED, new SenderMemory.Accepted(inherited, inherited));
              problems.add(
                  new Problem(
                      Problem.Kind.HOLD,
                      "inherited",
                      Optional.empty(),
                      "compared with the existing records, "
                          + hold.finding()
                          + ". Additions are accepted, and removals are held. Is a sender missing"
                          + " from the config? "
                          + wayOut()));
            });
  }

  private void keep(String label, SenderMemory.Accepted answer) {
    accepted.put(label, answer);
    serveStored(label, answer.serving());
  }

  private void serveStored(String label, SenderPolicy answer) {
    serving.put(label, answer);
    references.add(new Gate.Stored(answer.policy().asRecord()));
  }

  private void held(String label, Guards.Hold hold, String meanwhile) {
    problems.add(
        new Problem(
            Problem.Kind.HOLD,
            hold.guard() + " " + label,
            Optional.of(label),
            hold.finding() + ". " + meanwhile + ". " + wayOut()));
  }

  private String wayOut() {
    return "To accept the change, run again with --approve --only "
        + domain
        + " (Lambda: {\"approve\": true, \"domains\": [\""
        + domain
        + "\"]})";
  }
}
