package spfflattener.provider.route53;

import java.io.IOException;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.route53.model.Change;
import software.amazon.awssdk.services.route53.model.ChangeInfo;
import software.amazon.awssdk.services.route53.model.ListHostedZonesResponse;
import software.amazon.awssdk.services.route53.model.ListResourceRecordSetsRequest;
import software.amazon.awssdk.services.route53.model.ListResourceRecordSetsResponse;
import spfflattener.aws.AwsCall;
import spfflattener.aws.AwsClients;
import spfflattener.time.Pacer;
import spfflattener.time.Timing;

/** The four calls that the provider makes, paced. */
final class Route53Api {
  /** The account's limit is 10 a second with a burst of 50; some is left for its other users. */
  private static final int PER_SECOND = 8;

  private static final int BURST = 40;

  private final AwsClients aws;
  private final Pacer pacer;

  Route53Api(AwsClients aws, Timing timing) {
    this.aws = aws;
    this.pacer = new Pacer(timing, PER_SECOND, BURST);
  }

  ListHostedZonesResponse zones(@Nullable String marker) throws IOException {
    return call(
        "list the hosted zones",
        "ListHostedZones",
        () -> aws.route53().listHostedZones(request -> request.marker(marker)));
  }

  ListResourceRecordSetsResponse records(ListResourceRecordSetsRequest request) throws IOException {
    return call(
        "read the hosted zone " + request.hostedZoneId(),
        "ListResourceRecordSets",
        () -> aws.route53().listResourceRecordSets(request));
  }

  ChangeInfo change(String zoneId, List<Change> changes) throws IOException {
    return call(
        "change the hosted zone " + zoneId,
        "ChangeResourceRecordSets",
        () ->
            aws.route53()
                .changeResourceRecordSets(
                    request ->
                        request
                            .hostedZoneId(zoneId)
                            .changeBatch(batch -> batch.comment("spf-flattener").changes(changes)))
                .changeInfo());
  }

  ChangeInfo status(String changeId) throws IOException {
    return call(
        "ask whether the change is in sync",
        "GetChange",
        () -> aws.route53().getChange(request -> request.id(changeId)).changeInfo());
  }

  private <T> T call(String purpose, String action, Supplier<T> call) throws IOException {
    pacer.await();
    return AwsCall.make(purpose, "route53:" + action, call);
  }
}
