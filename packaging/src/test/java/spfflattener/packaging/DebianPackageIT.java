package spfflattener.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import spfflattener.testing.Program;

/** The package as installed, with its units under a real systemd. */
class DebianPackageIT {
  private static final String SECRET = "c2VjcmV0LW9mLXRoZS10ZXN0cy0wMTIzNDU2Nzg5YWI=";
  private static final String CONFIG = "/etc/spf-flattener/spfs.json";
  private static final String STATE = "/var/lib/spf-flattener/spf_sums.state.json";
  private static final String SERVICES = "spf-flattener-policyd spf-flattener-spfd";
  private static final String UNITS = "spf-flattener.timer " + SERVICES;
  private static final String RECORDS =
      """
      vendor TXT "v=spf1 ip4:127.0.0.2 -all"
      shop TXT "v=spf1 include:vendor.example -all"
      """;

  @TempDir Path folder;

  @Test
  void lintianHasNoComplaint() throws IOException {
    Program.Exit exit =
        new Program(folder)
            .command(Program.installed("lintian", "lintian"), "--no-cfg", "--allow-root")
            .run("--fail-on", "error,warning", PrivateMachine.PACKAGE.toString());
    assertThat(exit.expect(0).out()).doesNotContain("E: ", "W: ");
  }

  @Test
  void installingGivesTheCommandAndStartsNothing() throws Exception {
    try (PrivateMachine machine = new PrivateMachine(folder)) {
      machine.installPackage();
      assertThat(machine.sh("spf-flattener --version"))
          .startsWith("spf-flattener " + PrivateMachine.VERSION);
      assertThat(machine.sh("dpkg-deb --fsys-tarfile package.deb | tar t | grep -v /$").lines())
          .as("no other package has such a name")
          .allMatch(it -> it.contains("spf-flattener"));
      assertThat(machine.run("systemctl is-enabled " + UNITS).out().lines())
          .containsExactly("disabled", "disabled", "disabled");
      assertThat(machine.run("systemctl is-active spf-flattener " + UNITS).out().lines())
          .containsOnly("inactive");
      assertThat(
              machine
                  .sh("stat -c '%U:%G %a' /etc/spf-flattener{,/environment} /var/lib/spf-flattener")
                  .lines())
          .containsExactly(
              "root:spf-flattener 750", "root:root 600", "spf-flattener:spf-flattener 750");
      assertThat(machine.sh("spf-flattener-admin --dry-run -r file:/dev/null"))
          .contains("spf0.example.com");

      assertThat(machine.sh("man spf-flattener; man spf-flattener lint; man spf-flattener-admin"))
          .contains("--every=DURATION", "--strict", "/var/lib/spf-flattener");
      assertThat(
              machine.sh(
                  """
                  set +e
                  . /usr/share/bash-completion/completions/spf-flattener
                  COMP_WORDS=(spf-flattener --eve) COMP_CWORD=1 COMP_LINE='spf-flattener --eve'
                  _complete_spf-flattener; echo "${COMPREPLY[@]}"
                  """))
          .isEqualTo("--every");
      assertThat(machine.sh("systemd-analyze verify /lib/systemd/system/spf-flattener* 2>&1"))
          .isEmpty();
      machine.sh(
          "for unit in spf-flattener "
              + SERVICES
              + "; do systemd-analyze security --threshold 20 $unit; done");

      // The archive is what makes it start as quickly as the launcher.
      assertThat(archivedClasses(machine)).isGreaterThan(500);
      machine.sh("rm /var/cache/spf-flattener/*");
      assertThat(archivedClasses(machine)).isZero();
      machine.sh(
          """
          mkdir -p java/DEBIAN java/usr/lib/jvm/newer
          printf '%s\\n' 'Package: newer-java' 'Version: 1' 'Architecture: all' 'Maintainer: none' \\
            'Description: none' >java/DEBIAN/control
          dpkg-deb --build java; dpkg --install java.deb
          """);
      assertThat(archivedClasses(machine)).as("made anew when Java changes").isGreaterThan(500);
    }
  }

  private static long archivedClasses(PrivateMachine machine) throws IOException {
    return machine
        .sh("SPF_FLATTENER_OPTS=-Xlog:class+load setpriv --reuid nobody spf-flattener --version")
        .lines()
        .filter(it -> it.endsWith("(top)"))
        .count();
  }

  @Test
  void theTimerPublishesAndItsWorkOutlastsUpgradeAndRemoval() throws Exception {
    try (PrivateMachine machine = new PrivateMachine(folder)) {
      machine.startBind(RECORDS, SECRET);
      machine.installPackage();
      machine.sh(
          "spf-flattener init shop.example --provider rfc2136:127.0.0.1 --force -c " + CONFIG);
      machine.sh(
          "echo \"TSIG_KEY='hmac-sha256:flattener:"
              + SECRET
              + "'\" >>/etc/spf-flattener/environment");
      // The timer makes up for a run that it has missed.
      machine.sh(
          "mkdir -p /var/lib/systemd/timers; touch -d yesterday"
              + " /var/lib/systemd/timers/stamp-spf-flattener.timer");
      machine.write(
          "/etc/systemd/system/spf-flattener.timer.d/now.conf",
          "[Timer]\nRandomizedDelaySec=0\nAccuracySec=1ms\n");
      machine.sh("systemctl enable --now " + UNITS);
      machine.await("journalctl -u spf-flattener | grep -E 'Finished|Failed'");
      assertThat(machine.sh("systemctl show --value -p Result spf-flattener")).isEqualTo("success");
      assertThat(machine.sh("spf-flattener explain spf0.shop.example")).contains("ip4:127.0.0.2");

      assertThat(machine.sh("spf-flattener-admin --force-update")).contains("rewritten");
      assertThat(machine.sh("spf-flattener-admin rollback shop.example"))
          .contains("1 network (current)");
      assertThat(machine.sh("stat -c %U /var/lib/spf-flattener/*").lines())
          .containsOnly("spf-flattener");
      machine.await("journalctl -u spf-flattener-spfd | grep 'listening on'");
      assertThat(
              machine.sh(
                  "exec 3<>/dev/tcp/127.0.0.1/5970; printf 'identity=a@shop.example\\n"
                      + "ip_address=127.0.0.2\\n"
                      + "\\n"
                      + "' >&3; cat <&3"))
          .contains("result=pass");

      machine.sh("systemctl stop spf-flattener.timer spf-flattener spf-flattener-policyd");
      String kept = "cat " + CONFIG + " /etc/spf-flattener/environment " + STATE;
      String before = machine.sh(kept);
      String process = "systemctl show --value -p MainPID spf-flattener-spfd";
      String oldProcess = machine.sh(process);
      machine.sh(
          """
          dpkg-deb --raw-extract package.deb next
          sed -i 's/^Version: .*/&+next/' next/DEBIAN/control
          dpkg-deb -Znone --build next; dpkg --install next.deb
          """);
      assertThat(machine.sh(kept)).isEqualTo(before);
      assertThat(machine.sh(process)).as("restarted").isNotIn(oldProcess, "0");
      assertThat(machine.run("systemctl is-active " + UNITS).out().lines())
          .containsExactly("inactive", "inactive", "active");
      assertThat(machine.run("systemctl is-enabled " + UNITS).out().lines())
          .containsOnly("enabled");
      machine.sh("systemctl start spf-flattener.service spf-flattener.timer");

      machine.sh("systemctl stop spf-flattener.service");
      before = machine.sh(kept);
      machine.sh("dpkg --remove spf-flattener");
      assertThat(machine.run("systemctl is-active " + UNITS).out().lines())
          .containsOnly("inactive");
      assertThat(machine.sh(kept)).isEqualTo(before);
      machine.sh("dpkg --install package.deb");
      assertThat(machine.sh("spf-flattener-admin --update-records")).contains("up to date");

      machine.sh("dpkg --purge spf-flattener");
      assertThat(
              machine.sh(
                  "find /etc /var/lib /var/cache /usr/bin /usr/sbin /usr/lib/systemd"
                      + " /usr/share/{.,doc,man/man?} -maxdepth 4 -name 'spf-flattener*' ! -name"
                      + " '*.timer.d'"))
          .isEmpty();
    }
  }

  @Test
  void behindPostfixPolicydRefusesAForgedMailAndMarksAGoodOne() throws Exception {
    Program.installed("postfix", "postfix");
    try (PrivateMachine machine = new PrivateMachine(folder)) {
      machine.startBind(RECORDS, SECRET);
      machine.installPackage();
      // By default no client on loopback is checked.
      machine.write("/etc/postfix/policyd-spf.conf", "skip_addresses = 127.0.0.1/32\n");
      machine.write(
          "/etc/default/spf-flattener",
          "POLICYD_OPTIONS='/etc/postfix/policyd-spf.conf --port 10031'\n");
      machine.write(
          "/etc/postfix/main.cf",
          """
          compatibility_level = 3.6
          myhostname = mx.example
          mydestination = mx.example
          mynetworks = 127.0.0.1/32
          inet_interfaces = 127.0.0.1
          inet_protocols = ipv4
          alias_maps =
          default_transport = error
          smtpd_recipient_restrictions = permit_mynetworks, reject_unauth_destination,
              check_policy_service inet:127.0.0.1:10031
          """);
      machine.write(
          "/root/send",
          """
          import smtplib, sys
          with smtplib.SMTP("127.0.0.1", 25, "client.example", source_address=(sys.argv[1], 0)) as smtp:
              smtp.sendmail("a@shop.example", "reader@mx.example", f"Subject: from {sys.argv[1]}\\r\\n\\r\\nHello")
          """);
      machine.sh(
          "useradd reader; systemctl start spf-flattener-policyd; postconf -F '*/*/chroot=n';"
              + " postfix start");
      machine.await("journalctl -u spf-flattener-policyd | grep 'listening on'");

      assertThat(machine.run("python3 send 127.0.0.3").expect(1).err()).contains("(550, b'5.7.23");
      machine.sh("python3 send 127.0.0.2");
      machine.await("grep -s Hello /var/mail/reader");
      assertThat(machine.sh("cat /var/mail/reader"))
          .containsOnlyOnce("Received-SPF:")
          .containsPattern("(?i)Received-SPF: pass .*client-ip=127.0.0.2")
          .doesNotContain("127.0.0.3");
      assertThat(
              machine.sh(
                  "systemctl stop spf-flattener-policyd; systemctl show --value -p Result"
                      + " spf-flattener-policyd"))
          .isEqualTo("success");
    }
  }
}
