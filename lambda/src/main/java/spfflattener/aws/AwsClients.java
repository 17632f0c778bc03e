package spfflattener.aws;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.auth.credentials.AwsCredentialsProvider;
import software.amazon.awssdk.auth.credentials.DefaultCredentialsProvider;
import software.amazon.awssdk.auth.credentials.ProfileCredentialsProvider;
import software.amazon.awssdk.awscore.client.builder.AwsClientBuilder;
import software.amazon.awssdk.awscore.client.builder.AwsSyncClientBuilder;
import software.amazon.awssdk.core.exception.SdkClientException;
import software.amazon.awssdk.http.SdkHttpClient;
import software.amazon.awssdk.http.urlconnection.UrlConnectionHttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.regions.providers.DefaultAwsRegionProviderChain;
import software.amazon.awssdk.services.route53.Route53Client;
import software.amazon.awssdk.services.route53.Route53ClientBuilder;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;
import software.amazon.awssdk.services.secretsmanager.SecretsManagerClient;
import software.amazon.awssdk.services.secretsmanager.SecretsManagerClientBuilder;
import software.amazon.awssdk.services.ses.SesClient;
import software.amazon.awssdk.services.sts.StsClient;
import software.amazon.awssdk.services.sts.auth.StsAssumeRoleCredentialsProvider;
import software.amazon.awssdk.utils.SdkAutoCloseable;
import spfflattener.proxy.Proxies;

/** Builds each client when it is first needed; most runs need few of them, and many need none. */
public final class AwsClients implements AutoCloseable {
  /** The provider itself waits out throttling, for longer than one call may take. */
  private static final int ROUTE53_ATTEMPTS = 3;

  private record Shared(SdkHttpClient http, AwsCredentialsProvider credentials, Region region) {}

  private final Optional<String> profile;
  private final Map<String, String> environment;
  private @Nullable Shared shared;
  private @Nullable S3Client s3;
  private final Map<Optional<AssumedRole>, Route53Client> route53 = new HashMap<>();
  private @Nullable SesClient ses;
  private @Nullable StsClient sts;

  public AwsClients(Optional<String> profile, Map<String, String> environment) {
    this.profile = profile;
    this.environment = environment;
  }

  public synchronized S3Client s3() {
    if (s3 == null) {
      S3ClientBuilder builder = S3Client.builder();
      // Emulators and on-premises stores seldom have a host name for each bucket.
      boolean custom =
          environment.containsKey("AWS_ENDPOINT_URL")
              || environment.containsKey("AWS_ENDPOINT_URL_S3");
      boolean ownBucket = environment.containsKey("AWS_LAMBDA_RUNTIME_API");
      s3 = build(builder.forcePathStyle(custom).crossRegionAccessEnabled(!ownBucket), 4);
    }
    return s3;
  }

  /** Without a role, it acts in the credentials' own account. */
  public synchronized Route53Client route53(Optional<AssumedRole> role) {
    return route53.computeIfAbsent(
        role,
        unused -> {
          Route53ClientBuilder builder = configure(Route53Client.builder(), ROUTE53_ATTEMPTS);
          role.ifPresent(it -> builder.credentialsProvider(assume(it)));
          return builder.build();
        });
  }

  /** The role is assumed by the first call, and again before its session ends. */
  private AwsCredentialsProvider assume(AssumedRole role) {
    if (sts == null) {
      sts = build(StsClient.builder(), 4);
    }
    return StsAssumeRoleCredentialsProvider.builder()
        .stsClient(sts)
        .refreshRequest(
            request ->
                request
                    .roleArn(role.arn())
                    .externalId(role.externalId().orElse(null))
                    .roleSessionName("spf-flattener"))
        .build();
  }

  public synchronized SesClient ses() {
    if (ses == null) {
      ses = build(SesClient.builder(), 4);
    }
    return ses;
  }

  /** The text of a Secrets Manager secret, given by name or ARN. */
  public String secret(String id) throws IOException {
    return AwsCall.make(
        "read the secret " + id,
        "secretsmanager:GetSecretValue",
        () -> {
          String[] arn = id.split(":", -1);
          SecretsManagerClientBuilder builder = configure(SecretsManagerClient.builder(), 4);
          // A secret can be read only in its own region.
          try (SecretsManagerClient client =
              (id.startsWith("arn:") && arn.length > 3
                      ? builder.region(Region.of(arn[3]))
                      : builder)
                  .build()) {
            return requireNonNullElse(
                client.getSecretValue(request -> request.secretId(id)).secretString(), "");
          }
        });
  }

  /** Each client has threads of its own, which would pile up in a process that lives long. */
  @Override
  public synchronized void close() {
    Stream.concat(Stream.<@Nullable SdkAutoCloseable>of(s3, ses, sts), route53.values().stream())
        .filter(Objects::nonNull)
        .forEach(SdkAutoCloseable::close);
  }

  private <B extends AwsClientBuilder<B, C> & AwsSyncClientBuilder<B, C>, C> C build(
      B builder, int attempts) {
    return configure(builder, attempts).build();
  }

  private synchronized <B extends AwsClientBuilder<B, C> & AwsSyncClientBuilder<B, C>, C>
      B configure(B builder, int attempts) {
    if (shared == null) {
      // As the JVM's defaults, they also reach the clients that the SDK makes for SSO and profiles.
      Proxies.forAws(environment).install();
      shared =
          new Shared(
              UrlConnectionHttpClient.builder()
                  .proxyConfiguration(proxy -> proxy.useEnvironmentVariablesValues(false))
                  .connectionTimeout(Duration.ofSeconds(5))
                  .socketTimeout(Duration.ofSeconds(15))
                  .build(),
              profile.isPresent()
                  ? ProfileCredentialsProvider.create(profile.get())
                  : DefaultCredentialsProvider.builder().build(),
              region());
    }
    return builder
        .httpClient(shared.http())
        .credentialsProvider(shared.credentials())
        .region(shared.region())
        .overrideConfiguration(
            config -> {
              config.apiCallTimeout(Duration.ofSeconds(45));
              if (!environment.containsKey("AWS_MAX_ATTEMPTS")) {
                config.retryStrategy(retries -> retries.maxAttempts(attempts));
              }
              profile.ifPresent(config::defaultProfileName);
            });
  }

  /** Route53 needs no region, so users of the older tools often have none set. */
  private Region region() {
    String named =
        environment.getOrDefault("AWS_REGION", environment.getOrDefault("AWS_DEFAULT_REGION", ""));
    try {
      return named.isBlank()
          ? DefaultAwsRegionProviderChain.builder()
              .profileName(profile.orElse(null))
              .build()
              .getRegion()
          : Region.of(named);
    } catch (SdkClientException e) {
      return Region.US_EAST_1;
    }
  }
}
