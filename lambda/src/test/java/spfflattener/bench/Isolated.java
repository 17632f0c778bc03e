package spfflattener.bench;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import spfflattener.testing.DnsServer;
import spfflattener.testing.Zone;

/**
 * Runs the receivers' benchmarks in namespaces of their own. The peers take their resolver from
 * {@code /etc/resolv.conf}; there it names ours, and the network has nothing but loopback.
 */
final class Isolated {
  private Isolated() {}

  static void run(String part) throws IOException, InterruptedException {
    Path resolvers =
        Files.writeString(Bench.folder().resolve("resolv.conf"), "nameserver 127.0.0.1\n");
    int status =
        new ProcessBuilder(
                "unshare",
                "--map-root-user",
                "--net",
                "--mount",
                "sh",
                "-c",
                "ip link set lo up && mount --bind \"$0\" /etc/resolv.conf && exec \"$@\"",
                resolvers.toString(),
                System.getProperty("java.home") + "/bin/java",
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path"),
                Isolated.class.getName(),
                part)
            .inheritIO()
            .start()
            .waitFor();
    if (status != 0) {
      throw new IOException(
          part + " failed; it needs unshare, ip and the right to make namespaces");
    }
  }

  public static void main(String[] args) throws Exception {
    switch (args[0]) {
      case "checks" -> CheckBench.run();
      case "checks-slow" -> CheckBench.onSlowDns();
      case "flood" -> CheckBench.flood();
      case "library" -> LibraryBench.run();
      case "policyd" -> PolicydBench.run();
      default -> throw new IllegalArgumentException("no such part: " + args[0]);
    }
    // jSPF leaves threads behind.
    System.exit(0);
  }

  static DnsServer serve(Zone zone, Duration delay) throws IOException {
    return new DnsServer(zone, delay, InetAddress.getLoopbackAddress(), 53);
  }
}
