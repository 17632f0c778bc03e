package spfflattener.report.mail;

import jakarta.mail.MessagingException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Properties;
import software.amazon.awssdk.core.SdkBytes;
import spfflattener.aws.AwsCall;
import spfflattener.aws.AwsClients;
import spfflattener.config.EmailSettings;
import spfflattener.time.Pacer;
import spfflattener.time.Timing;

/** Sends through Amazon SES. */
public final class SesMailer implements Mailer {
  private final AwsClients aws;
  private final EmailSettings settings;
  private final Pacer pacer;

  public SesMailer(AwsClients aws, EmailSettings settings, Timing timing) {
    this.aws = aws;
    this.settings = settings;
    // The sandbox's rate, the lowest that any account has.
    this.pacer = new Pacer(timing, 1, 1);
  }

  @Override
  public void send(Letter letter) throws IOException {
    ByteArrayOutputStream raw = new ByteArrayOutputStream();
    try {
      Mime.message(settings, letter, new Properties()).writeTo(raw);
    } catch (MessagingException e) {
      throw new IOException("cannot build the mail: " + e.getMessage(), e);
    }
    pacer.await();
    AwsCall.make(
        "send mail from " + settings.from().address(),
        "ses:SendRawEmail",
        () ->
            aws.ses()
                .sendRawEmail(
                    request ->
                        request
                            .source(settings.from().address())
                            .destinations(
                                settings.to().stream().map(EmailSettings.Mailbox::address).toList())
                            .rawMessage(
                                message ->
                                    message.data(SdkBytes.fromByteArray(raw.toByteArray())))));
  }
}
