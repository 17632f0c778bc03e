package spfflattener.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.amazonaws.services.lambda.runtime.Context;
import com.amazonaws.services.lambda.runtime.RequestStreamHandler;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import software.amazon.awssdk.http.SdkHttpClient;
import software.amazon.awssdk.http.urlconnection.UrlConnectionHttpClient;
import software.amazon.awssdk.services.route53.Route53Client;
import software.amazon.awssdk.services.s3.S3Client;

/** The floor for a cold start: a quiet run's S3 and Route53 calls, and nothing else. */
public final class BareHandler implements RequestStreamHandler {
  @Override
  public void handleRequest(InputStream input, OutputStream output, Context context)
      throws IOException {
    SdkHttpClient http = UrlConnectionHttpClient.create();
    S3Client s3 = S3Client.builder().httpClient(http).forcePathStyle(true).build();
    for (String key : List.of("spfs.json", "sums.state.json", "sums.json")) {
      s3.getObjectAsBytes(request -> request.bucket("bucket").key(key));
    }
    Route53Client route53 = Route53Client.builder().httpClient(http).build();
    String zone = route53.listHostedZones().hostedZones().get(0).id();
    route53.listResourceRecordSets(
        request -> request.hostedZoneId(zone).startRecordName("spf0.d10000.example.com."));
    output.write("{\"ok\": true}".getBytes(UTF_8));
  }
}
