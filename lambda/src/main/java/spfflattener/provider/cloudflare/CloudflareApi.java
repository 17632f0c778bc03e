package spfflattener.provider.cloudflare;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.type.TypeReference;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import spfflattener.json.Documents;
import spfflattener.json.JsonException;
import spfflattener.proxy.Proxies;
import spfflattener.text.Printable;
import spfflattener.time.Pacer;
import spfflattener.time.Timing;

/** Requests to Cloudflare: pacing, retries, paging and the reply's envelope. */
public final class CloudflareApi {
  /** Cloudflare blocks a user for five minutes after 1,200 requests in five. */
  private static final int PER_SECOND = 3;

  private static final int BURST = 200;
  private static final int ATTEMPTS = 5;
  private static final Duration LONGEST_WAIT = Duration.ofMinutes(6);

  private final URI endpoint;
  private final CloudflareCredentials credentials;
  private final Timing timing;
  private final Pacer pacer;
  private final Proxies proxies;
  private final HttpClient http;

  public CloudflareApi(
      URI endpoint, CloudflareCredentials credentials, Proxies proxies, Timing timing)
      throws IOException {
    try {
      this.http =
          proxies
              .client(endpoint)
              .version(HttpClient.Version.HTTP_1_1)
              .connectTimeout(Duration.ofSeconds(5))
              .build();
    } catch (Proxies.Unusable e) {
      throw new IOException("Cloudflare cannot be reached: " + e.getMessage(), e);
    }
    this.proxies = proxies;
    this.endpoint = endpoint;
    this.credentials = credentials;
    this.timing = timing;
    this.pacer = new Pacer(timing, PER_SECOND, BURST);
  }

  /** Every item of a listing. The path holds a query. */
  <T> List<T> list(String path, TypeReference<Wire.Listing<T>> type) throws IOException {
    List<T> items = new ArrayList<>();
    try {
      int pages = 1;
      for (int page = 1; page <= pages; page++) {
        Wire.Listing<T> reply =
            Documents.read(send(request(path + "&page=" + page).GET(), true), type);
        items.addAll(reply.result());
        pages = reply.paging() == null ? 1 : reply.paging().totalPages();
      }
    } catch (JsonException e) {
      throw failure("sent a listing that cannot be read: " + e.reason());
    }
    return items;
  }

  void post(String path, Wire.Batch body) throws IOException {
    send(
        request(path)
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofByteArray(Documents.compact(body))),
        false);
  }

  private HttpRequest.Builder request(String path) {
    return credentials
        .authorise(proxies.request(URI.create(endpoint + path)))
        .timeout(Duration.ofSeconds(30));
  }

  /** A write that met a server error may have happened, so only a read is repeated after one. */
  private byte[] send(HttpRequest.Builder request, boolean repeatable) throws IOException {
    for (int attempt = 1; ; attempt++) {
      pacer.await();
      HttpResponse<byte[]> response = exchange(request.build());
      boolean passing =
          response.statusCode() == 429 || (repeatable && response.statusCode() >= 500);
      if (!passing || attempt == ATTEMPTS) {
        return envelope(response);
      }
      Duration wait =
          Duration.ofSeconds(
              response
                  .headers()
                  .firstValue("Retry-After")
                  .filter(it -> it.matches("[0-9]{1,9}"))
                  .map(Long::parseLong)
                  .orElse(1L << (attempt - 1)));
      if (wait.compareTo(LONGEST_WAIT) > 0 || !timing.allows(wait)) {
        throw failure(
            "asks to wait "
                + wait.toSeconds()
                + " seconds, longer than this run can; the next run tries again");
      }
      timing.pause(wait);
    }
  }

  private HttpResponse<byte[]> exchange(HttpRequest request) throws IOException {
    try {
      return http.send(request, HttpResponse.BodyHandlers.ofByteArray());
    } catch (IOException e) {
      throw failure(
          "cannot be reached at " + endpoint + proxies.via(endpoint) + ": " + Printable.cause(e));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    }
  }

  private byte[] envelope(HttpResponse<byte[]> response) throws IOException {
    int status = response.statusCode();
    if (status == 407) {
      throw failure(
          "cannot be reached"
              + proxies.via(endpoint)
              + ", which asks for a valid user and password (HTTP 407)");
    }
    String advice =
        status == 401 || status == 403
            ? ". Check that the token is valid and has the Zone Read and DNS Write permissions for"
                + " this zone"
            : "";
    try {
      Wire.Acknowledgement reply = Documents.read(response.body(), Wire.Acknowledgement.class);
      if (status / 100 == 2 && reply.success() && reply.errors().isEmpty()) {
        return response.body();
      }
      String said = reply.errors().stream().map(Wire.Complaint::describe).collect(joining("; "));
      throw failure("refused the request with HTTP " + status + ": " + said + advice);
    } catch (JsonException e) {
      throw failure("answered HTTP " + status + " without its usual JSON" + advice);
    }
  }

  private IOException failure(String what) {
    return new IOException("Cloudflare " + credentials.redact(what));
  }
}
