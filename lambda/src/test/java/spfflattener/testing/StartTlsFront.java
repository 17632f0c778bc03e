package spfflattener.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;

/** Gives an SMTP server STARTTLS, which GreenMail lacks. Nothing reaches it unencrypted. */
public final class StartTlsFront implements AutoCloseable {
  private static final String PASSWORD = "testing";

  private final ServerSocket listener = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final SSLContext tls = SSLContext.getInstance("TLS");
  private final Path keys;

  public StartTlsFront(Path folder, int serverPort) throws Exception {
    keys = folder.resolve("keys.p12");
    new Program(folder)
        .run(
            System.getProperty("java.home") + "/bin/keytool",
            "-genkeypair",
            "-keyalg",
            "EC",
            "-dname",
            "CN=localhost",
            "-ext",
            "san=ip:127.0.0.1",
            "-keystore",
            keys.toString(),
            "-storepass",
            PASSWORD)
        .expect(0);
    KeyManagerFactory managers = KeyManagerFactory.getInstance("PKIX");
    managers.init(
        KeyStore.getInstance(keys.toFile(), PASSWORD.toCharArray()), PASSWORD.toCharArray());
    tls.init(managers.getKeyManagers(), null, null);
    var unused =
        threads.submit(
            () -> {
              while (true) {
                Socket client = listener.accept();
                var unusedSession = threads.submit(() -> serve(client, serverPort));
              }
            });
  }

  private long serve(Socket client, int serverPort) throws IOException {
    try (client;
        Socket server = new Socket(InetAddress.getLoopbackAddress(), serverPort)) {
      for (String reply : List.of("220 front", "250-front\r\n250 STARTTLS", "220 go ahead")) {
        client.getOutputStream().write((reply + "\r\n").getBytes(UTF_8));
        skipLine(reply.endsWith("ahead") ? server : client);
      }
      Socket secure = tls.getSocketFactory().createSocket(client, null, true);
      var unused =
          threads.submit(() -> server.getInputStream().transferTo(secure.getOutputStream()));
      return secure.getInputStream().transferTo(server.getOutputStream());
    }
  }

  private static void skipLine(Socket socket) throws IOException {
    int next;
    do {
      next = socket.getInputStream().read();
    } while (next >= 0 && next != '\n');
  }

  public String address() {
    return "127.0.0.1:" + listener.getLocalPort();
  }

  /** JVM options under which its certificate is trusted. */
  public String trustOptions() {
    return "-Djavax.net.ssl.trustStore=" + keys + " -Djavax.net.ssl.trustStorePassword=" + PASSWORD;
  }

  @Override
  public void close() throws IOException {
    listener.close();
    threads.shutdownNow();
  }
}
