package spfflattener.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import spfflattener.testing.AwsProxy;
import spfflattener.testing.Checkout;
import spfflattener.testing.CloudflareServer;
import spfflattener.testing.DnsServer;
import spfflattener.testing.LoopbackCertificate;
import spfflattener.testing.Program;
import spfflattener.testing.TlsFront;
import spfflattener.testing.WebhookServer;
import spfflattener.testing.Zone;

/** The jar behind Tinyproxy, which asks for a password. */
class ProxyIT {
  private static final String ZONES =
      "<ListHostedZonesResponse><HostedZones/><IsTruncated>false</IsTruncated></ListHostedZonesResponse>";

  @TempDir Path folder;

  @Test
  void awsCloudflareAndWebhooksGoThroughIt() throws Exception {
    String tinyproxy = Program.installed("tinyproxy", "tinyproxy-bin");
    int port = Program.freePort();
    Files.writeString(
        folder.resolve("proxy.conf"),
        "Listen 127.0.0.1\nPort " + port + "\nTimeout 60\nBasicAuth me open.sesame\n");
    LoopbackCertificate certificate = new LoopbackCertificate(folder);
    try (Program.Running proxy = new Program(folder).start(tinyproxy, "-d", "-c", "proxy.conf");
        AwsProxy aws = new AwsProxy("http://127.0.0.1:1");
        CloudflareServer cloudflare = new CloudflareServer();
        WebhookServer hook = new WebhookServer();
        DnsServer dns = new DnsServer(new Zone());
        TlsFront secureAws = new TlsFront(certificate, aws.url());
        TlsFront secureCloudflare = new TlsFront(certificate, cloudflare.url());
        TlsFront secureHook = new TlsFront(certificate, hook.url())) {
      Checkout.await("the proxy", () -> Files.readString(proxy.out()).contains("Accepting"));
      aws.intercept(call -> new AwsProxy.Reply(200, ZONES));
      Files.writeString(
          folder.resolve("spfs.json"),
          """
          {"sending domains": {"a.example": {"192.0.2.1": "ip"}, "example.com": {"192.0.2.1": "ip"}},
           "resolvers": "%s", "webhooks": [{"url": "%s", "format": "slack"}],
           "per_domain": {"example.com": {"provider": "cloudflare", "cf_endpoint": "%s"}}}
          """
              .formatted(dns.address(), secureHook.url(), secureCloudflare.url()));
      Program jar =
          Program.jar(folder)
              .env("JAVA_TOOL_OPTIONS", certificate.trustOptions())
              .env("AWS_ENDPOINT_URL", secureAws.url())
              .env("CLOUDFLARE_API_TOKEN", CloudflareServer.TOKEN);
      List<TlsFront> fronts = List.of(secureAws, secureCloudflare, secureHook);

      assertThat(
              jar.env("HTTPS_PROXY", "socks5://me:open.sesame@127.0.0.1:" + port)
                  .run("-u")
                  .expect(1)
                  .err()
                  .lines())
          .filteredOn(line -> line.contains("HTTPS_PROXY must be"))
          .hasSize(3)
          .noneMatch(line -> line.contains("sesame"));
      assertThat(jar.env("HTTPS_PROXY", "127.0.0.1:" + port).run("-u").expect(1).err().lines())
          .filteredOn(line -> line.contains(" 407"))
          .hasSize(3);
      assertThat(fronts).allMatch(it -> it.received.size() == 0);

      int known = Files.readString(proxy.out()).length();
      assertThat(
              jar.env("HTTPS_PROXY", "http://me:open%2Esesame@127.0.0.1:" + port)
                  .run("-u")
                  .expect(1)
                  .err())
          .contains("no public hosted zone");
      assertThat(cloudflare.entries("spf0.example.com")).hasSize(1);
      assertThat(hook.posts).as("none was lost meanwhile").hasSizeGreaterThan(1);
      String log = Files.readString(proxy.out());
      for (TlsFront front : fronts) {
        assertThat(log.substring(known)).contains("CONNECT " + front.address());
        assertThat(front.received.toString(UTF_8))
            .isNotEmpty()
            .doesNotContainIgnoringCase("proxy-");
      }

      aws.drain();
      jar.env("HTTPS_PROXY", "127.0.0.1:" + port)
          .env("NO_PROXY", "127.0.0.0/8")
          .run("--force")
          .expect(1);
      assertThat(aws.drain()).isNotEmpty();
      assertThat(cloudflare.batches).hasSize(2);

      known = Files.readString(proxy.out()).length();
      jar.env("HTTPS_PROXY", "")
          .env("NO_PROXY", "")
          .env("HTTP_PROXY", "http://me:open.sesame@127.0.0.1:" + port)
          .run("--force")
          .expect(1);
      assertThat(aws.drain()).isNotEmpty();
      assertThat(cloudflare.batches).hasSize(3);
      assertThat(Files.readString(proxy.out()).substring(known))
          .as("HTTP_PROXY is for AWS alone")
          .contains("CONNECT " + secureAws.address())
          .doesNotContain(secureCloudflare.address(), secureHook.address());
    }
  }
}
