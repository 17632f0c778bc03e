package spfflattener.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.net.SocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.util.List;

/** A client of spfd or policyd. */
public final class LineClient implements AutoCloseable {
  private final SocketChannel channel;
  private final BufferedReader in;

  public LineClient(SocketAddress address) throws IOException {
    channel = SocketChannel.open(address);
    in = new BufferedReader(Channels.newReader(channel, UTF_8));
  }

  /** The reply's lines; none if the server hangs up. */
  public List<String> ask(String request) throws IOException {
    channel.write(UTF_8.encode(request));
    return in.lines().takeWhile(line -> !line.isEmpty()).toList();
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
