package spfflattener.receiver;

import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.UserPrincipalLookupService;
import java.nio.file.attribute.UserPrincipalNotFoundException;
import java.util.Optional;
import spfflattener.text.Printable;

/** Where a service listens. Neither protocol has authentication, so never beyond this machine. */
public sealed interface Endpoint {
  /** Clients that connect at once wait here to be accepted. */
  int BACKLOG = 1024;

  ServerSocketChannel open() throws IOException;

  /** Removes what opening left behind. */
  default void release() throws IOException {}

  record Loopback(int port) implements Endpoint {
    @Override
    public ServerSocketChannel open() throws IOException {
      try {
        return ServerSocketChannel.open(StandardProtocolFamily.INET)
            .bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), BACKLOG);
      } catch (IOException e) {
        throw new IOException("cannot listen on 127.0.0.1:" + port + ": " + Printable.cause(e), e);
      }
    }
  }

  record Unix(Path path, Optional<String> user, Optional<String> group, Optional<Integer> mode)
      implements Endpoint {
    private static final int TYPE_BITS = 0170000;
    private static final int SOCKET_TYPE = 0140000;

    @Override
    public ServerSocketChannel open() throws IOException {
      ServerSocketChannel channel = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
      try {
        if (isAbandoned()) {
          Files.delete(path);
        }
        channel.bind(UnixDomainSocketAddress.of(path), BACKLOG);
        restrict();
        return channel;
      } catch (IOException e) {
        if (channel.getLocalAddress() != null) {
          release();
        }
        channel.close();
        throw new IOException(
            "cannot listen on "
                + path
                + ": "
                + (e instanceof UserPrincipalNotFoundException
                    ? "no such user or group"
                    : Printable.cause(e)),
            e);
      }
    }

    /** Only a socket that nobody answers on is replaced; any other file is someone's. */
    private boolean isAbandoned() throws IOException {
      if (!Files.exists(path)
          || ((Integer) Files.getAttribute(path, "unix:mode") & TYPE_BITS) != SOCKET_TYPE) {
        return false;
      }
      try {
        SocketChannel.open(UnixDomainSocketAddress.of(path)).close();
        return false;
      } catch (ConnectException e) {
        return true;
      }
    }

    private void restrict() throws IOException {
      UserPrincipalLookupService accounts = path.getFileSystem().getUserPrincipalLookupService();
      if (mode.isPresent()) {
        Files.setAttribute(path, "unix:mode", mode.get());
      }
      if (user.isPresent()) {
        Files.setOwner(path, accounts.lookupPrincipalByName(user.get()));
      }
      if (group.isPresent()) {
        Files.setAttribute(path, "posix:group", accounts.lookupPrincipalByGroupName(group.get()));
      }
    }

    @Override
    public void release() throws IOException {
      Files.deleteIfExists(path);
    }
  }
}
