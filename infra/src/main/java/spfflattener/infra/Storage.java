package spfflattener.infra;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import software.amazon.awscdk.Duration;
import software.amazon.awscdk.RemovalPolicy;
import software.amazon.awscdk.services.logs.ILogGroup;
import software.amazon.awscdk.services.s3.BlockPublicAccess;
import software.amazon.awscdk.services.s3.Bucket;
import software.amazon.awscdk.services.s3.BucketEncryption;
import software.amazon.awscdk.services.s3.LifecycleRule;
import software.amazon.awscdk.services.s3.deployment.BucketDeployment;
import software.amazon.awscdk.services.s3.deployment.Source;
import software.constructs.Construct;

/** The bucket, which outlives the stack, and the upload of the config. */
final class Storage extends Construct {
  static final String CONFIG_KEY = "config/spfs.json";
  static final String SUMS_KEY = "state/spf_sums.json";

  private final Bucket bucket;
  private final BucketDeployment upload;

  Storage(Construct scope, String id, Path config, ILogGroup logs) throws IOException {
    super(scope, id);
    bucket =
        Bucket.Builder.create(this, "Bucket")
            .blockPublicAccess(BlockPublicAccess.BLOCK_ALL)
            .encryption(BucketEncryption.S3_MANAGED)
            .enforceSsl(true)
            .versioned(true)
            .removalPolicy(RemovalPolicy.RETAIN)
            .lifecycleRules(
                List.of(
                    LifecycleRule.builder()
                        .noncurrentVersionExpiration(Duration.days(90))
                        .noncurrentVersionsToRetain(10)
                        .abortIncompleteMultipartUploadAfter(Duration.days(1))
                        .build()))
            .build();
    // Copied as bytes into a folder of its own: it may be UTF-16, and its neighbours stay private.
    Path key = Path.of(CONFIG_KEY);
    Path folder = Files.createTempDirectory("spf-flattener-config");
    Path copy = Files.write(folder.resolve(key.getFileName()), Files.readAllBytes(config));
    try {
      upload =
          BucketDeployment.Builder.create(this, "Config")
              .sources(List.of(Source.asset(folder.toString())))
              .destinationBucket(bucket)
              .destinationKeyPrefix(key.getParent() + "/")
              .prune(false)
              .memoryLimit(512)
              .logGroup(logs)
              .build();
    } finally {
      Files.delete(copy);
      Files.delete(folder);
    }
  }

  Bucket bucket() {
    return bucket;
  }

  Construct upload() {
    return upload;
  }

  String configUrl() {
    return bucket.s3UrlForObject(CONFIG_KEY);
  }

  String sumsUrl() {
    return bucket.s3UrlForObject(SUMS_KEY);
  }
}
