package spfflattener.report.mail;

import jakarta.mail.MessagingException;
import jakarta.mail.Transport;
import java.io.IOException;
import java.util.Map;
import java.util.Properties;
import spfflattener.config.EmailSettings;
import spfflattener.net.HostPort;

/** Sends through an SMTP server, with {@code SMTP_USERNAME} and {@code SMTP_PASSWORD} if set. */
public final class SmtpMailer implements Mailer {
  private static final String TIMEOUT_MILLIS = "20000";

  private final HostPort server;
  private final EmailSettings settings;
  private final String username;
  private final String password;

  public SmtpMailer(HostPort server, EmailSettings settings, Map<String, String> environment) {
    this.server = server;
    this.settings = settings;
    this.username = environment.getOrDefault("SMTP_USERNAME", "");
    this.password = environment.getOrDefault("SMTP_PASSWORD", "");
  }

  @Override
  public void send(Letter letter) throws IOException {
    try {
      if (username.isEmpty()) {
        Transport.send(Mime.message(settings, letter, transport()));
      } else {
        Transport.send(Mime.message(settings, letter, transport()), username, password);
      }
    } catch (MessagingException e) {
      String cause =
          e.getNextException() == null ? "" : " (" + e.getNextException().getMessage() + ")";
      String advice =
          e instanceof jakarta.mail.AuthenticationFailedException
              ? ". Check SMTP_USERNAME and SMTP_PASSWORD"
              : "";
      throw new IOException(
          "cannot send mail through "
              + server
              + ": "
              + (e.getMessage() + cause).replaceAll("\\s+", " ").strip()
              + advice,
          e);
    }
  }

  private Properties transport() {
    boolean loopback = HostPort.isLoopback(server.host());
    boolean verified =
        settings.requireStartTls() || server.port() == 465 || (!username.isEmpty() && !loopback);
    String from = settings.from().address();
    Properties properties = new Properties();
    properties.setProperty("mail.smtp.host", server.host());
    properties.setProperty("mail.smtp.port", Integer.toString(server.port()));
    properties.setProperty("mail.smtp.localhost", from.substring(from.lastIndexOf('@') + 1));
    properties.setProperty("mail.smtp.connectiontimeout", TIMEOUT_MILLIS);
    properties.setProperty("mail.smtp.timeout", TIMEOUT_MILLIS);
    properties.setProperty("mail.smtp.auth", Boolean.toString(!username.isEmpty()));
    properties.setProperty(
        server.port() == 465 ? "mail.smtp.ssl.enable" : "mail.smtp.starttls.enable", "true");
    properties.setProperty(
        "mail.smtp.starttls.required", Boolean.toString(verified && server.port() != 465));
    properties.setProperty("mail.smtp.ssl.checkserveridentity", Boolean.toString(verified));
    if (!verified) {
      // As between mail servers: where plain text would do, an unverified certificate is no worse.
      properties.setProperty("mail.smtp.ssl.trust", "*");
    }
    return properties;
  }
}
