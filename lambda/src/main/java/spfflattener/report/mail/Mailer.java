package spfflattener.report.mail;

import java.io.IOException;

/** Sends a report to the configured recipients. */
@FunctionalInterface
public interface Mailer {
  void send(Letter letter) throws IOException;
}
