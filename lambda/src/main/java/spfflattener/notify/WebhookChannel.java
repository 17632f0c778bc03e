package spfflattener.notify;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toSet;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLException;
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

/** Posts to one webhook. Its URL is a credential, so no message ever repeats it. */
public final class WebhookChannel implements Channel {
  /** Gives the value behind a name in the config. */
  @FunctionalInterface
  public interface Vault {
    String reveal(Confidential value) throws IOException;
  }

  private static final int MAX_JSON_BYTES = 1_000_000;
  private static final int ATTEMPTS = 3;
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(30);
  private static final Duration PATIENCE = Duration.ofSeconds(15);

  /** Refusals that may pass without a change to the post. */
  private static final Set<Integer> PASSING = Set.of(401, 408, 425, 429);

  /** What a Teams workflow answers with HTTP 400 until its owner turns it on again. */
  private static final String SUSPENDED = "WorkflowTriggerIsNotEnabled";

  private static final int MAX_REPLY_BYTES = 16_000;

  private record Receipt(int status, String body, Optional<Duration> retryAfter) {}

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
    HttpRequest request = request(letter.text().getBytes(UTF_8));
    HttpClient http =
        proxies
            .client(request.uri())
            .version(HttpClient.Version.HTTP_1_1)
            .followRedirects(HttpClient.Redirect.NEVER)
            .connectTimeout(Duration.ofSeconds(5))
            .build();
    Receipt receipt = exchange(http, request);
    for (int attempt = 1; receipt.status() == 429; attempt++) {
      Duration wait = receipt.retryAfter().orElse(Duration.ofSeconds(1L << (attempt - 1)));
      if (attempt == ATTEMPTS || wait.compareTo(LONGEST_WAIT) > 0 || !timing.allows(wait)) {
        throw new IOException(describe(key()) + " asks for fewer posts (HTTP 429)");
      }
      timing.pause(wait);
      receipt = exchange(http, request);
    }
    int status = receipt.status();
    if (status == 407) {
      throw new IOException(
          describe(key())
              + " cannot be reached"
              + proxies.via(request.uri())
              + ", which asks for a valid user and password (HTTP 407)");
    }
    if (status / 100 == 2) {
      return List.of();
    }
    Optional<String> code = ServiceError.in(receipt.body(), request.uri());
    boolean suspended = code.equals(Optional.of(SUSPENDED));
    return List.of(
        new Undelivered(
            key(),
            status / 100 == 4 && !PASSING.contains(status) && !suspended,
            "it answered HTTP "
                + status
                + code.map(it -> ", " + it).orElse("")
                + (suspended ? ". The workflow is off or suspended; turn it on again" : "")
                + (status / 100 == 3 ? ", and redirects are not followed" : "")));
  }

  private HttpRequest request(byte[] body) throws IOException {
    HttpRequest.Builder request;
    try {
      request = proxies.request(WebhookSettings.address(vault.reveal(settings.url())));
    } catch (Proxies.Unusable e) {
      throw new IOException(describe(key()) + " cannot be reached: " + e.getMessage(), e);
    } catch (IllegalArgumentException e) {
      throw new IOException(
          "the URL of "
              + describe(key())
              + " must be https (or http on loopback), without a user name");
    }
    if (settings.format() == WebhookSettings.Format.JSON && settings.secret().isPresent()) {
      request.header(
          "X-Signature-256",
          "sha256=" + Sha256.hmacHex(vault.reveal(settings.secret().get()), body));
    }
    return request
        .header("Content-Type", "application/json")
        .header("User-Agent", "spf-flattener")
        .POST(HttpRequest.BodyPublishers.ofByteArray(body))
        .build();
  }

  private Receipt exchange(HttpClient http, HttpRequest request) throws IOException {
    pacer.await();
    ByteArrayOutputStream start = new ByteArrayOutputStream();
    CompletableFuture<HttpResponse<Void>> reply =
        http.sendAsync(
            request,
            HttpResponse.BodyHandlers.ofByteArrayConsumer(
                part ->
                    part.filter(unused -> start.size() < MAX_REPLY_BYTES)
                        .ifPresent(start::writeBytes)));
    try {
      HttpResponse<Void> response = reply.get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
      String body = start.toString(UTF_8).strip();
      // Teams' older connectors tell of an error in the body of a 200.
      Matcher inBody = Pattern.compile("HTTP error ([45][0-9]{2})").matcher(body);
      return new Receipt(
          settings.format() == WebhookSettings.Format.TEAMS && inBody.find()
              ? Integer.parseInt(inBody.group(1))
              : response.statusCode(),
          body,
          response
              .headers()
              .firstValue("Retry-After")
              .filter(it -> it.matches("[0-9]{1,9}"))
              .map(it -> Duration.ofSeconds(Long.parseLong(it))));
    } catch (ExecutionException | TimeoutException e) {
      reply.cancel(true);
      throw new IOException(
          describe(key())
              + (e.getCause() instanceof SSLException
                  ? " has no valid certificate, or does not speak TLS"
                  : e instanceof TimeoutException
                      ? " did not answer in time"
                      : " cannot be reached")
              + proxies.via(request.uri()));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    }
  }
}
