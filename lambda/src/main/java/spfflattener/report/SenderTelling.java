package spfflattener.report;

import static java.util.stream.Collectors.joining;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import spfflattener.decision.Event;
import spfflattener.decision.History;
import spfflattener.flatten.Policy;
import spfflattener.net.AddressSet;
import spfflattener.spf.Directive;
import spfflattener.spf.Mechanism;
import spfflattener.text.Printable;
import spfflattener.trust.Finding;
import spfflattener.trust.Review;

/** The words for what happens to senders, and under a pin. */
record SenderTelling(Telling out) implements Event.OfSenders {

  @Override
  public void approved(String sender, Review.Approved hold) {
    out.warn(of(sender) + "approved, although " + FindingText.of(hold.finding()));
    out.approve(hold.id(), holdKey(sender));
  }

  @Override
  public void lossBelieved(String sender) {
    out.warn(
        of(sender) + "its held removals are accepted, now that its answer has stood long enough");
  }

  @Override
  public void remark(String sender, String remark) {
    out.warn(of(sender) + remark);
  }

  @Override
  public void halfBroken(String sender, String fault) {
    out.warn(
        of(sender)
            + fault
            + ". It stays live behind every term that works, and passes what it passes today");
  }

  @Override
  public void includesDomain(String sender) {
    out.forbid(
        "the sender "
            + sender
            + " is this domain's own record or includes it, so it becomes a loop once the anchor"
            + " leads to the chain. Name the domain's real senders instead; this finds them:"
            + " spf-flattener init "
            + out.domain());
  }

  @Override
  public void termOverruns(String sender, Directive term, int lookups) {
    out.add(
        "overrun " + sender,
        error(
            sender,
            term
                + " costs "
                + Printable.count(lookups, "lookup")
                + ", more than is left, so the policy does not fit. It stands behind every other"
                + " term that works, and part of its own mail can get permerror. Give the sender"
                + " the type txt, or move it to a subdomain"));
  }

  @Override
  public void termStays(String sender, Directive term, String harm) {
    out.add(
        "harm " + sender,
        error(
            sender,
            harm
                + ". "
                + term
                + " stays for now, since no list of addresses can stand for it or the domain is"
                + " pinned. Have it mended, or remove the sender"));
  }

  @Override
  public void pinned(History.Edition policy) {
    out.warn(
        "pinned to policy "
            + policy.number()
            + " of "
            + HistoryReport.time(policy.at())
            + "; to follow the senders again, run: "
            + resume());
  }

  @Override
  public void pinKeeps(String senderThatLeft) {
    out.warnOnce(
        "pinned sender " + senderThatLeft,
        of(senderThatLeft)
            + "it is no longer in the config, and so no longer watched, but the pin keeps it"
            + " authorised. To drop it, run: "
            + resume());
  }

  @Override
  public void pinWithholds(String sender, Policy added, Policy removed) {
    List<String> words =
        Stream.concat(
                added.words().stream().map(word -> "+" + word),
                removed.words().stream().map(word -> "-" + word))
            .toList();
    out.warnOnce(
        "withheld " + sender,
        of(sender) + "the pin keeps its changes from being published: " + HistoryReport.few(words));
  }

  private String resume() {
    return "spf-flattener rollback " + out.domain() + " --resume";
  }

  @Override
  public void fails(String sender, Review.Fails failure, Event.StandIn standIn) {
    String message =
        failure.cause()
            + ". Failing since "
            + HistoryReport.time(failure.since())
            + "."
            + meanwhile(standIn, "Its last good addresses are kept", "good")
            + (standIn.followed().isEmpty()
                ? ""
                : " Receivers follow "
                    + followed(standIn)
                    + " themselves, and get whatever is there.")
            + (failure.gone()
                ? " If it is gone for good, remove the sender or "
                    + (sender.endsWith(" (include)") ? "give it the type txt and " : "")
                    + "list the name under \"ignore\"."
                : "");
    if (isWatchedOnly(standIn)) {
      out.warnOnce("pinned failure " + sender, of(sender) + message);
    } else {
      out.add("sender " + sender, error(sender, message));
    }
  }

  @Override
  public void held(String sender, Review.Waits waits, Event.StandIn standIn) {
    boolean inherited = sender.equals(History.INHERITED);
    String id = waits.hold().id();
    String approval =
        " run again with --approve --hold "
            + id
            + " --only "
            + out.domain()
            + " (Lambda: {\"approve\": true, \"holds\": [\""
            + id
            + "\"], \"domains\": [\""
            + out.domain()
            + "\"]})";
    String message =
        (inherited ? "compared with the existing records, " : "")
            + FindingText.of(waits.finding())
            + ".";
    if (waits.finding() instanceof Finding.Loss) {
      message +=
          " Additions are accepted, and removals are held."
              + (inherited ? " Is a sender missing from the config?" : "");
    } else {
      message += meanwhile(standIn, "Its old addresses are kept", "earlier");
      if (followsInclude(standIn)) {
        message +=
            " Receivers follow "
                + followed(standIn)
                + " themselves, so a change there is in effect already; only removing the sender"
                + " from the config"
                + (standIn.meanwhile() == Event.Meanwhile.PINNED ? " and ending the pin" : "")
                + " stops it.";
      }
    }
    message +=
        waits
                .until()
                .map(
                    until ->
                        " Nothing needs doing: the hold ends by itself at "
                            + HistoryReport.time(until)
                            + " if the answer stays. To end it sooner,")
                .orElse(" To accept exactly this answer,")
            + approval;
    if (isWatchedOnly(standIn)) {
      out.warnOnce("pinned hold " + id, of(sender) + message);
      return;
    }
    out.add(
        waits.until().isPresent() ? "loss " + sender : holdKey(sender) + id,
        new Problem(
            Problem.Kind.HOLD,
            Optional.of(sender).filter(unused -> !inherited),
            message,
            Optional.of(id),
            waits.until()));
  }

  /** Under a pin, a sender's trouble touches no mail unless receivers follow the sender. */
  private static boolean isWatchedOnly(Event.StandIn standIn) {
    return standIn.meanwhile() == Event.Meanwhile.PINNED && !followsInclude(standIn);
  }

  private static boolean followsInclude(Event.StandIn standIn) {
    return standIn.followed().stream().anyMatch(it -> it.mechanism() instanceof Mechanism.Include);
  }

  private static String meanwhile(Event.StandIn standIn, String kept, String kindOfAnswer) {
    return switch (standIn.meanwhile()) {
      case KEPT ->
          standIn.hasAddresses()
              ? " " + kept + "."
              : standIn.followed().isEmpty() ? " Nothing of it is published." : "";
      case NOTHING ->
          " It has no " + kindOfAnswer + " answer on file, so the domain is left alone.";
      case PINNED -> " The pin decides the records meanwhile.";
    };
  }

  private static String followed(Event.StandIn standIn) {
    return standIn.followed().stream().map(Directive::toString).collect(joining(" and "));
  }

  private static String holdKey(String sender) {
    return "hold " + sender + ": ";
  }

  private static Problem error(String sender, String message) {
    return new Problem(
        Problem.Kind.ERROR, Optional.of(sender), message, Optional.empty(), Optional.empty());
  }

  private static String of(String sender) {
    return sender.equals(History.INHERITED) ? "the previous records: " : "sender " + sender + ": ";
  }

  @Override
  public void keptRecently(String sender, AddressSet kept, Instant until) {
    List<String> words = new Policy(kept, List.of()).words();
    out.warn(
        of(sender)
            + "its addresses have moved or rotate, so those seen recently stay: "
            + HistoryReport.few(words)
            + (words.size() == 1 ? " is" : " are")
            + " kept until "
            + (until.equals(Instant.MAX) ? "you run with --approve" : HistoryReport.time(until)));
  }

  @Override
  public void poolKeepsTurning(String sender, Set<Directive> hosts) {
    String terms = hosts.stream().map(Directive::toString).sorted().collect(joining(" "));
    // The label of any other type than txt ends in that type.
    String remedy =
        sender.endsWith(")")
            ? "remove the sender, and put this into the anchor: " + terms
            : "write this in the config: \"" + sender + "\": \"include\"";
    out.warnOnce(
        "pool " + sender,
        of(sender)
            + "the addresses of "
            + terms
            + " rotate and keep bringing new ones, whose mail fails until the next run. Those seen"
            + " recently are kept, and no notice tells of further turns. To keep it live, so that"
            + " receivers look it up themselves, "
            + remedy);
  }
}
