package spfflattener.notify;

import java.io.IOException;
import java.util.List;
import spfflattener.report.Letter;

/** Hands a letter to a mail service. */
@FunctionalInterface
public interface Mailer {
  /**
   * Returns the recipients who did not get it.
   *
   * @throws IOException if the service can take nothing at all for now
   */
  List<Undelivered> send(Letter letter, List<String> to) throws IOException;
}
