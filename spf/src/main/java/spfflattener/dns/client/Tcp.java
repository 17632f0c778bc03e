package spfflattener.dns.client;

import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.xbill.DNS.Message;
import org.xbill.DNS.Record;
import org.xbill.DNS.WireParseException;

/**
 * Gives each exchange over TCP a connection of its own. dnsjava keeps one for each server for the
 * life of the JVM, even after a time-out, so one that died silently would fail every warm run.
 */
public final class Tcp {
  private static final ExecutorService THREADS =
      Executors.newCachedThreadPool(
          work -> {
            Thread thread = new Thread(work, "dns-tcp");
            thread.setDaemon(true);
            return thread;
          });

  private Tcp() {}

  public static CompletableFuture<byte[]> send(
      InetSocketAddress remote, byte[] query, Duration timeout) {
    return CompletableFuture.supplyAsync(() -> exchange(remote, query, timeout), THREADS);
  }

  /** Not through dnsjava's resolver, whose module does not export the way to replace its client. */
  static CompletableFuture<Message> ask(InetSocketAddress remote, Message query, Duration timeout) {
    return send(remote, query.toWire(), timeout).thenApply(reply -> responseTo(query, reply));
  }

  private static Message responseTo(Message query, byte[] reply) {
    try {
      Message response = new Message(reply);
      Record question = response.getQuestion();
      if (response.getHeader().getID() != query.getHeader().getID()
          || question == null
          || !query.getQuestion().sameRRset(question)) {
        throw new WireParseException("the response is to another question");
      }
      return response;
    } catch (IOException e) {
      throw new CompletionException(e);
    }
  }

  private static byte[] exchange(InetSocketAddress remote, byte[] query, Duration timeout) {
    try (Socket socket = new Socket()) {
      socket.connect(remote, (int) timeout.toMillis());
      socket.setSoTimeout((int) timeout.toMillis());
      socket
          .getOutputStream()
          .write(
              ByteBuffer.allocate(query.length + 2)
                  .putShort((short) query.length)
                  .put(query)
                  .array());
      DataInputStream in = new DataInputStream(socket.getInputStream());
      byte[] reply = new byte[in.readUnsignedShort()];
      in.readFully(reply);
      return reply;
    } catch (IOException e) {
      throw new CompletionException(e);
    }
  }
}
