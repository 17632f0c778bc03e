package spfflattener.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/** Cloudflare's published DNS API on loopback, with pages of three so that paging is exercised. */
public final class CloudflareServer implements AutoCloseable {
  public static final String TOKEN = "secret-token-0123456789";
  private static final int PAGE = 3;

  public record Entry(String id, String name, String type, String content, long ttl) {}

  /** A global key has another form than a token, and is valid only beside an address. */
  public static final String KEY = "0123456789abcdef0123456789abcdef01234";

  private record CloudZone(String id, String name, String status, String type) {}

  private final HttpServer server =
      HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
  private final List<CloudZone> zones =
      List.of(
          new CloudZone("z0", "example.com", "pending", "full"),
          new CloudZone("z1", "example.com", "active", "full"),
          new CloudZone("z2", "partial.example", "active", "partial"));
  private List<Entry> entries = new ArrayList<>();
  private int lastId;

  /** Replies that come before the real ones. */
  public final Queue<AwsProxy.Reply> scripted = new ConcurrentLinkedQueue<>();

  public final List<JsonNode> batches = new CopyOnWriteArrayList<>();

  public CloudflareServer() throws IOException {
    server.createContext("/client/v4/zones", this::handle);
    server.start();
  }

  public String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort() + "/client/v4";
  }

  public synchronized void put(String name, String type, long ttl, String... contents) {
    entries.removeIf(entry -> entry.name().equals(name) && entry.type().equals(type));
    Stream.of(contents)
        .forEach(content -> entries.add(new Entry("r" + ++lastId, name, type, content, ttl)));
  }

  public synchronized List<Entry> entries(String name) {
    return entries.stream().filter(entry -> entry.name().equals(name)).toList();
  }

  private synchronized void handle(HttpExchange exchange) throws IOException {
    AwsProxy.Reply reply = scripted.isEmpty() ? answer(exchange) : scripted.remove();
    if (reply.status() == 429) {
      exchange.getResponseHeaders().set("Retry-After", "42");
    }
    AwsProxy.send(exchange, reply.status(), reply.body().getBytes(UTF_8));
  }

  public static AwsProxy.Reply error(int status, String message) {
    return new AwsProxy.Reply(
        status,
        Checkout.toJson(
            Map.of("success", false, "errors", List.of(Map.of("code", 1004, "message", message)))));
  }

  private AwsProxy.Reply answer(HttpExchange exchange) throws IOException {
    var headers = exchange.getRequestHeaders();
    boolean legacy =
        KEY.equals(headers.getFirst("X-Auth-Key")) && headers.containsKey("X-Auth-Email");
    if (!legacy && !("Bearer " + TOKEN).equals(headers.getFirst("Authorization"))) {
      return error(403, "Invalid token in " + headers.getFirst("Authorization"));
    }
    Map<String, String> query = new HashMap<>();
    for (String pair :
        requireNonNullElse(exchange.getRequestURI().getQuery(), "page=1").split("&", -1)) {
      query.put(pair.split("=", 2)[0], pair.split("=", 2)[1]);
    }
    return switch (exchange.getRequestMethod()
        + " "
        + exchange.getRequestURI().getPath().replace("/client/v4", "")) {
      case "GET /zones" ->
          page(
              zones.stream().filter(zone -> zone.name().equals(query.get("name"))).toList(), query);
      case "GET /zones/z1/dns_records" ->
          page(
              entries.stream()
                  .filter(it -> it.type().equals(query.getOrDefault("type", it.type())))
                  .filter(
                      it ->
                          it.name().startsWith(query.getOrDefault("name.startswith", ""))
                              && it.name().endsWith(query.getOrDefault("name.endswith", "")))
                  .toList(),
              query);
      case "POST /zones/z1/dns_records/batch" ->
          batch(Checkout.json(new String(exchange.getRequestBody().readAllBytes(), UTF_8)));
      default -> error(404, "no such route");
    };
  }

  private static AwsProxy.Reply page(List<?> all, Map<String, String> query) {
    int page = Integer.parseInt(query.getOrDefault("page", "1"));
    List<?> items = all.stream().skip((page - 1L) * PAGE).limit(PAGE).toList();
    return new AwsProxy.Reply(
        200,
        Checkout.toJson(
            Map.of(
                "success",
                true,
                "errors",
                List.of(),
                "result",
                items,
                "result_info",
                Map.of("page", page, "total_pages", (all.size() + PAGE - 1) / PAGE))));
  }

  private AwsProxy.Reply batch(JsonNode batch) {
    batches.add(batch);
    List<Entry> next = new ArrayList<>(entries);
    for (String kind : List.of("deletes", "patches", "posts")) {
      for (JsonNode item : batch.path(kind)) {
        String id = kind.equals("posts") ? "r" + ++lastId : item.get("id").asText();
        if (!kind.equals("posts") && !next.removeIf(entry -> entry.id().equals(id))) {
          return error(404, "Record does not exist");
        }
        long ttl = item.path("ttl").asLong();
        if (!kind.equals("deletes")) {
          if (ttl != 1 && (ttl < 60 || ttl > 86_400)) {
            return error(400, "Invalid TTL");
          }
          next.add(
              new Entry(
                  id,
                  item.get("name").asText(),
                  item.get("type").asText(),
                  item.get("content").asText(),
                  ttl));
        }
      }
    }
    entries = next;
    return new AwsProxy.Reply(200, "{\"success\": true, \"errors\": [], \"result\": {}}");
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
