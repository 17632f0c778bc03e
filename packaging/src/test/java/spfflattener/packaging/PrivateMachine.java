package spfflattener.packaging;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import spfflattener.testing.Checkout;
import spfflattener.testing.Program;

/** A copy of this Debian with a systemd of its own and only loopback. It is gone when closed. */
final class PrivateMachine implements AutoCloseable {
  static final String VERSION = System.getProperty("project.version");
  static final Path PACKAGE =
      Path.of("target/spf-flattener_" + VERSION + "_all.deb").toAbsolutePath();

  private final Path folder;
  private final Path log;
  private final Process keeper;
  private final long init;

  PrivateMachine(Path folder) throws Exception {
    assumeTrue(
        Files.exists(Path.of("/etc/debian_version"))
            && Files.exists(Path.of("/usr/lib/systemd/systemd"))
            && new Program(folder).run("unshare", "--mount", "--net", "true").status() == 0,
        "a private machine needs Debian, systemd, and root's right to make namespaces");
    this.folder = folder;
    log = folder.resolve("machine.log");
    keeper =
        new ProcessBuilder(
                "sh",
                Path.of("src/test/resources/private-machine").toAbsolutePath().toString(),
                Files.createDirectory(folder.resolve("machine")).toString())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    Checkout.await("systemd", () -> systemd().isPresent() || Files.size(log) > 0);
    assertThat(systemd()).as(Files.readString(log)).isPresent();
    init = systemd().orElseThrow().pid();
    await(
        "systemctl is-active private.target systemd-journald.service | grep -c ^active | grep -x"
            + " 2");
    assertThat(sh("ls /sys/class/net; command -v mvn || true")).isEqualTo("lo");
  }

  private Optional<ProcessHandle> systemd() {
    return keeper
        .descendants()
        .filter(it -> it.info().command().orElse("").endsWith("/systemd"))
        .filter(it -> it.parent().flatMap(p -> p.info().command()).orElse("").endsWith("/unshare"))
        .findFirst();
  }

  /** The machine's file, as it is reached from outside. */
  Path file(String path) {
    return Path.of("/proc/" + init + "/root" + path);
  }

  void write(String path, String text) throws IOException {
    sh("mkdir -p \"$(dirname " + path + ")\"");
    Files.writeString(file(path), text);
  }

  /** Runs a script as root. */
  Program.Exit run(String script) throws IOException {
    return new Program(folder)
        .command("nsenter", "--all", "--target", Long.toString(init), "env", "-i", "-C", "/root")
        .run(
            "PATH=/usr/sbin:/usr/bin",
            "HOME=/root",
            "LANG=C.UTF-8",
            "AWS_EC2_METADATA_DISABLED=true",
            "bash",
            "-ec",
            script);
  }

  /** The output of a script that must succeed. */
  String sh(String script) throws IOException {
    Program.Exit exit = run(script);
    assertThat(exit.status())
        .as(() -> script + "\n" + exit.out() + exit.err() + journal())
        .isZero();
    return exit.out().strip();
  }

  void await(String script) throws IOException {
    sh("for _ in $(seq 600); do if " + script + "; then exit; fi; sleep 0.2; done; false");
  }

  private String journal() {
    try {
      return run("journalctl --no-pager --lines 40").out();
    } catch (IOException e) {
      return e.toString();
    }
  }

  void installPackage() throws IOException {
    Files.copy(PACKAGE, file("/root/package.deb"));
    sh("dpkg --install package.deb");
  }

  /** Serves the zone {@code example} as the machine's resolver, and takes updates with a key. */
  void startBind(String records, String secret) throws IOException {
    Program.installed("named", "bind9");
    write(
        "/srv/bind/example.zone",
        "$TTL 1\n@ SOA ns dns 1 60 60 60 1\n@ NS ns\nns A 127.0.0.1\n" + records);
    write(
        "/srv/bind/named.conf",
        """
        options {
          directory "/srv/bind"; pid-file none; session-keyfile none;
          listen-on { 127.0.0.1; }; listen-on-v6 { none; };
          recursion no; dnssec-validation no; notify no;
        };
        controls { };
        key flattener { algorithm hmac-sha256; secret "%s"; };
        zone "example" {
          type primary; file "example.zone"; update-policy { grant flattener zonesub TXT; };
        };
        """
            .formatted(secret));
    // A copy, which Debian's AppArmor profile for named does not confine to the usual folders.
    sh(
        "cp /usr/sbin/named /srv/bind; systemd-run -u bind /srv/bind/named -g -4 -n 1 -c"
            + " /srv/bind/named.conf");
    await("journalctl -u bind | grep -q ' running$'");
  }

  @Override
  public void close() throws IOException {
    keeper.getOutputStream().close();
    assertThat(keeper.onExit().join().exitValue()).as(Files.readString(log)).isZero();
  }
}
