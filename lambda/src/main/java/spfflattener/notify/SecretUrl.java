package spfflattener.notify;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.UnaryOperator;
import javax.net.ssl.SSLException;
import spfflattener.config.Confidential;
import spfflattener.proxy.Proxies;

/** Calls a URL that is a credential, so failures give its name and never the URL. */
final class SecretUrl {
  private static final Duration PATIENCE = Duration.ofSeconds(15);
  private static final int MAX_REPLY_BYTES = 16_000;

  /** The body is only the start of a long one. */
  record Reply(int status, String body, Optional<Duration> retryAfter) {}

  private final String name;
  private final URI address;
  private final Proxies proxies;
  private final HttpClient http;

  SecretUrl(String name, String url, Proxies proxies) throws IOException {
    this.name = name;
    this.proxies = proxies;
    try {
      address = Confidential.address(url);
      http =
          proxies
              .client(address)
              .version(HttpClient.Version.HTTP_1_1)
              .followRedirects(HttpClient.Redirect.NEVER)
              .connectTimeout(Duration.ofSeconds(5))
              .build();
    } catch (Proxies.Unusable e) {
      throw new IOException(name + " cannot be reached: " + e.getMessage(), e);
    } catch (IllegalArgumentException e) {
      throw new IOException(
          "the URL of " + name + " must be https (or http on loopback), without a user name");
    }
  }

  /** Throws unless the service itself answers. */
  Reply call(UnaryOperator<HttpRequest.Builder> method) throws IOException {
    ByteArrayOutputStream start = new ByteArrayOutputStream();
    CompletableFuture<HttpResponse<Void>> pending =
        http.sendAsync(
            method.apply(proxies.request(address).header("User-Agent", "spf-flattener")).build(),
            HttpResponse.BodyHandlers.ofByteArrayConsumer(
                part ->
                    part.filter(unused -> start.size() < MAX_REPLY_BYTES)
                        .ifPresent(start::writeBytes)));
    HttpResponse<Void> response = await(pending);
    if (response.statusCode() == 407) {
      throw new IOException(
          name
              + " cannot be reached"
              + proxies.via(address)
              + ", which asks for a valid user and password (HTTP 407)");
    }
    return new Reply(
        response.statusCode(),
        start.toString(UTF_8).strip(),
        response
            .headers()
            .firstValue("Retry-After")
            .filter(it -> it.matches("[0-9]{1,9}"))
            .map(it -> Duration.ofSeconds(Long.parseLong(it))));
  }

  Optional<String> errorCode(Reply reply) {
    return ServiceError.in(reply.body(), address);
  }

  /** Completes "it answered". */
  String refusal(Reply reply) {
    return "HTTP "
        + reply.status()
        + errorCode(reply).map(it -> ", " + it).orElse("")
        + (reply.status() / 100 == 3 ? ", and redirects are not followed" : "");
  }

  private HttpResponse<Void> await(CompletableFuture<HttpResponse<Void>> pending)
      throws IOException {
    try {
      return pending.get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
    } catch (ExecutionException | TimeoutException e) {
      pending.cancel(true);
      throw new IOException(
          name
              + (e.getCause() instanceof SSLException
                  ? " has no valid certificate, or does not speak TLS"
                  : e instanceof TimeoutException
                      ? " did not answer in time"
                      : " cannot be reached")
              + proxies.via(address));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    }
  }
}
