package spfflattener.receiver;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import spfflattener.dns.DomainName;
import spfflattener.net.Address;
import spfflattener.spf.Result;
import spfflattener.spf.ReverseNames;
import spfflattener.text.Sha256;

/** Postfix's policy delegation: HELO, then MAIL FROM, and one header for each message. */
public final class PostfixProtocol implements Protocol {
  private static final String NO_OPINION = "DUNNO";
  private static final int REMEMBERED_MESSAGES = 10_000;

  private final Receiver receiver;
  private final PolicySettings settings;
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

  public PostfixProtocol(Receiver receiver, PolicySettings settings, Consumer<String> log) {
    this.receiver = receiver;
    this.settings = settings;
    this.log = log;
  }

  @Override
  public List<String> reply(Attributes request) {
    Address ip = Address.parse(request.get("client_address")).orElse(null);
    if (ip == null) {
      return List.of("action=" + NO_OPINION);
    }
    Envelope envelope = new Envelope(ip, request.get("sender"), request.get("helo_name"));
    String instance = request.get("instance");
    String message = Sha256.hex(instance + " " + envelope);
    String action = byMessage.get(message);
    if (action == null) {
      action = decide(envelope);
      if (!instance.isEmpty()) {
        byMessage.put(message, action.startsWith("PREPEND") ? NO_OPINION : action);
      }
    }
    return List.of("action=" + action);
  }

  private String decide(Envelope envelope) {
    if (isExempt(envelope)) {
      return NO_OPINION;
    }
    Judgement last = null;
    Optional<String> refusal = Optional.empty();
    if (settings.helo() != PolicySettings.Rejection.NO_CHECK) {
      last = receiver.check(envelope.heloOnly());
      refusal = refusal(last, settings.helo(), envelope.isHelo());
    }
    // With the null sender, the HELO check was the MAIL FROM check (RFC 7208 section 2.4).
    if (refusal.isEmpty()
        && settings.mailFrom() != PolicySettings.Rejection.NO_CHECK
        && (last == null || !envelope.isHelo())) {
      last = receiver.check(envelope);
      refusal = refusal(last, settings.mailFrom(), envelope.isHelo());
    }
    if (refusal.isPresent() && !settings.testOnly()) {
      return refusal.get();
    }
    refusal.ifPresent(action -> log.accept("test only; would have answered: " + action));
    return last != null && settings.header()
        ? "PREPEND " + new Wording(last, true).header()
        : NO_OPINION;
  }

  /** The status codes are those of RFC 7372. */
  private Optional<String> refusal(
      Judgement judgement, PolicySettings.Rejection policy, boolean nullSender) {
    Result result = judgement.result();
    String text = new Wording(judgement, true).smtpComment();
    if (policy == PolicySettings.Rejection.FALSE) {
      return Optional.empty();
    }
    if (result == Result.TEMPERROR) {
      return settings.deferTemperror() ? Optional.of("451 4.7.24 " + text) : Optional.empty();
    }
    if (result == Result.PERMERROR) {
      return settings.rejectPermerror() || policy.rejects(result, nullSender)
          ? Optional.of("550 5.7.24 " + text)
          : Optional.empty();
    }
    boolean mustPass = judgement.query().name().filter(settings.mustPass()::contains).isPresent();
    return (mustPass ? PolicySettings.Rejection.SPF_NOT_PASS : policy).rejects(result, nullSender)
        ? Optional.of("550 5.7.23 " + text)
        : Optional.empty();
  }

  private boolean isExempt(Envelope envelope) {
    Address ip = envelope.ip();
    return settings.exempt().contains(ip)
        || DomainName.parse(envelope.helo())
            .filter(
                helo ->
                    settings.heloWhitelist().contains(helo) && receiver.dns().pointsTo(helo, ip))
            .isPresent()
        || settings.domainWhitelist().stream()
            .anyMatch(
                domain ->
                    receiver
                        .check(new Envelope(ip, domain.toString(), envelope.helo()))
                        .verdict()
                        .passes())
        || (!settings.ptrWhitelist().isEmpty()
            && new ReverseNames(receiver.dns(), ip)
                .firstValidated(name -> settings.ptrWhitelist().stream().anyMatch(name::isWithin))
                .isPresent());
  }
}
