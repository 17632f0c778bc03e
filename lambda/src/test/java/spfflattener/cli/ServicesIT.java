package spfflattener.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spfflattener.testing.Checkout;
import spfflattener.testing.DnsServer;
import spfflattener.testing.LineClient;
import spfflattener.testing.Program;
import spfflattener.testing.Zone;

class ServicesIT {
  private static final String REQUEST = "ip=192.0.2.1\nsender=a@v.example\nhelo=h.example\n\n";

  @TempDir Path folder;
  private final Zone zone =
      new Zone()
          .spf("v.example", "ip4:192.0.2.0/25 -all")
          .spf("broken.example", "a\nresult=pass")
          .set("none.example", "A", "192.0.2.200")
          .fail("down.example", Zone.Fault.SERVFAIL);
  private DnsServer dns;

  @BeforeEach
  void start() throws IOException {
    dns = new DnsServer(zone);
  }

  @AfterEach
  void stop() throws IOException {
    dns.close();
  }

  private Program.Running serve(String... args) throws IOException {
    return Program.jar(folder)
        .start(
            Stream.concat(Stream.of(args), Stream.of("--resolver", dns.address()))
                .toArray(String[]::new));
  }

  private static SocketAddress address(Program.Running service) throws Exception {
    return new InetSocketAddress(
        InetAddress.getLoopbackAddress(),
        Integer.parseInt(service.awaitLog("listening on 127.0.0.1:([0-9]+)\n")));
  }

  @Test
  void spfdSpeaksItsProtocol() throws Exception {
    try (Program.Running spfd = serve("spfd", "-tcpport", "0", "-debug", "0");
        LineClient client = new LineClient(address(spfd))) {
      assertThat(client.ask(REQUEST))
          .contains("result=pass", "spf_record=v=spf1 ip4:192.0.2.0/25 -all")
          .map(line -> line.split("=", 2)[0])
          .containsExactly(
              "result",
              "smtp_comment",
              "header_comment",
              "guess",
              "smtp_guess",
              "header_guess",
              "spf_record");
      assertThat(client.ask(REQUEST.replace("v.example", "none.example")))
          .contains("result=none", "guess=pass");
      assertThat(client.ask(REQUEST.replace("v.example", "down.example")))
          .startsWith("result=error");
      assertThat(client.ask(REQUEST.replace("v.example", "broken.example")))
          .hasSize(7)
          .startsWith("result=unknown");
      assertThat(client.ask("ipv4=192.0.2.222\nsender=a@v.example\nlocal=ip4:192.0.2.222\n\n"))
          .startsWith("result=pass");
      assertThat(client.ask("ip=nonsense\r\n\r\n")).startsWith("result=unknown");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"spfd", "policyd"})
  void answersTwoHundredClientsAtOnceFromItsCache(String service) throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(200);
    try (Program.Running running = serve(service, "--port", "0")) {
      SocketAddress address = address(running);
      CyclicBarrier allConnected = new CyclicBarrier(200);
      Callable<List<String>> client =
          () -> {
            try (LineClient connection = new LineClient(address)) {
              allConnected.await(2, TimeUnit.MINUTES);
              return connection.ask("client_address=192.0.2.1\nhelo_name=h.example\n" + REQUEST);
            }
          };
      for (Future<List<String>> reply : threads.invokeAll(Collections.nCopies(200, client))) {
        assertThat(reply.get().get(0)).matches("result=pass|action=PREPEND Received-SPF: pass .*");
      }
      assertThat(dns.drainQuestions()).containsOnlyOnce("udp v.example TXT");
    } finally {
      threads.shutdownNow();
    }
  }

  @Test
  void capsLinesConnectionsAndIdleTime() throws Exception {
    try (Program.Running spfd =
        serve("spfd", "--port=0", "--max-connections=1", "--idle-timeout=2")) {
      try (LineClient first = new LineClient(address(spfd));
          LineClient second = new LineClient(address(spfd))) {
        assertThat(first.ask(REQUEST)).isNotEmpty();
        assertThat(second.ask("")).isEmpty();
        assertThat(first.ask("ip=")).as("dropped once idle").isEmpty();
      }
      assertThat(spfd.awaitLog("(refused a client)")).isNotEmpty();
    }
    try (Program.Running spfd = serve("spfd", "--port=0");
        LineClient client = new LineClient(address(spfd))) {
      assertThat(client.ask("x".repeat(8192))).isEmpty();
      assertThat(spfd.awaitLog("longer than ([0-9]+)")).isEqualTo("8192");
    }
  }

  @Test
  void servesAUnixSocketAndShutsDownCleanly() throws Exception {
    Path socket = folder.resolve("s");
    ServerSocketChannel.open(StandardProtocolFamily.UNIX)
        .bind(UnixDomainSocketAddress.of(socket))
        .close();
    String group = Files.readAttributes(folder, PosixFileAttributes.class).group().getName();
    try (Program.Running spfd =
        serve(
            "spfd",
            "--socket",
            socket.toString(),
            "--socket-perms",
            "660",
            "--socket-user",
            Files.getOwner(folder).getName(),
            "--socket-group",
            group)) {
      spfd.awaitLog("(listening)");
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(socket)))
          .isEqualTo("rw-rw----");
      try (LineClient client = new LineClient(UnixDomainSocketAddress.of(socket))) {
        assertThat(client.ask(REQUEST)).startsWith("result=pass");
        spfd.process().destroy();
        spfd.finish().expect(0);
      }
    }
    assertThat(socket).doesNotExist();
  }

  @Test
  void aCheckThatWaitsForDnsIsFinishedAfterSigterm() throws Exception {
    zone.spf("outer.example", "include:v.example -all");
    try (DnsServer slow = new DnsServer(zone, Duration.ofMillis(700));
        Program.Running spfd =
            Program.jar(folder).start("spfd", "--port=0", "--resolver", slow.address());
        LineClient client = new LineClient(address(spfd))) {
      FutureTask<List<String>> reply =
          new FutureTask<>(() -> client.ask(REQUEST.replace("v.example", "outer.example")));
      new Thread(reply).start();
      Checkout.await("the question", () -> !slow.drainQuestions().isEmpty());
      spfd.process().destroy();
      assertThat(reply.get()).startsWith("result=pass");
      spfd.finish().expect(0);
      assertThat(slow.drainQuestions()).doesNotContain("udp outer.example TXT");
    }
  }

  @Test
  void pointsToSystemdForDroppingPrivileges() throws IOException {
    assertThat(serve("spfd", "--set-user=nobody").finish().expect(2).err()).contains("systemd");
  }

  @Test
  void policydAnswersOnStandardOutput() throws IOException {
    Files.writeString(
        folder.resolve("policy.conf"), "debugLevel = 1\nLookup_Time = 5\nHELO_reject = Fail\n");
    String request =
        """
        request=smtpd_access_policy
        client_address=192.0.2.%d
        helo_name=h.example
        sender=a@v.example
        instance=%d

        """;
    Program.Exit exit =
        Program.jar(folder)
            .input(request.formatted(1, 1).repeat(2) + request.formatted(200, 2))
            .run("policyd", "policy.conf", "--resolver", dns.address())
            .expect(0);
    assertThat(exit.out())
        .matches(
            "action=PREPEND Received-SPF: pass .*\n\naction=DUNNO\n\naction=550 5.7.23 .*\n\n");
    assertThat(exit.err())
        .contains("Lookup_Time = 5 is not supported")
        .doesNotContain("debugLevel");
  }
}
