package spfflattener.notify;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toSet;

import java.io.IOException;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import spfflattener.config.Confidential;
import spfflattener.config.EmailSettings;
import spfflattener.config.WebhookSettings;
import spfflattener.decision.Mode;
import spfflattener.dns.DomainName;
import spfflattener.proxy.Proxies;
import spfflattener.report.DomainReport;
import spfflattener.report.Letter;
import spfflattener.report.Letters;
import spfflattener.report.RunJson;
import spfflattener.report.RunReport;
import spfflattener.text.Sha256;
import spfflattener.time.Pacer;
import spfflattener.time.Timing;

/** Posts to one webhook. */
public final class WebhookChannel implements Channel {
  private static final int MAX_JSON_BYTES = 1_000_000;
  private static final int ATTEMPTS = 3;
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(30);

  /** Refusals that may pass without a change to the post. */
  private static final Set<Integer> PASSING = Set.of(401, 408, 425, 429);

  /** What a Teams workflow answers with HTTP 400 until its owner turns it on again. */
  private static final String SUSPENDED = "WorkflowTriggerIsNotEnabled";

  private final WebhookSettings settings;
  private final int number;
  private final Predicate<DomainName> hears;
  private final Vault vault;
  private final Proxies proxies;
  private final Timing timing;
  private final Pacer pacer;

  /** The number is its place in the config, from 1. The environment may name a proxy. */
  public WebhookChannel(
      WebhookSettings settings,
      int number,
      Predicate<DomainName> hears,
      Vault vault,
      Map<String, String> environment,
      Timing timing) {
    this.settings = settings;
    this.number = number;
    this.hears = hears;
    this.vault = vault;
    this.proxies = new Proxies(environment);
    this.timing = timing;
    // Slack takes one a second, with short bursts; Teams four.
    this.pacer = new Pacer(timing, 1, 3);
  }

  @Override
  public String key() {
    Confidential url = settings.url();
    return "webhook "
        + Sha256.hex(settings.format() + " " + url.origin() + " " + url.text()).substring(0, 16);
  }

  @Override
  public List<String> destinations() {
    return List.of(key());
  }

  @Override
  public List<String> destinations(DomainName domain) {
    return hears.test(domain) ? destinations() : List.of();
  }

  @Override
  public String describe(String destination) {
    return "webhook " + number + " (" + settings.format().label() + ")";
  }

  @Override
  public List<Letter> compose(RunReport due) {
    String title =
        new Letters(EmailSettings.DEFAULT_SUBJECT, EmailSettings.DEFAULT_UPDATE_SUBJECT)
            .subjectFor(due.domains());
    return List.of(post(title, Letters.paragraphs(due.domains()), due));
  }

  @Override
  public Letter sample() {
    RunReport nothing =
        new RunReport(Mode.DRY_RUN, List.of(), List.of(NoticeTrial.TEXT), List.of(), false, 0, 0);
    return post(NoticeTrial.SUBJECT, List.of(NoticeTrial.TEXT), nothing);
  }

  private Letter post(String title, List<String> paragraphs, RunReport run) {
    String body =
        switch (settings.format()) {
          case SLACK -> ChatMessages.slack(title, paragraphs);
          case TEAMS -> ChatMessages.teams(title, paragraphs);
          case TEXT ->
              ChatMessages.text(
                  title,
                  paragraphs,
                  run.domains().stream().map(DomainReport::domain).collect(toSet()));
          case JSON -> new String(RunJson.within(run, MAX_JSON_BYTES), UTF_8);
        };
    return new Letter(title, body, "");
  }

  @Override
  public List<Undelivered> send(Letter letter, List<String> to) throws IOException {
    SecretUrl url = new SecretUrl(describe(key()), vault.reveal(settings.url()), proxies);
    UnaryOperator<HttpRequest.Builder> post = request(letter.text().getBytes(UTF_8));
    SecretUrl.Reply reply = exchange(url, post);
    for (int attempt = 1; reply.status() == 429; attempt++) {
      Duration wait = reply.retryAfter().orElse(Duration.ofSeconds(1L << (attempt - 1)));
      if (attempt == ATTEMPTS || wait.compareTo(LONGEST_WAIT) > 0 || !timing.allows(wait)) {
        throw new IOException(describe(key()) + " asks for fewer posts (HTTP 429)");
      }
      timing.pause(wait);
      reply = exchange(url, post);
    }
    int status = reply.status();
    if (status / 100 == 2) {
      return List.of();
    }
    boolean suspended = url.errorCode(reply).equals(Optional.of(SUSPENDED));
    return List.of(
        new Undelivered(
            key(),
            status / 100 == 4 && !PASSING.contains(status) && !suspended,
            "it answered "
                + url.refusal(reply)
                + (suspended ? ". The workflow is off or suspended; turn it on again" : "")));
  }

  private UnaryOperator<HttpRequest.Builder> request(byte[] body) throws IOException {
    Optional<String> signature =
        settings.format() == WebhookSettings.Format.JSON && settings.secret().isPresent()
            ? Optional.of(Sha256.hmacHex(vault.reveal(settings.secret().get()), body))
            : Optional.empty();
    return request -> {
      signature.ifPresent(it -> request.header("X-Signature-256", "sha256=" + it));
      return request
          .header("Content-Type", "application/json")
          .POST(HttpRequest.BodyPublishers.ofByteArray(body));
    };
  }

  private SecretUrl.Reply exchange(SecretUrl url, UnaryOperator<HttpRequest.Builder> post)
      throws IOException {
    pacer.await();
    SecretUrl.Reply reply = url.call(post);
    // Teams' older connectors tell of an error in the body of a 200.
    Matcher inBody = Pattern.compile("HTTP error ([45][0-9]{2})").matcher(reply.body());
    return settings.format() == WebhookSettings.Format.TEAMS && inBody.find()
        ? new SecretUrl.Reply(Integer.parseInt(inBody.group(1)), reply.body(), reply.retryAfter())
        : reply;
  }
}
