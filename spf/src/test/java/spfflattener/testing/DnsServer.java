package spfflattener.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.BindException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;
import spfflattener.dns.ResolverSpec;

/** A DNS server on loopback, over UDP and TCP. It answers a CNAME without following it. */
public final class DnsServer implements AutoCloseable {
  private final Zone zone;
  private final Duration delay;
  private final DatagramSocket udp;
  private final ServerSocket tcp;
  private final ScheduledExecutorService later = Executors.newSingleThreadScheduledExecutor();
  private final List<Thread> listening = new ArrayList<>();
  private final Queue<String> questions = new ConcurrentLinkedQueue<>();

  /**
   * Whether a TCP connection falls silent after its first reply, as behind a NAT that forgot it.
   */
  public volatile boolean forgetsConnections;

  public DnsServer(Zone zone) throws IOException {
    this(zone, Duration.ZERO);
  }

  public DnsServer(Zone zone, Duration delay) throws IOException {
    this(zone, delay, InetAddress.getLoopbackAddress(), 0);
  }

  /** Port 0 takes any that is free for both UDP and TCP. */
  public DnsServer(Zone zone, Duration delay, InetAddress loopback, int port) throws IOException {
    this.zone = zone;
    this.delay = delay;
    ServerSocket stream = null;
    DatagramSocket datagrams = null;
    while (datagrams == null) {
      stream = new ServerSocket(port, 500, loopback);
      try {
        datagrams = new DatagramSocket(stream.getLocalPort(), loopback);
      } catch (BindException taken) {
        stream.close();
        if (port != 0) {
          throw taken;
        }
      }
    }
    tcp = stream;
    udp = datagrams;
    udp.setReceiveBufferSize(4 << 20);
    loop(this::serveUdp);
    loop(this::serveTcp);
  }

  private void loop(IoAction step) {
    Thread thread =
        new Thread(
            () -> {
              while (!udp.isClosed()) {
                try {
                  step.run();
                } catch (IOException | RejectedExecutionException ignored) {
                  // A client went away, or the server is closing.
                }
              }
            });
    thread.setDaemon(true);
    thread.start();
    listening.add(thread);
  }

  public int port() {
    return udp.getLocalPort();
  }

  public String address() {
    return udp.getLocalAddress().getHostAddress() + ":" + port();
  }

  public ResolverSpec spec() {
    return ResolverSpec.parse(address(), Path.of(""));
  }

  /** What was asked since the last call, as "udp name TYPE". */
  public List<String> drainQuestions() {
    return Stream.generate(questions::poll).takeWhile(Objects::nonNull).toList();
  }

  private void serveUdp() throws IOException {
    DatagramPacket packet = new DatagramPacket(new byte[1024], 1024);
    udp.receive(packet);
    Message query = new Message(Arrays.copyOf(packet.getData(), packet.getLength()));
    Message reply = reply(query, "udp");
    if (reply != null) {
      if (reply.toWire().length
          > (query.getOPT() == null ? 512 : query.getOPT().getPayloadSize())) {
        reply.removeAllRecords(Section.ANSWER);
        reply.getHeader().setFlag(Flags.TC);
      }
      byte[] wire = reply.toWire();
      var unused =
          later.schedule(
              () -> {
                udp.send(new DatagramPacket(wire, wire.length, packet.getSocketAddress()));
                return null;
              },
              delay.toNanos(),
              TimeUnit.NANOSECONDS);
    }
  }

  private void serveTcp() throws IOException {
    Socket socket = tcp.accept();
    DataInputStream in = new DataInputStream(socket.getInputStream());
    Thread thread =
        new Thread(
            () -> {
              try (socket) {
                while (true) {
                  byte[] wire =
                      reply(new Message(in.readNBytes(in.readUnsignedShort())), "tcp").toWire();
                  Thread.sleep(delay.toMillis());
                  socket
                      .getOutputStream()
                      .write(
                          ByteBuffer.allocate(wire.length + 2)
                              .putShort((short) wire.length)
                              .put(wire)
                              .array());
                  if (forgetsConnections) {
                    in.transferTo(OutputStream.nullOutputStream());
                  }
                }
              } catch (IOException | InterruptedException ignored) {
                // The client has finished.
              }
            });
    thread.setDaemon(true);
    thread.start();
  }

  private Message reply(Message query, String transport) throws IOException {
    Name owner = query.getQuestion().getName();
    String name = owner.toString(true).toLowerCase(Locale.ROOT);
    String asked = Type.string(query.getQuestion().getType());
    questions.add(transport + " " + name + " " + asked);
    Message reply = new Message(query.getHeader().getID());
    reply.getHeader().setFlag(Flags.QR);
    reply.getHeader().setFlag(Flags.RA);
    if (!zone.values(name, "SOA").isEmpty()) {
      reply.getHeader().setFlag(Flags.AA);
    }
    reply.addRecord(query.getQuestion(), Section.QUESTION);
    if (query.getOPT() != null) {
      reply.addRecord(new org.xbill.DNS.OPTRecord(1232, 0, 0), Section.ADDITIONAL);
    }
    Zone.Fault fault = zone.fault(name);
    if (fault == Zone.Fault.SILENCE) {
      return null;
    } else if (fault == Zone.Fault.SERVFAIL) {
      reply.getHeader().setRcode(Rcode.SERVFAIL);
    } else if (fault == Zone.Fault.REFERRAL) {
      reply.addRecord(record(owner, "NS", List.of("ns.example.")), Section.AUTHORITY);
    } else {
      String type = zone.values(name, "CNAME").isEmpty() ? asked : "CNAME";
      for (List<String> value : zone.values(name, type)) {
        reply.addRecord(record(owner, type, value), Section.ANSWER);
      }
      if (zone.values(name, type).isEmpty()) {
        reply.getHeader().setRcode(zone.has(name) ? Rcode.NOERROR : Rcode.NXDOMAIN);
        reply.addRecord(
            record(Name.root, "SOA", List.of("ns. dns. 1 1 1 1 300")), Section.AUTHORITY);
      }
    }
    return reply;
  }

  private static Record record(Name owner, String type, List<String> value) throws IOException {
    if (!type.equals("TXT")) {
      return Record.fromString(owner, Type.value(type), DClass.IN, 300, value.get(0), Name.root);
    }
    ByteArrayOutputStream data = new ByteArrayOutputStream();
    for (String string : value) {
      byte[] bytes = string.getBytes(ISO_8859_1);
      for (int from = 0; from < bytes.length; from += 255) {
        int length = Math.min(255, bytes.length - from);
        data.write(length);
        data.write(bytes, from, length);
      }
    }
    return Record.newRecord(owner, Type.TXT, DClass.IN, 300, data.toByteArray());
  }

  @Override
  public void close() throws IOException {
    udp.close();
    tcp.close();
    later.shutdownNow();
    // A socket stays open, and may take one more client, until the thread that waits on it wakes.
    try {
      for (Thread thread : listening) {
        thread.join();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
