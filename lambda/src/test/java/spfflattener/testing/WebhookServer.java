package spfflattener.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;

/** Takes posts on loopback. */
public final class WebhookServer implements AutoCloseable {
  public static final String TOKEN = "T0KEN0123456789";

  public record Post(String method, String path, String body, String signature) {}

  private final HttpServer server =
      HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
  public final List<Post> posts = new CopyOnWriteArrayList<>();

  /** Replies that come before the usual 200. */
  public final Queue<AwsProxy.Reply> scripted = new ConcurrentLinkedQueue<>();

  public WebhookServer() throws IOException {
    server.createContext(
        "/",
        exchange -> {
          String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
          AwsProxy.Reply reply = requireNonNullElse(scripted.poll(), new AwsProxy.Reply(200, "ok"));
          if (reply.status() == 200 && reply.body().equals("ok")) {
            posts.add(
                new Post(
                    exchange.getRequestMethod(),
                    exchange.getRequestURI().getPath(),
                    body,
                    exchange.getRequestHeaders().getFirst("X-Signature-256")));
          }
          exchange.getResponseHeaders().set("Retry-After", "7");
          exchange.getResponseHeaders().set("Location", url() + "/elsewhere");
          AwsProxy.send(exchange, reply.status(), reply.body().getBytes(UTF_8));
        });
    server.start();
  }

  public String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort() + "/hook/" + TOKEN;
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
