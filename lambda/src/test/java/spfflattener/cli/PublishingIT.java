package spfflattener.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import jakarta.mail.Multipart;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import spfflattener.spf.Result;
import spfflattener.storage.Sums;
import spfflattener.testing.AwsProxy;
import spfflattener.testing.Checkout;
import spfflattener.testing.CloudflareServer;
import spfflattener.testing.Dmarc;
import spfflattener.testing.DnsServer;
import spfflattener.testing.Moto;
import spfflattener.testing.Peers;
import spfflattener.testing.Program;
import spfflattener.testing.Spf;
import spfflattener.testing.StartTlsFront;
import spfflattener.testing.WebhookServer;
import spfflattener.testing.Zone;

/** The packaged jar against a DNS server, moto, Cloudflare's API and an SMTP server. */
class PublishingIT {
  private static Moto moto;
  @TempDir Path folder;
  private final Zone vendors =
      new Zone()
          .spf("v.example", Spf.scattered(0, 60) + " ip6:2001:db8::/48 -all")
          .spf("example.com", "include:spf0.example.com -all");
  private final GreenMail smtp =
      new GreenMail(new ServerSetup(0, "127.0.0.1", "smtp").dynamicPort());
  private DnsServer dns;
  private AwsProxy aws;
  private String zone;

  @BeforeAll
  static void startMoto() throws Exception {
    moto = new Moto();
  }

  @AfterAll
  static void stopMoto() {
    moto.close();
  }

  @BeforeEach
  void start() throws Exception {
    moto.reset();
    zone = moto.zone("example.com");
    dns = new DnsServer(vendors);
    aws = new AwsProxy(moto.url);
    smtp.start();
    configure(mailServer(), "");
  }

  @AfterEach
  void stop() throws IOException {
    dns.close();
    aws.close();
    smtp.stop();
  }

  private String mailServer() {
    return "127.0.0.1:" + smtp.getSmtp().getPort();
  }

  private String configure(String mailServer, String more) throws IOException {
    String config =
        """
        {"sending domains": {"example.com": {"v.example": "txt"}}, "resolvers": ["%s"], %s
         "email": {"to": "dns@example.com, Ops <ops@example.com>", "from": "spf@example.com", "server": "%s", "update_subject": "Ge\\u00e4ndert: {zone}"}}
        """
            .formatted(dns.address(), more, mailServer);
    Files.writeString(folder.resolve("spfs.json"), config);
    return config;
  }

  private Program jar() throws IOException {
    // A host name, on the newest JDK, is what a badly shaded dnsjava breaks.
    return Program.jar(folder, Program.newestJdk(), Checkout.JAR)
        .env("AWS_ENDPOINT_URL", aws.url().replace("127.0.0.1", "localhost"));
  }

  @Test
  void publishesMailsAndThenStaysQuiet() throws Exception {
    moto.put(zone, "example.com", "TXT", "\"v=spf1 include:spf0.example.com -all\"");
    assertThat(jar().run("--update-records").expect(0).err()).isEmpty();
    assertThat(Spf.receive(moto.serve(zone, new Zone()), "example.com", "2001:db8::1"))
        .isEqualTo(Result.PASS);
    assertThat(aws.drain())
        .filteredOn(call -> call.action().endsWith("ChangeResourceRecordSets"))
        .map(AwsProxy.Call::body)
        .as("the tail comes first, and the anchor never")
        .noneMatch(body -> body.contains("<Name>example"))
        .map(body -> body.contains("<Name>spf0"))
        .startsWith(false, true);
    MimeMessage mail = smtp.getReceivedMessages()[0];
    assertThat(mail.getSubject()).isEqualTo("Ge\u00e4ndert: example.com");
    Multipart parts = (Multipart) mail.getContent();
    assertThat(parts.getBodyPart(0).getContent().toString())
        .contains("+ 198.18.0.0", "spf2.example.com. 300 IN TXT");
    assertThat(parts.getBodyPart(1).getContentType()).startsWith("text/html");

    assertThat(jar().run("--update").expect(0).out()).contains("up to date");
    assertThat(aws.drain())
        .extracting(AwsProxy.Call::action)
        .containsExactly("route53:ListHostedZones", "route53:ListResourceRecordSets");
    assertThat(smtp.getReceivedMessages()).hasSize(2);
  }

  @Test
  void configAndSumsMayLiveInS3AndUnsentMailIsRetried() throws IOException {
    moto.putObject("bucket", "spfs.json", configure("ses", ""));
    String[] args = {
      "-c", "s3://bucket/spfs.json", "-o", "s3://bucket/a/sums.json", "-u", "--json"
    };
    assertThat(jar().run(args).expect(1).err()).contains("verify-email-identity", "sandbox");
    assertThat(Checkout.json(moto.object("bucket", "a/sums.json")).at("/example.com/records"))
        .hasSize(3);
    moto.ses.verifyEmailIdentity(it -> it.emailAddress("spf@example.com"));
    assertThat(jar().run(args).expect(0).json().get("mailsSent").asInt()).isEqualTo(1);
    assertThat(jar().run(args).expect(0).json().get("mailsSent").asInt()).isZero();
  }

  @Test
  void anApprovalByIdAcceptsOnlyThatAnswer() throws IOException {
    jar().run("-u").expect(0);
    vendors.spf("v.example", Spf.scattered(0, 60) + " ip6:2001:db8::/48 ip4:11.0.0.0/8 -all");
    String first = jar().run("-u", "--json").expect(1).json().at("/domains/0/holds/0/id").asText();
    vendors.spf("v.example", Spf.scattered(0, 60) + " ip6:2001:db8::/48 ip4:12.0.0.0/8 -all");
    JsonNode stale = jar().run("-u", "--approve", "--hold", first, "--json").expect(1).json();
    assertThat(stale.toString()).contains(first, "changed");
    assertThat(moto.quotedTexts(zone).toString()).doesNotContain("/8");
    jar().run("-u", "--hold", first).expect(2);
    jar().run("-u", "--approve", "--hold", stale.at("/domains/0/holds/0/id").asText()).expect(0);
    assertThat(moto.quotedTexts(zone).toString().replace("\" \"", "")).contains("12.0.0.0/8");
  }

  @Test
  void aTrialReachesEveryDestinationAndReportsEach() throws IOException {
    try (WebhookServer hook = new WebhookServer()) {
      configure(
          mailServer(),
          "'webhooks': [{'url': 'env:HOOK', 'format': 'slack'}, {'url': 'env:UNSET', 'format':"
              + " 'json'}],");
      assertThat(jar().env("HOOK", hook.url()).run("--test-notify").expect(1).toString())
          .contains("dns@example.com", "UNSET")
          .doesNotContain(WebhookServer.TOKEN);
      assertThat(hook.posts).hasSize(1);
      assertThat(smtp.getReceivedMessages()).hasSize(2);
      assertThat(folder.resolve("spf_sums.json")).doesNotExist();
    }
  }

  @Test
  void cfspflatsCredentialsMeanCloudflareThoughRoute53HasSuchAZone() throws IOException {
    try (CloudflareServer cloudflare = new CloudflareServer()) {
      configure(mailServer(), "'cf_endpoint': '" + cloudflare.url() + "',");
      Files.writeString(
          folder.resolve(".cloudflare.cf"),
          "[Cloudflare]\napi_token = \"" + CloudflareServer.TOKEN + "\"\n");
      jar().run("-u").expect(0);
      assertThat(cloudflare.entries("spf0.example.com")).hasSize(1);
      assertThat(aws.drain()).isEmpty();
    }
  }

  @Test
  void aLinkNamedCfspflatMeansCloudflare() throws IOException {
    try (CloudflareServer cloudflare = new CloudflareServer()) {
      configure(mailServer(), "'cf_endpoint': '" + cloudflare.url() + "',");
      Path link =
          Files.createSymbolicLink(
              folder.resolve("cfspflat"), Checkout.ROOT.resolve("spf-flattener"));
      new Program(folder)
          .env("HOME", folder.toString())
          .env("CLOUDFLARE_API_TOKEN", CloudflareServer.TOKEN)
          .run(link.toString(), "--update-records")
          .expect(0);
      Files.delete(link);
      assertThat(cloudflare.entries("spf0.example.com")).hasSize(1);
    }
  }

  @Test
  void usageReadsAnS3Prefix() throws IOException {
    moto.putObject(
        "bucket",
        "dmarc/2026/a.xml",
        Dmarc.report("one.example", "1", 0, Dmarc.row("198.18.0.2", 7, "example.com")));
    moto.putObject(
        "bucket",
        "other/b.xml",
        Dmarc.report("one.example", "2", 0, Dmarc.row("198.18.0.2", 1, "example.com")));
    assertThat(
            jar()
                .run("usage", "s3://bucket/dmarc/", "--json")
                .expect(0)
                .json()
                .at("/domains/0/senders/0/messages")
                .asInt())
        .isEqualTo(7);
    assertThat(jar().run("usage", "s3://bucket/nothing").expect(1).err())
        .contains("no object under that prefix");
  }

  @Test
  void oneRecipientThatSesRejectsDoesNotSilenceTheOther() throws IOException {
    configure("ses", "");
    moto.ses.verifyEmailIdentity(it -> it.emailAddress("spf@example.com"));
    aws.intercept(
        call ->
            call.body().contains("=ops%40") ? AwsProxy.Reply.error(400, "MessageRejected") : null);
    assertThat(jar().run("-u").expect(1).err())
        .contains("cannot send to ops@example.com")
        .doesNotContain("dns@");
    aws.intercept(call -> null);
    aws.drain();
    jar().run("-u").expect(0);
    assertThat(aws.drain())
        .filteredOn(call -> call.action().equals("ses:SendRawEmail"))
        .singleElement()
        .matches(call -> call.body().contains("=ops%40") && !call.body().contains("=dns%40"));
  }

  @Test
  void forbiddenSumsAreNotAbsentSums() throws IOException {
    aws.intercept(call -> new AwsProxy.Reply(403, "<Error><Code>AccessDenied</Code></Error>"));
    assertThat(jar().run("-u", "-o", "s3://bucket/sums.json").expect(1).err())
        .contains("access denied. Grant s3:GetObject");
    assertThat(aws.drain()).extracting(AwsProxy.Call::action).containsOnly("s3:GetObject");
  }

  @Test
  void credentialTroubleSaysWhatToDoAndRecordsNothing() throws IOException {
    Program anonymous =
        jar()
            .env("AWS_ACCESS_KEY_ID", null)
            .env("AWS_SECRET_ACCESS_KEY", null)
            .env("AWS_REGION", null);
    assertThat(anonymous.run("-u").expect(1).err()).contains("no AWS credentials were found");
    aws.intercept(call -> AwsProxy.Reply.error(403, "ExpiredToken"));
    assertThat(jar().run("-u").expect(1).err()).contains("have expired", "aws sso login");
    aws.intercept(
        call ->
            call.action().endsWith("ChangeResourceRecordSets")
                ? AwsProxy.Reply.error(403, "AccessDenied")
                : null);
    assertThat(jar().run("-u").expect(1).err()).contains("Grant route53:ChangeResourceRecordSets");
    assertThat(folder.resolve("spf_sums.json")).doesNotExist();
    anonymous.run().expect(0);
  }

  @Test
  void anSsoProfileSignsIn() throws IOException {
    configure(mailServer(), "\"profile\": \"work\",");
    Files.writeString(
        folder.resolve("aws-config"),
        """
        [profile work]
        sso_session = s
        sso_account_id = 123456789012
        sso_role_name = dns
        [sso-session s]
        sso_region = us-east-1
        sso_start_url = https://sso.example
        """);
    assertThat(jar().run("-u").expect(1).err()).contains("aws sso login");
    // The cache file is named for the SHA-1 of the session's name.
    Files.writeString(
        Files.createDirectories(folder.resolve(".aws/sso/cache"))
            .resolve("a0f1490a20d0211c997b44bc357e1972deab8ae3.json"),
        "{\"accessToken\": \"t\", \"expiresAt\": \"2999-01-01T00:00:00Z\"}");
    String credentials =
        "{\"roleCredentials\": {\"accessKeyId\": \"a\", \"secretAccessKey\": \"b\","
            + " \"sessionToken\": \"c\", \"expiration\": 32472144000000}}";
    aws.intercept(
        call ->
            call.path().equals("/federation/credentials")
                ? new AwsProxy.Reply(200, credentials)
                : null);
    jar().run("-u").expect(0);
    assertThat(aws.drain()).extracting(AwsProxy.Call::path).contains("/federation/credentials");
    assertThat(moto.quotedTexts(zone)).hasSize(3);
  }

  @Test
  void smtpTakesCredentialsAndCanInsistOnTls() throws IOException {
    smtp.setUser("spf@example.com", "user", "right");
    Program program = jar().env("SMTP_USERNAME", "user");
    assertThat(program.env("SMTP_PASSWORD", "wrong").run("-u").expect(1).err())
        .contains("SMTP_PASSWORD")
        .doesNotContain("wrong");
    program.env("SMTP_PASSWORD", "right").run("-u").expect(0);
    assertThat(smtp.getReceivedMessages()).hasSize(2);
    configure(mailServer() + "\", \"starttls\": true, \"subject\": \"x", "");
    assertThat(program.run("--force").expect(1).err()).contains("STARTTLS");
  }

  @Test
  void startTlsIsUsedWhenOfferedAndVerifiedWhenRequired() throws Exception {
    try (StartTlsFront front = new StartTlsFront(folder, smtp.getSmtp().getPort())) {
      configure(front.address(), "");
      jar().run("-u").expect(0);
      configure(front.address() + "\", \"starttls\": true, \"subject\": \"x", "");
      assertThat(jar().run("--force").expect(1).err()).contains("certification path");
      assertThat(smtp.getReceivedMessages()).hasSize(2);
      jar().env("JAVA_TOOL_OPTIONS", front.trustOptions()).run("-u").expect(0);
      assertThat(smtp.getReceivedMessages()).hasSize(4);
    }
  }

  @Test
  void manyChangedDomainsMakeOneDigest() throws Exception {
    String domains =
        IntStream.range(0, 11)
            .mapToObj(i -> "\"d" + i + ".example\": {\"v.example\": \"txt\"}, ")
            .collect(joining());
    Files.writeString(
        folder.resolve("spfs.json"),
        configure(mailServer(), "\"provider\": \"file:chain.zone\",")
            .replace("\"example.com\": {", domains + "\"example.com\": {"));
    assertThat(jar().run("-u").expect(0).out()).contains("12 domains: 12 updated. 1 mail sent.");
    assertThat(smtp.getReceivedMessages()[0].getSubject()).endsWith(": 12 domains");
  }

  @Test
  void spflatsFlagsNeedNoConfig() throws Exception {
    Files.delete(folder.resolve("spfs.json"));
    String[] args = {
      "-D",
      "example.com",
      "-d",
      "v.example:txt,192.0.2.1:ip",
      "-r",
      dns.address(),
      "-mailserver",
      mailServer(),
      "-to",
      "dns@example.com",
      "-f",
      "spf@example.com",
      "-subject",
      "New: {zone}"
    };
    jar().run(args).expect(0);
    vendors.spf("v.example", Spf.scattered(1, 60) + " ip6:2001:db8::/48");
    assertThat(jar().run(args).expect(0).out()).contains("+ 198.18.0.120", "- 198.18.0.0");
    assertThat(smtp.getReceivedMessages())
        .singleElement()
        .extracting("subject")
        .isEqualTo("New: example.com");
    assertThat(aws.drain()).isEmpty();
  }

  @Test
  void takesOverFromTheRealR53spflatWhichCanStillReadOurSums() throws Exception {
    // It misreads a record that is cut into strings inside a term, so the vendor's are short.
    vendors.spf(
        "v.example",
        IntStream.range(0, 6).mapToObj(i -> "include:" + i + ".v.example").collect(joining(" "))
            + " ip6:2001:db8::/48 exists:%{i}.v.example -all");
    IntStream.range(0, 6)
        .forEach(i -> vendors.spf(i + ".v.example", Spf.scattered(10 * i, 10) + " -all"));
    Path config =
        Files.writeString(
            folder.resolve("old.json"),
            configure(mailServer(), "\"ttl\": 0,").replace(dns.address(), "127.0.0.1"));
    Program old = Peers.r53spflat(folder, dns).env("AWS_ENDPOINT_URL", moto.url);
    old.run("-c", config.toString(), "--no-email").expect(0);
    old.run("-c", config.toString(), "--no-email", "--force-update").expect(0);
    JsonNode theirs = Checkout.json(folder.resolve("spf_sums.json")).get("example.com");
    assertThat(Sums.sum(Checkout.texts(theirs.get("records"))))
        .isEqualTo(theirs.get("sum").asText());
    assertThat(theirs.get("records")).hasSizeGreaterThan(3);

    assertThat(jar().run("--json").expect(0).json().at("/domains/0/status").asText())
        .isEqualTo("unchanged");
    JsonNode takeover = jar().run("-u", "--json").expect(0).json().at("/domains/0");
    assertThat(takeover.get("status").asText()).isEqualTo("tidied");
    assertThat(takeover.get("changed").asBoolean()).isFalse();
    assertThat(smtp.getReceivedMessages()).isEmpty();
    assertThat(old.run("-c", config.toString(), "--no-email").expect(0).out())
        .contains("detected for sender domain example.com")
        .doesNotContain("Error");
  }

  @Test
  void aCfflattenConfigPublishesToCloudflare() throws IOException {
    try (CloudflareServer cloudflare = new CloudflareServer()) {
      configure(
          mailServer(),
          "\"cf_zone\": \"example.com\", \"cf_endpoint\": \"" + cloudflare.url() + "\",");
      Files.writeString(
          folder.resolve(".cloudflare.cfg"), "[Cloudflare]\ntoken = " + CloudflareServer.TOKEN);
      assertThat(jar().run("-u", "-c", "spfs.json").expect(0).toString())
          .doesNotContain(CloudflareServer.TOKEN);
      assertThat(cloudflare.batches)
          .map(batch -> batch.findValuesAsText("name"))
          .containsExactly(
              List.of("spf1.example.com", "spf2.example.com"), List.of("spf0.example.com"));
      assertThat(aws.drain()).isEmpty();
    }
  }
}
