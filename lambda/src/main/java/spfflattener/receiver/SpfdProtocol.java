package spfflattener.receiver;

import java.util.List;
import java.util.stream.Stream;
import spfflattener.net.Address;
import spfflattener.spf.Directive;
import spfflattener.spf.MacroString;
import spfflattener.spf.Mechanism;
import spfflattener.spf.Result;
import spfflattener.spf.SpfRecord;
import spfflattener.text.Printable;

/** The protocol of Mail::SPF::Query's spfd. */
public record SpfdProtocol(Receiver receiver) implements Protocol {
  private static final SpfRecord GUESS =
      SpfRecord.of(
          Stream.<Mechanism>of(
                  new Mechanism.A(MacroString.DOMAIN, new Mechanism.Prefixes(24, 128)),
                  new Mechanism.Mx(MacroString.DOMAIN, new Mechanism.Prefixes(24, 128)),
                  new Mechanism.Ptr(MacroString.DOMAIN))
              .map(Directive::pass)
              .toList());

  @Override
  public List<String> reply(Attributes request) {
    Address ip = Address.parse(request.get("ip", "ip_address")).orElse(null);
    boolean heloScope = request.get("scope").equals("helo");
    String sender = heloScope ? "" : request.get("sender", "identity");
    String helo =
        heloScope ? request.get("identity", "helo") : request.get("helo", "helo_identity");
    if (ip == null || (sender + helo).isEmpty()) {
      String problem =
          ip == null ? "the request has no valid ip" : "the request has neither sender nor helo";
      return List.of(
          "result=unknown",
          "smtp_comment=" + problem,
          "header_comment=" + problem,
          "guess=unknown",
          "smtp_guess=",
          "header_guess=",
          "spf_record=");
    }
    Envelope envelope = new Envelope(ip, sender, helo);
    Judgement judgement = receiver.check(envelope);
    Judgement guess =
        judgement.result() == Result.NONE ? receiver.guessing(GUESS).check(envelope) : judgement;
    Wording said = new Wording(judgement, true);
    Wording guessed = new Wording(guess, true);
    return List.of(
        "result=" + word(judgement.result()),
        "smtp_comment=" + said.smtpComment(),
        "header_comment=" + said.headerComment(),
        "guess=" + word(guess.result()),
        "smtp_guess=" + guessed.smtpComment(),
        "header_guess=" + guessed.headerComment(),
        "spf_record=" + Printable.ascii(judgement.record().orElse(""), 4000));
  }

  private static String word(Result result) {
    return result == Result.TEMPERROR
        ? "error"
        : result == Result.PERMERROR ? "unknown" : result.label();
  }
}
