package spfflattener.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** Lambda's Runtime API on loopback, with a handler running under AWS's own client. */
public final class LambdaRuntime implements AutoCloseable {
  public record Answer(boolean failed, JsonNode body) {}

  private final HttpServer server =
      HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final BlockingQueue<String> events = new LinkedBlockingQueue<>();
  private final BlockingQueue<Answer> answers = new LinkedBlockingQueue<>();
  private final Program.Running function;

  public LambdaRuntime(Program environment, String classPath, String handler, String... jvmOptions)
      throws IOException {
    server.setExecutor(threads);
    server.createContext("/2018-06-01/runtime/", this::handle);
    server.start();
    List<String> command =
        new ArrayList<>(
            List.of(
                Program.newestJdk() + "/bin/java",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "--add-opens=java.base/java.util=ALL-UNNAMED"));
    command.addAll(List.of(jvmOptions));
    command.addAll(
        List.of(
            "-cp",
            Checkout.ROOT + "/lambda/target/lambda-runtime/*" + File.pathSeparator + classPath,
            "com.amazonaws.services.lambda.runtime.api.client.AWSLambda",
            handler));
    function =
        environment
            .env("AWS_LAMBDA_RUNTIME_API", "127.0.0.1:" + server.getAddress().getPort())
            .env("AWS_LAMBDA_FUNCTION_NAME", "flattener")
            .env("AWS_LAMBDA_FUNCTION_MEMORY_SIZE", "1024")
            .start(command.toArray(String[]::new));
  }

  private void handle(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath();
    if (!path.endsWith("/next")) {
      Answer answer =
          new Answer(
              path.endsWith("/error"),
              Checkout.json(new String(exchange.getRequestBody().readAllBytes(), UTF_8)));
      AwsProxy.send(exchange, 202, new byte[0]);
      answers.add(answer);
      return;
    }
    try {
      String event = events.take();
      // The client's native code crashes on a reply without a content type.
      exchange.getResponseHeaders().set("Content-Type", "application/json");
      exchange
          .getResponseHeaders()
          .set("Lambda-Runtime-Aws-Request-Id", UUID.randomUUID().toString());
      exchange
          .getResponseHeaders()
          .set(
              "Lambda-Runtime-Deadline-Ms",
              Long.toString(Instant.now().plusSeconds(900).toEpochMilli()));
      exchange
          .getResponseHeaders()
          .set(
              "Lambda-Runtime-Invoked-Function-Arn",
              "arn:aws:lambda:us-east-1:123456789012:function:flattener");
      AwsProxy.send(exchange, 200, event.getBytes(UTF_8));
    } catch (InterruptedException closing) {
      exchange.close();
    }
  }

  public Answer invoke(String event) throws Exception {
    events.add(event);
    Answer answer = null;
    for (int seconds = 0;
        answer == null && seconds < 300 && function.process().isAlive();
        seconds++) {
      answer = answers.poll(1, TimeUnit.SECONDS);
    }
    assertThat(answer)
        .as("the function's answer; its errors: %s", Files.readString(function.err()))
        .isNotNull();
    return answer;
  }

  public List<String> log() throws IOException {
    return Files.readAllLines(function.out());
  }

  public long pid() {
    return function.process().pid();
  }

  @Override
  public void close() {
    function.close();
    server.stop(0);
    threads.shutdownNow();
  }
}
