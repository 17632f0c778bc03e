package spfflattener.provider.rfc2136;

import org.xbill.DNS.io.DefaultIoClientFactory;
import org.xbill.DNS.io.IoClientFactory;
import org.xbill.DNS.io.TcpIoClient;
import org.xbill.DNS.io.UdpIoClient;
import spfflattener.dns.client.Tcp;

/** Makes dnsjava's resolver use {@link Tcp}, in place of the connections that it keeps. */
public final class FreshConnections implements IoClientFactory {
  public static final FreshConnections INSTANCE = new FreshConnections();

  private final IoClientFactory usual = new DefaultIoClientFactory();

  private FreshConnections() {}

  @Override
  public UdpIoClient createOrGetUdpClient() {
    return usual.createOrGetUdpClient();
  }

  @Override
  public TcpIoClient createOrGetTcpClient() {
    return (local, remote, query, data, timeout) -> Tcp.send(remote, data, timeout);
  }
}
