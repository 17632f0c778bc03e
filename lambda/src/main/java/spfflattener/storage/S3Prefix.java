package spfflattener.storage;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import software.amazon.awssdk.services.s3.model.S3Object;
import spfflattener.aws.AwsCall;
import spfflattener.aws.AwsClients;

/** The objects under {@code s3://bucket/prefix}, for reading. */
public record S3Prefix(AwsClients aws, String bucket, String prefix) {
  public static S3Prefix of(String location, AwsClients aws) {
    String[] parts = location.substring("s3://".length()).split("/", 2);
    return new S3Prefix(aws, parts[0], parts.length == 1 ? "" : parts[1]);
  }

  public List<String> keys() throws IOException {
    return AwsCall.make(
        "list " + location(prefix),
        "s3:ListBucket",
        () ->
            aws
                .s3()
                .listObjectsV2Paginator(it -> it.bucket(bucket).prefix(prefix))
                .contents()
                .stream()
                .map(S3Object::key)
                .filter(key -> !key.endsWith("/"))
                .toList());
  }

  public InputStream open(String key) throws IOException {
    return AwsCall.make(
        "read " + location(key),
        "s3:GetObject",
        () -> aws.s3().getObject(it -> it.bucket(bucket).key(key)));
  }

  public String location(String key) {
    return "s3://" + bucket + "/" + key;
  }
}
