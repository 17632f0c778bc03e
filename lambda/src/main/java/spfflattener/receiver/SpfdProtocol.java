package spfflattener.receiver;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import spfflattener.net.Address;
import spfflattener.spf.Directive;
import spfflattener.spf.MacroString;
import spfflattener.spf.Mechanism;
import spfflattener.spf.Result;
import spfflattener.spf.SpfRecord;
import spfflattener.spf.SyntaxException;
import spfflattener.spf.Wording;
import spfflattener.text.Printable;

/** The protocols of two spfd programs: Mail::SPF's, and the older one of Mail::SPF::Query. */
public record SpfdProtocol(Receiver receiver) implements Protocol {
  private static final SpfRecord GUESS =
      SpfRecord.of(
          Stream.<Mechanism>of(
                  new Mechanism.A(MacroString.DOMAIN, new Mechanism.Prefixes(24, 128)),
                  new Mechanism.Mx(MacroString.DOMAIN, new Mechanism.Prefixes(24, 128)),
                  new Mechanism.Ptr(MacroString.DOMAIN))
              .map(Directive::pass)
              .toList());

  private static final List<String> NEW_KEYS =
      List.of("identity", "ip_address", "helo_identity", "scope", "versions");

  @Override
  public boolean answersAtEndOfInput() {
    return true;
  }

  @Override
  public boolean closesAfter(Attributes request) {
    return isNewStyle(request);
  }

  private static boolean isNewStyle(Attributes request) {
    return !Collections.disjoint(request.values().keySet(), NEW_KEYS);
  }

  @Override
  public List<String> reply(Attributes request) {
    try {
      String scope = request.get("scope").isEmpty() ? "mfrom" : request.get("scope");
      Receiver checks = receiver.with(policy(request)).forScope(scope, request.get("versions"));
      Envelope envelope = envelope(request, scope.equals("helo"));
      return isNewStyle(request)
          ? newStyle(checks.check(envelope))
          : oldStyle(checks, envelope, request);
    } catch (IllegalArgumentException | SyntaxException e) {
      String problem = Printable.ascii(String.valueOf(e.getMessage()), 400);
      List<String> comments = List.of("smtp_comment=" + problem, "header_comment=" + problem);
      return (isNewStyle(request)
              ? Stream.of(List.of("result=permerror", "local_explanation=" + problem), comments)
              : Stream.of(
                  List.of("result=unknown"),
                  comments,
                  List.of("guess=unknown", "smtp_guess=", "header_guess=", "spf_record=")))
          .flatMap(List::stream)
          .toList();
    }
  }

  private LocalPolicy policy(Attributes request) throws SyntaxException {
    String terms = request.get("local");
    LocalPolicy policy =
        receiver
            .policy()
            .withTerms(terms.isEmpty() ? List.of() : LocalPolicy.record(terms).directives());
    String explanation = request.get("default_explanation");
    return explanation.isEmpty()
        ? policy
        : policy.explaining(Optional.of(MacroString.parseExplanation(explanation)));
  }

  private static Envelope envelope(Attributes request, boolean heloScope) {
    Address ip =
        Address.parse(request.get("ip", "ip_address", "ipv4", "ipv6"))
            .orElseThrow(() -> new IllegalArgumentException("the request has no valid ip"));
    String sender = heloScope ? "" : request.get("sender", "identity");
    String helo =
        heloScope
            ? request.get("identity", "sender", "helo", "helo_identity")
            : request.get("helo", "helo_identity");
    if ((sender + helo).isEmpty()) {
      throw new IllegalArgumentException("the request has neither sender nor helo");
    }
    return new Envelope(ip, sender, helo);
  }

  private static List<String> newStyle(Checked judgement) {
    Wording said = judgement.wording(true);
    List<String> lines =
        new ArrayList<>(
            List.of(
                "result=" + judgement.result().label(),
                "local_explanation=" + said.headerComment()));
    if (judgement.result() == Result.FAIL) {
      lines.add("authority_explanation=" + said.smtpComment());
    }
    lines.add("received_spf_header=" + said.header());
    judgement.record().ifPresent(it -> lines.add("spf_record=" + Printable.ascii(it, 4000)));
    lines.addAll(
        List.of("smtp_comment=" + said.smtpComment(), "header_comment=" + said.headerComment()));
    return lines;
  }

  private static List<String> oldStyle(Receiver checks, Envelope envelope, Attributes request)
      throws SyntaxException {
    Checked judgement = checks.check(envelope);
    String terms = request.get("guess_mechs");
    boolean guesses = judgement.result() == Result.NONE;
    Checked guess =
        guesses
            ? checks
                .with(checks.policy().guessing(terms.isEmpty() ? GUESS : LocalPolicy.record(terms)))
                .check(envelope)
            : judgement;
    Wording said = judgement.wording(true);
    Wording guessed = guesses ? guess.wording(true) : said;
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
