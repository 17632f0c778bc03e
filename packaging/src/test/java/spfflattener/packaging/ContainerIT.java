package spfflattener.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import spfflattener.testing.Checkout;
import spfflattener.testing.Program;

/** The Containerfile on a base made from scratch, since the tests reach no registry. */
class ContainerIT {
  private static final String BUILDAH = "export BUILDAH_ISOLATION=chroot; ";
  private static final String STORAGE =
      """
      [storage]
      driver = "vfs"
      runroot = "/run/images"
      graphroot = "/srv/images"
      """;
  private static final List<String> CONTEXT =
      List.of(
          "Containerfile",
          ".dockerignore",
          "lambda/target/spf-flattener.jar",
          "packaging/src/root/usr/bin/spf-flattener",
          "packaging/src/root/usr/share/spf-flattener/archive-classes",
          "packaging/src/test/resources/make-base");

  @TempDir Path folder;

  @Test
  void itRunsWithoutRootOnAReadOnlyRootAndStopsCleanly() throws Exception {
    Program.installed("buildah", "buildah");
    Program.installed("busybox", "busybox-static");
    try (PrivateMachine machine = new PrivateMachine(folder)) {
      machine.write("/etc/containers/storage.conf", STORAGE);
      for (String name : CONTEXT) {
        machine.sh("mkdir -p $(dirname " + name + ")");
        Files.copy(Checkout.ROOT.resolve(name), machine.file("/root/" + name));
      }
      machine.sh(BUILDAH + "sh packaging/src/test/resources/make-base");
      machine.sh(
          BUILDAH
              + "buildah build --pull-never --build-arg BASE=localhost/base -t spf-flattener .");
      JsonNode image =
          Checkout.json(machine.sh(BUILDAH + "buildah inspect --type image spf-flattener"))
              .at("/OCIv1/config");
      assertThat(image.get("Volumes").fieldNames()).toIterable().containsExactly("/data");
      String root =
          machine.sh(
              BUILDAH + "buildah mount $(buildah from --pull-never --name one spf-flattener)");
      assertThat(
              machine.sh(
                  BUILDAH
                      + "buildah run --env SPF_FLATTENER_OPTS=-Xlog:class+load one spf-flattener"
                      + " --version"))
          .contains(
              "spf-flattener " + PrivateMachine.VERSION,
              "cli.Commands source: shared objects file (top)");

      machine.startBind("vendor TXT \"v=spf1 ip4:192.0.2.1 -all\"\n", "c2VjcmV0");
      // As a new volume does, it takes its owner from the image.
      machine.sh("cp -a " + root + "/data /srv/volume");
      machine.write(
          "/srv/volume/spfs.json",
          """
          {"sending domains": {"shop.example": {"vendor.example": "txt"}},
           "resolvers": "127.0.0.1", "provider": "file:chain.zone"}
          """);
      machine.write("/root/engine", engine(image, root));
      machine.sh(
          "systemd-run -u container -p RemainAfterExit=yes unshare --mount --pid --fork sh"
              + " /root/engine");
      machine.await("journalctl -u container | grep 'the next run is at'");
      assertThat(machine.sh("cat /srv/volume/chain.zone")).contains("ip4:192.0.2.1");
      assertThat(machine.sh("stat -c %u /srv/volume/{chain.zone,spf_sums*}").lines())
          .containsOnly("65532");

      String java =
          machine.sh("cat /proc/$(systemctl show --value -p MainPID container)/task/*/children");
      assertThat(machine.sh("cat /proc/" + java + "/{comm,status,mounts}"))
          .startsWith("java")
          .containsPattern("NSpid:\\s+\\d+\\s+1\\n")
          .containsPattern(" / \\S+ ro,");
      machine.sh("kill -TERM " + java);
      machine.await("[ $(systemctl show --value -p SubState container) != running ]");
      assertThat(machine.sh("systemctl show --value -p ExecMainStatus container")).isEqualTo("0");
      machine.await("journalctl -u container | grep 'info: stopping'");
      assertThat(machine.sh("journalctl -u container")).doesNotContain("error:");
    }
  }

  /**
   * What {@code run --read-only --volume} does with the image's settings. Buildah has no such flag.
   */
  private static String engine(JsonNode image, String root) {
    String[] user = image.get("User").asText().split(":", 2);
    return """
    set -e
    mount --bind %1$s %1$s
    mount --bind /srv/volume %1$s/data
    mount -t proc none %1$s/proc
    mount -o remount,bind,ro %1$s
    exec env -i %2$s /usr/bin/unshare --root %1$s --wd %3$s --setuid %4$s --setgid %5$s %6$s %7$s
    """
        .formatted(
            root,
            String.join(" ", Checkout.texts(image.get("Env"))),
            image.get("WorkingDir").asText(),
            user[0],
            user[1],
            String.join(" ", Checkout.texts(image.get("Entrypoint"))),
            String.join(" ", Checkout.texts(image.get("Cmd"))));
  }
}
