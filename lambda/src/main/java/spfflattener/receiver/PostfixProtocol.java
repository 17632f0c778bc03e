package spfflattener.receiver;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import spfflattener.dns.DomainName;
import spfflattener.net.Address;
import spfflattener.spf.Result;
import spfflattener.spf.ReverseNames;
import spfflattener.spf.Wording;
import spfflattener.text.Sha256;

/** Postfix's policy delegation: HELO, then MAIL FROM, and one header for each message. */
public final class PostfixProtocol implements Protocol {
  private static final String NO_OPINION = "DUNNO";
  private static final int REMEMBERED_MESSAGES = 10_000;

  private final Receiver receiver;
  private final PolicySettings site;
  private final String hostName;
  private final Consumer<String> log;

  /** The action for the further recipients of a message. */
  private final Map<String, String> byMessage =
      Collections.synchronizedMap(
          new LinkedHashMap<>() {
            @Override
            protected boolean removeEldestEntry(Map.Entry<String, String> eldest) {
              return size() > REMEMBERED_MESSAGES;
            }
          });

  public PostfixProtocol(
      Receiver receiver, PolicySettings site, String hostName, Consumer<String> log) {
    this.receiver = receiver;
    this.site = site;
    this.hostName = hostName;
    this.log = log;
  }

  @Override
  public List<String> reply(Attributes request) {
    String recipient = request.get("recipient");
    PolicySettings settings = site.forRecipient(recipient);
    Address ip =
        settings.prospective().or(() -> Address.parse(request.get("client_address"))).orElse(null);
    if (ip == null) {
      return List.of("action=" + NO_OPINION);
    }
    Envelope envelope = new Envelope(ip, request.get("sender"), request.get("helo_name"));
    String instance = request.get("instance");
    String message = Sha256.hex(instance + " " + envelope);
    boolean remembered = !instance.isEmpty() && site.perUser().isEmpty();
    String action = remembered ? byMessage.get(message) : null;
    if (action == null) {
      action = decide(envelope, settings);
      if (!instance.isEmpty() && action.startsWith("PREPEND")) {
        action = byMessage.put(message, NO_OPINION) == null ? action : NO_OPINION;
      } else if (remembered) {
        byMessage.put(message, action);
      }
    }
    return List.of("action=" + action);
  }

  private String decide(Envelope envelope, PolicySettings settings) {
    if (isExempt(envelope, settings.exemptions())) {
      return NO_OPINION;
    }
    Receiver checks = receiver.with(receiver.policy().withMaxVoids(settings.voidLimit()));
    Optional<Checked> helo =
        Optional.of(envelope.heloOnly())
            .filter(unused -> isChecked(settings.helo()))
            .map(checks::check);
    Optional<String> action =
        helo.filter(
                unused ->
                    envelope.isHelo()
                        || settings.helo().rejection() != PolicySettings.Rejection.NULL)
            .flatMap(it -> refusal(it, settings.helo(), settings));
    // With the null sender, the HELO check was the MAIL FROM check (RFC 7208 section 2.4).
    Optional<Checked> mailFrom =
        action.isPresent() || envelope.isHelo() || !isChecked(settings.mailFrom())
            ? Optional.empty()
            : Optional.of(checks.check(envelope));
    action =
        action
            .or(() -> restriction(mailFrom, settings.mailFrom()))
            .or(() -> restriction(helo, settings.helo()))
            .or(() -> mailFrom.flatMap(it -> refusal(it, settings.mailFrom(), settings)));
    if (action.isPresent() && !settings.strictness().testOnly()) {
      return action.get();
    }
    action.ifPresent(it -> log.accept("test only; would have answered: " + it));
    // The header tells of MAIL FROM, unless only the HELO name has a record.
    return Stream.concat(mailFrom.stream(), helo.stream())
        .filter(it -> it.result() != Result.NONE)
        .findFirst()
        .or(() -> mailFrom)
        .or(() -> helo)
        .filter(unused -> settings.prospective().isEmpty())
        .map(it -> prepend(it.wording(true), settings))
        .orElse(NO_OPINION);
  }

  private static boolean isChecked(PolicySettings.Identity identity) {
    return identity.rejection() != PolicySettings.Rejection.NO_CHECK;
  }

  private static Optional<String> restriction(
      Optional<Checked> judgement, PolicySettings.Identity identity) {
    return judgement
        .filter(it -> it.verdict().passes())
        .flatMap(unused -> identity.passRestriction());
  }

  private String prepend(Wording wording, PolicySettings settings) {
    return switch (settings.header()) {
      case RECEIVED_SPF -> "PREPEND " + wording.header();
      case AUTHENTICATION_RESULTS ->
          "PREPEND " + wording.authenticationResults(settings.authservId().orElse(hostName));
      case NONE -> NO_OPINION;
    };
  }

  /** The status codes are those of RFC 7372. */
  private static Optional<String> refusal(
      Checked judgement, PolicySettings.Identity identity, PolicySettings settings) {
    PolicySettings.Strictness strictness = settings.strictness();
    boolean mustPass = judgement.query().name().filter(strictness.mustPass()::contains).isPresent();
    PolicySettings.Rejection policy =
        mustPass ? PolicySettings.Rejection.SPF_NOT_PASS : identity.rejection();
    Result result = judgement.result();
    boolean refused =
        result == Result.TEMPERROR
            ? strictness.deferTemperror()
            : (result == Result.PERMERROR ? strictness.rejectPermerror() : policy.rejects(result))
                && (!strictness.noMail() || judgement.record().equals(Optional.of("v=spf1 -all")));
    String code =
        result == Result.TEMPERROR
            ? "451 4.7.24 "
            : result == Result.PERMERROR ? "550 5.7.24 " : "550 5.7.23 ";
    return refused && policy != PolicySettings.Rejection.FALSE
        ? Optional.of(
            (settings.enhancedCodes() ? code : code.substring(0, 4))
                + judgement.wording(true).smtpComment())
        : Optional.empty();
  }

  private boolean isExempt(Envelope envelope, PolicySettings.Exemptions exempt) {
    Address ip = envelope.ip();
    return exempt.addresses().contains(ip)
        || DomainName.parse(envelope.helo())
            .filter(
                helo ->
                    exempt.helos().contains(helo) && receiver.ask(dns -> dns.pointsTo(helo, ip)))
            .isPresent()
        || exempt.domains().stream()
            .anyMatch(
                domain ->
                    receiver
                        .check(new Envelope(ip, domain.toString(), envelope.helo()))
                        .verdict()
                        .passes())
        || (!exempt.reverseNames().isEmpty()
            && receiver.ask(
                dns ->
                    new ReverseNames(dns, ip)
                        .firstValidated(
                            name -> exempt.reverseNames().stream().anyMatch(name::isWithin))
                        .isPresent()));
  }
}
