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
import org.xbill.DNS.io.DefaultIoClientFactory;
import org.xbill.DNS.io.IoClientFactory;
import org.xbill.DNS.io.TcpIoClient;
import org.xbill.DNS.io.UdpIoClient;

/**
 * Gives each exchange over TCP a connection of its own. dnsjava keeps one for each server for the
 * life of the JVM, even after a time-out, so one that died silently would fail every warm run.
 */
public final class FreshConnections implements IoClientFactory {
  public static final FreshConnections INSTANCE = new FreshConnections();

  private final IoClientFactory usual = new DefaultIoClientFactory();
  private final ExecutorService threads =
      Executors.newCachedThreadPool(
          work -> {
            Thread thread = new Thread(work, "dns-tcp");
            thread.setDaemon(true);
            return thread;
          });

  private FreshConnections() {}

  @Override
  public UdpIoClient createOrGetUdpClient() {
    return usual.createOrGetUdpClient();
  }

  @Override
  public TcpIoClient createOrGetTcpClient() {
    return (local, remote, query, data, timeout) ->
        CompletableFuture.supplyAsync(() -> exchange(remote, data, timeout), threads);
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
