package spfflattener.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;

/** An SMTP server that refuses what a test tells it to, which GreenMail cannot. */
public final class ScriptedSmtp implements AutoCloseable {
  /** The recipients of each message taken, with its source. */
  public record Taken(List<String> to, String source) {}

  private final ServerSocket socket = new ServerSocket(0, 10, InetAddress.getLoopbackAddress());
  public final List<Taken> taken = new CopyOnWriteArrayList<>();

  /** Gives the reply to a command line or to a whole message, or null to accept it. */
  public volatile Function<String, String> refusal = text -> null;

  public ScriptedSmtp() throws IOException {
    Thread thread = new Thread(this::serve);
    thread.setDaemon(true);
    thread.start();
  }

  public String address() {
    return "127.0.0.1:" + socket.getLocalPort();
  }

  private void serve() {
    while (!socket.isClosed()) {
      try (Socket client = socket.accept()) {
        converse(
            new BufferedReader(new InputStreamReader(client.getInputStream(), UTF_8)),
            new PrintStream(client.getOutputStream(), true, UTF_8));
      } catch (IOException ignored) {
        // The client went away, or the server is closing.
      }
    }
  }

  private void converse(BufferedReader in, PrintStream out) throws IOException {
    List<String> to = new ArrayList<>();
    out.print("220 ready\r\n");
    for (String line = in.readLine(); line != null && !line.equals("QUIT"); line = in.readLine()) {
      String refused = refusal.apply(line);
      if (line.equals("DATA")) {
        out.print("354 go on\r\n");
        String source = in.lines().takeWhile(it -> !it.equals(".")).collect(joining("\n"));
        refused = refusal.apply(source);
        if (refused == null) {
          taken.add(new Taken(List.copyOf(to), source));
        }
      } else if (line.startsWith("RCPT") && refused == null) {
        to.add(line.substring(line.indexOf('<') + 1, line.indexOf('>')));
      }
      out.print(requireNonNullElse(refused, "250 ok") + "\r\n");
    }
    out.print("221 bye\r\n");
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
