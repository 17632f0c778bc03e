package spfflattener.aws;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.core.exception.ApiCallTimeoutException;
import software.amazon.awssdk.core.exception.SdkException;
import spfflattener.proxy.Proxies;

/** Makes an AWS call, and turns its failure into a message that says what to do. */
public final class AwsCall {
  private static final String RENEW = "Renew them (for SSO: aws sso login), then run again";

  private AwsCall() {}

  /**
   * Makes the call.
   *
   * @param purpose completes "cannot ..."
   * @param action the IAM action that the call needs
   */
  public static <T> T make(String purpose, String action, Supplier<T> call) throws IOException {
    try {
      return call.get();
    } catch (SdkException
        | UncheckedIOException
        | IllegalArgumentException
        | IllegalStateException e) {
      // The SDK reports a broken profile or a missing SSO token through the JDK's exceptions.
      throw new IOException("cannot " + purpose + ": " + explain(e, action), e);
    }
  }

  /** The code with which AWS refused a call, or nothing if it failed in another way. */
  public static String code(IOException failure) {
    return failure.getCause() instanceof AwsServiceException refusal
            && refusal.awsErrorDetails() != null
        ? requireNonNullElse(refusal.awsErrorDetails().errorCode(), "")
        : "";
  }

  public static boolean isThrottled(IOException failure) {
    return List.of("Throttling", "PriorRequestNotComplete").contains(code(failure));
  }

  /** False only if the failure shows that no attempt of a write can have taken effect. */
  public static boolean mayHaveWritten(IOException failure) {
    return !(failure.getCause() instanceof AwsServiceException refusal)
        || refusal.statusCode() >= 500
        || !Integer.valueOf(1).equals(refusal.numAttempts());
  }

  private static String explain(RuntimeException e, String action) {
    for (Throwable cause = e; cause != null; cause = cause.getCause()) {
      if (cause instanceof Proxies.Unusable) {
        return String.valueOf(cause.getMessage());
      }
    }
    if (e instanceof ApiCallTimeoutException) {
      return "AWS did not answer in time, or kept throttling the request. The next run tries again";
    }
    String message = requireNonNullElse(e.getMessage(), e.toString());
    if (e instanceof AwsServiceException service && service.awsErrorDetails() != null) {
      String code =
          requireNonNullElse(service.awsErrorDetails().errorCode(), "HTTP " + service.statusCode());
      String detail = requireNonNullElse(service.awsErrorDetails().errorMessage(), "no details");
      if ("sts".equalsIgnoreCase(service.awsErrorDetails().serviceName())
          && code.startsWith("AccessDenied")) {
        return "the role cannot be assumed. It must exist and trust this identity, with the same"
            + " external_id if it asks for one, and this identity needs sts:AssumeRole on it"
            + " ("
            + code
            + ": "
            + detail
            + ")";
      }
      return explain(code, detail, service.statusCode(), action);
    }
    String lower = message.toLowerCase(Locale.ROOT);
    if (lower.startsWith("unable to execute http request")) {
      return message
          + (Proxies.areInstalled() ? ". Check the proxy, and HTTPS_PROXY and NO_PROXY" : "");
    }
    if (lower.contains("unable to load credentials")) {
      return "no AWS credentials were found. Set AWS_PROFILE or \"profile\" in the config, run aws"
          + " configure or aws sso login, or set AWS_ACCESS_KEY_ID and"
          + " AWS_SECRET_ACCESS_KEY";
    }
    if (lower.contains("sso") || lower.contains("token")) {
      return "the AWS session is missing or has expired. Run: aws sso login (" + message + ")";
    }
    if (lower.contains("profile")) {
      return "the AWS profile has no usable credentials. Check its name against: aws configure"
          + " list-profiles";
    }
    return message;
  }

  private static String explain(String code, String detail, int status, String action) {
    String said = " (" + code + ": " + detail + ")";
    return switch (code) {
      case "ExpiredToken",
          "ExpiredTokenException",
          "TokenRefreshRequired",
          "UnauthorizedException" ->
          "the AWS credentials have expired. " + RENEW;
      case "InvalidClientTokenId",
          "InvalidAccessKeyId",
          "InvalidToken",
          "SignatureDoesNotMatch",
          "UnrecognizedClientException" ->
          "AWS does not accept the credentials. " + RENEW + said;
      case "MessageRejected", "MailFromDomainNotVerifiedException" ->
          "SES refused the mail. Verify the From address's domain in this region, with DKIM (aws"
              + " sesv2 create-email-identity --email-identity DOMAIN); in the SES sandbox, verify"
              + " every recipient too (aws ses verify-email-identity --email-address ADDRESS)"
              + said;
      case "PreconditionFailed", "ConditionalRequestConflict", "NoSuchKey" ->
          "another run changed it meanwhile. Nothing was overwritten, and the next run carries on";
      case "InvalidChangeBatch" ->
          "Route53 refused the batch, as it does when the records changed after they were read. The"
              + " next run reads them again"
              + said;
      case "Throttling", "PriorRequestNotComplete" ->
          "AWS kept throttling the request. The next run tries again" + said;
      default ->
          status == 403 || code.startsWith("AccessDenied")
              ? "access denied. Grant "
                  + action
                  + " to this identity"
                  + (detail.contains("configuration-set")
                      ? ", also on the configuration set that SES names here"
                      : "; for the Lambda, redeploy if the config has changed, so that its role"
                          + " follows, and likewise the template of a role that it assumes")
                  + said
              : code + ": " + detail;
    };
  }
}
