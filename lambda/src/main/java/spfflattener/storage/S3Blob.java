package spfflattener.storage;

import java.io.IOException;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.core.ResponseBytes;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.NoSuchKeyException;
import software.amazon.awssdk.services.s3.model.PutObjectRequest;
import spfflattener.aws.AwsCall;
import spfflattener.aws.AwsClients;

/** An S3 object, written only if it is still the version that was read. */
final class S3Blob implements Blob {
  private final AwsClients aws;
  private final String bucket;
  private final String key;
  private @Nullable String etag;

  S3Blob(AwsClients aws, String bucket, String key) {
    this.aws = aws;
    this.bucket = bucket;
    this.key = key;
  }

  @Override
  public Optional<byte[]> read() throws IOException {
    return AwsCall.make(
        "read " + this,
        "s3:GetObject, and s3:ListBucket so that a missing object can be told from a forbidden"
            + " one,",
        () -> {
          try {
            ResponseBytes<GetObjectResponse> object =
                aws.s3().getObjectAsBytes(request -> request.bucket(bucket).key(key));
            etag = object.response().eTag();
            return Optional.of(object.asByteArrayUnsafe());
          } catch (NoSuchKeyException e) {
            etag = null;
            return Optional.empty();
          }
        });
  }

  @Override
  public void write(byte[] bytes) throws IOException {
    PutObjectRequest.Builder request =
        PutObjectRequest.builder().bucket(bucket).key(key).contentType("application/json");
    PutObjectRequest conditional =
        (etag == null ? request.ifNoneMatch("*") : request.ifMatch(etag)).build();
    String before = etag;
    try {
      etag = put(conditional, bytes);
    } catch (IOException e) {
      boolean conflict = AwsCall.code(e).equals("ConditionalRequestConflict");
      if (!conflict && !AwsCall.mayHaveWritten(e)) {
        throw e;
      }
      // The SDK sends a write again when its reply is lost, and then it meets its own first
      // attempt.
      if (read().filter(stored -> Arrays.equals(stored, bytes)).isPresent()) {
        return;
      }
      boolean untouched = Objects.equals(before, etag);
      etag = before;
      if (!conflict || !untouched) {
        throw e;
      }
      etag = put(conditional, bytes);
    }
  }

  private String put(PutObjectRequest request, byte[] bytes) throws IOException {
    return AwsCall.make(
        "write " + this,
        "s3:PutObject",
        () -> aws.s3().putObject(request, RequestBody.fromBytes(bytes)).eTag());
  }

  @Override
  public String toString() {
    return "s3://" + bucket + "/" + key;
  }
}
