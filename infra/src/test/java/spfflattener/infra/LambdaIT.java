package spfflattener.infra;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import spfflattener.spf.Result;
import spfflattener.testing.AwsProxy;
import spfflattener.testing.Checkout;
import spfflattener.testing.CloudflareServer;
import spfflattener.testing.DnsServer;
import spfflattener.testing.LambdaRuntime;
import spfflattener.testing.Moto;
import spfflattener.testing.Named;
import spfflattener.testing.Program;
import spfflattener.testing.Spf;
import spfflattener.testing.WebhookServer;
import spfflattener.testing.Zone;

/** The shaded jar under AWS's runtime client, set up as the synthesised template says. */
class LambdaIT {
  private static final String SCHEDULED =
      "{\"version\": \"0\", \"id\": \"1\", \"detail-type\": \"Scheduled Event\", \"source\":"
          + " \"aws.events\", \"time\": \"2026-01-01T00:00:00Z\", \"resources\": [], \"detail\":"
          + " {}}";

  private static Moto moto;
  @TempDir Path folder;
  private final Deque<AutoCloseable> started = new ArrayDeque<>();
  private AwsProxy aws;
  private JsonNode template;
  private String zone;

  @BeforeAll
  static void startMoto() throws Exception {
    moto = new Moto();
  }

  @AfterAll
  static void stopMoto() {
    moto.close();
  }

  @AfterEach
  void stop() throws Exception {
    for (AutoCloseable service : started) {
      service.close();
    }
  }

  private <T extends AutoCloseable> T start(T service) {
    started.push(service);
    return service;
  }

  private LambdaRuntime deploy(
      Zone vendors, List<String> senders, String settings, Map<String, String> context)
      throws Exception {
    moto.reset();
    zone = moto.zone("example.com");
    moto.ses.verifyEmailIdentity(it -> it.emailAddress("spf@example.com"));
    aws = start(new AwsProxy(moto.url));
    // The Lambda must ignore both the profile and the SMTP server.
    String config =
        "{'sending domains': {'example.com': {%s}}, 'resolvers': ['%s'], 'profile': 'none', 'email': {'to': 'dns@example.com', 'from': 'spf@example.com', 'server': '127.0.0.1:1'}, %s}"
            .formatted(
                senders.stream().map(name -> "'" + name + "': 'txt'").collect(joining(",")),
                start(new DnsServer(vendors)).address(),
                settings);
    Map<String, String> all = new HashMap<>(context);
    all.put("config", Files.writeString(folder.resolve("spfs.json"), config).toString());
    template = Stacks.template(all);
    moto.putObject("bucket", Storage.CONFIG_KEY, config);
    JsonNode function = Stacks.deployed(Stacks.resource(template, "Function"));
    Program environment = new Program(folder).env("AWS_ENDPOINT_URL", aws.url());
    function
        .at("/Environment/Variables")
        .properties()
        .forEach(it -> environment.env(it.getKey(), it.getValue().asText()));
    return start(
        new LambdaRuntime(environment, Checkout.JAR.toString(), function.get("Handler").asText()));
  }

  private static String status(LambdaRuntime lambda, String event) throws Exception {
    LambdaRuntime.Answer answer = lambda.invoke(event);
    assertThat(answer.failed()).as("%s", answer.body()).isFalse();
    return answer.body().at("/domains/0/status").asText();
  }

  /** Returns the actions called, having checked each call against the role. */
  private Set<String> grantedCalls() {
    List<AwsProxy.Call> calls = aws.drain();
    for (AwsProxy.Call call : calls) {
      boolean isS3 = call.action().startsWith("s3:");
      assertThat(Stacks.granting(template, call.action()))
          .as(call.action() + " " + call.path())
          .anyMatch(
              it ->
                  !isS3
                      || Stacks.like(
                          it.get("Resource"), "arn:aws:s3:::" + call.path().substring(1)));
      if (call.action().endsWith("ChangeResourceRecordSets")) {
        assertThat(Pattern.compile("<Name>(.*?)\\.</Name>").matcher(call.body()).results())
            .isNotEmpty()
            .allMatch(name -> Stacks.mayWrite(template, name.group(1)));
        assertThat(Pattern.compile("<Type>(.*?)<").matcher(call.body()).results())
            .allMatch(
                type ->
                    Stacks.like(
                        Stacks.policy(template)
                            .findValue("route53:ChangeResourceRecordSetsRecordTypes"),
                        type.group(1)));
      }
    }
    return calls.stream().map(AwsProxy.Call::action).collect(Collectors.toSet());
  }

  @Test
  void twelveRealVendorsGoFromS3ToRoute53ToSes() throws Exception {
    Zone vendors = Zone.of(Checkout.json(Checkout.shared("vendors/dns.json")));
    List<String> senders =
        List.of(
            "_spf.google.com",
            "spf.protection.outlook.com",
            "amazonses.com",
            "sendgrid.net",
            "mailgun.org",
            "servers.mcsv.net",
            "spf.mandrillapp.com",
            "_spf.salesforce.com",
            "mail.zendesk.com",
            "spf.mtasv.net",
            "mktomail.com",
            "spf.mailjet.com");
    assertThat(status(deploy(vendors, senders, "", Map.of()), SCHEDULED)).isEqualTo("updated");
    moto.serve(zone, vendors)
        .spf("example.com", "include:spf0.example.com -all")
        .set("192.0.2.1._spf.mta.salesforce.com", "A", "127.0.0.2");
    assertThat(Stream.of("209.85.128.1", "2a01:111:f400::1", "45.14.151.255", "192.0.2.1"))
        .allMatch(ip -> Spf.receive(vendors, "example.com", ip) == Result.PASS);
    assertThat(Spf.receive(vendors, "example.com", "45.14.152.0")).isEqualTo(Result.FAIL);
    assertThat(moto.ses.getSendQuota().sentLast24Hours()).isPositive();
    assertThat(Checkout.json(moto.object("bucket", Storage.SUMS_KEY)).at("/example.com/records"))
        .hasSameSizeAs(moto.quotedTexts(zone).keySet());
  }

  @Test
  void everyKindOfEventWorksWithinTheRole() throws Exception {
    Zone vendors = new Zone().spf("v.example", Spf.scattered(0, 40));
    LambdaRuntime lambda = deploy(vendors, List.of("v.example"), "", Map.of());
    for (String bad :
        List.of(
            "{\"dryrun\": true}",
            "{\"dryRun\": \"true\"}",
            "{\"dryRun\": null}",
            "{\"domains\": []}",
            "{\"domains\": [\"example.org\"]}",
            "{\"rollback\": {\"domain\": \"example.com\", \"too\": 1}}",
            "[]")) {
      assertThat(lambda.invoke(bad).failed()).as(bad).isTrue();
    }
    assertThat(
            status(
                lambda,
                "{\"update\": true, \"force\": true, \"dryRun\": true, \"email\": false,"
                    + " \"domains\": [\"example.com\"]}"))
        .isEqualTo("changed");
    assertThat(moto.quotedTexts(zone)).isEmpty();
    assertThat(status(lambda, "{}")).isEqualTo("updated");
    assertThat(
            status(
                lambda, SCHEDULED.replace("aws.events", "aws.scheduler").replace("{}", "\"{}\"")))
        .isEqualTo("unchanged");

    // Unlike moto, Route53 answers PENDING first.
    String pending =
        "<Response><ChangeInfo><Id>/change/C1</Id><Status>PENDING</Status></ChangeInfo></Response>";
    aws.intercept(
        call ->
            call.action().endsWith("ChangeResourceRecordSets")
                ? new AwsProxy.Reply(200, pending)
                : null);
    assertThat(status(lambda, "{\"force\": true}")).isEqualTo("rewritten");
    aws.intercept(call -> null);

    vendors.spf("v.example", Spf.scattered(0, 5));
    assertThat(status(lambda, "{}")).isEqualTo("held");
    assertThat(status(lambda, "{\"approve\": true}")).isEqualTo("updated");
    assertThat(lambda.invoke("{\"rollback\": {\"domain\": \"example.com\"}}").body().get("history"))
        .hasSize(2);
    assertThat(
            lambda
                .invoke("{\"rollback\": {\"domain\": \"example.com\", \"to\": 1}}")
                .body()
                .at("/domains/0/pinned")
                .asInt())
        .isEqualTo(1);
    assertThat(status(lambda, "{\"rollback\": {\"domain\": \"example.com\", \"resume\": true}}"))
        .isEqualTo("updated");

    vendors.fail("v.example", Zone.Fault.SERVFAIL);
    assertThat(status(lambda, "{}")).isEqualTo("failed");
    List<JsonNode> log =
        lambda.log().stream().filter(line -> line.startsWith("{")).map(Checkout::json).toList();
    JsonNode metrics = log.get(log.size() - 1);
    JsonNode alarm = Stacks.resource(template, "MonitoringFailures");
    assertThat(metrics.get(alarm.get("MetricName").asText()).asInt())
        .isGreaterThanOrEqualTo(alarm.get("Threshold").asInt());
    assertThat(metrics.at("/_aws/CloudWatchMetrics/0/Namespace")).isEqualTo(alarm.get("Namespace"));
    assertThat(metrics.get(alarm.at("/Dimensions/0/Name").asText()).asText())
        .isEqualTo("flattener");

    assertThat(grantedCalls())
        .containsExactlyInAnyOrder(
            "s3:GetObject",
            "s3:PutObject",
            "ses:SendRawEmail",
            "route53:ListHostedZones",
            "route53:ListResourceRecordSets",
            "route53:ChangeResourceRecordSets",
            "route53:GetChange");
  }

  @Test
  void holdsAreApprovedByIdAndWebhooksComeFromSecrets() throws Exception {
    WebhookServer hook = start(new WebhookServer());
    Zone vendors = new Zone().spf("v.example", "ip4:192.0.2.1");
    LambdaRuntime lambda =
        deploy(
            vendors,
            List.of("v.example"),
            "'webhooks': [{'url': 'secret:hook', 'format': 'json'}]",
            Map.of());
    moto.secrets.createSecret(it -> it.name("hook").secretString(hook.url()));
    assertThat(lambda.invoke("{\"testNotify\": true}").body().toString())
        .contains("dns@example.com");
    assertThat(hook.posts).hasSize(1);
    assertThat(moto.quotedTexts(zone)).isEmpty();
    assertThat(status(lambda, SCHEDULED.replace("\"1\"", "\"event-7\""))).isEqualTo("updated");
    vendors.spf("v.example", "ip4:192.0.2.1 ip4:11.0.0.0/8");
    String id = lambda.invoke("{}").body().at("/domains/0/holds/0/id").asText();
    assertThat(hook.posts.get(hook.posts.size() - 1).body()).contains(id);
    assertThat(status(lambda, "{\"holds\": [\"" + id + "\"]}")).isEqualTo("updated");
    assertThat(grantedCalls()).contains("secretsmanager:GetSecretValue");
    assertThat(lambda.log())
        .anyMatch(line -> line.contains("event-7"))
        .noneMatch(line -> line.contains(WebhookServer.TOKEN));
  }

  @Test
  void theHeartbeatComesFromASecretAndFollowsOnlyGoodRuns() throws Exception {
    WebhookServer monitor = start(new WebhookServer());
    Zone vendors = new Zone().spf("v.example", "ip4:192.0.2.1");
    LambdaRuntime lambda =
        deploy(vendors, List.of("v.example"), "'heartbeat': 'secret:monitor'", Map.of());
    moto.secrets.createSecret(it -> it.name("monitor").secretString(monitor.url()));
    assertThat(Stacks.policy(template).toString()).contains("secret:monitor-??????");
    assertThat(status(lambda, SCHEDULED)).isEqualTo("updated");
    assertThat(status(lambda, "{\"dryRun\": true}")).isEqualTo("unchanged");
    vendors.spf("v.example", "ip4:192.0.2.1 ip4:11.0.0.0/8");
    assertThat(status(lambda, SCHEDULED)).isEqualTo("held");
    assertThat(monitor.posts).extracting(WebhookServer.Post::method).containsExactly("GET");
    assertThat(lambda.log()).noneMatch(line -> line.contains(WebhookServer.TOKEN));
  }

  @Test
  void theTsigKeyComesFromSecretsManager() throws Exception {
    Named named = start(new Named(folder));
    LambdaRuntime lambda =
        deploy(
            new Zone().spf("v.example", "ip4:192.0.2.1"),
            List.of("v.example"),
            "'provider': 'rfc2136:" + named.address() + "'",
            Map.of("tsigSecret", "tsig"));
    moto.secrets.createSecret(it -> it.name("tsig").secretString(Named.KEY));
    assertThat(status(lambda, "{}")).isEqualTo("updated");
    assertThat(named.texts("spf0.example.com")).hasSize(1);
    assertThat(grantedCalls()).contains("secretsmanager:GetSecretValue");
  }

  @Test
  void anAdvisoryStackLeavesDnsAlone() throws Exception {
    assertThat(
            status(
                deploy(
                    new Zone().spf("v.example", "ip4:192.0.2.1"),
                    List.of("v.example"),
                    "",
                    Map.of("advisory", "true")),
                "{}"))
        .isEqualTo("recorded");
    assertThat(grantedCalls()).containsExactlyInAnyOrder("s3:GetObject", "s3:PutObject");
  }

  @Test
  void cloudflaresTokenComesFromSecretsManager() throws Exception {
    CloudflareServer cloudflare = start(new CloudflareServer());
    LambdaRuntime lambda =
        deploy(
            new Zone().spf("v.example", "ip4:192.0.2.1"),
            List.of("v.example"),
            "'provider': 'cloudflare', 'cf_endpoint': '" + cloudflare.url() + "'",
            Map.of("cloudflareSecret", "cf"));
    moto.secrets.createSecret(
        it -> it.name("cf").secretString("{\"token\": \"" + CloudflareServer.TOKEN + "\"}"));
    assertThat(status(lambda, "{}")).isEqualTo("updated");
    assertThat(cloudflare.entries("spf0.example.com")).hasSize(1);
    assertThat(grantedCalls()).contains("secretsmanager:GetSecretValue");
    assertThat(lambda.log()).isNotEmpty().noneMatch(line -> line.contains(CloudflareServer.TOKEN));
  }
}
