package spfflattener.run;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import spfflattener.config.EmailSettings;
import spfflattener.report.DomainReport;
import spfflattener.report.Letters;
import spfflattener.report.mail.Letter;
import spfflattener.report.mail.Mailer;
import spfflattener.storage.Ledger;
import spfflattener.text.Printable;

/** Reports are stored before they are sent, and dropped only once a server has taken them. */
final class Outbox {
  /** While mail is broken, older reports give way to newer ones past this many. */
  private static final int LIMIT = 100;

  record Delivery(int sent, Optional<String> failure) {}

  private Outbox() {}

  static void add(Ledger ledger, EmailSettings email, List<DomainReport> reports) {
    if (!reports.isEmpty()) {
      List<Letter> letters = new ArrayList<>(ledger.outbox());
      letters.addAll(new Letters(email.subject(), email.updateSubject()).compose(reports));
      ledger.setOutbox(letters.subList(Math.max(0, letters.size() - LIMIT), letters.size()));
    }
  }

  static Delivery deliver(Ledger ledger, Services services) {
    List<Letter> letters = ledger.outbox();
    int sent = 0;
    Optional<String> failure = Optional.empty();
    try {
      Mailer mailer = letters.isEmpty() ? null : services.mailer().open();
      // A run that is out of time still sends one letter, or a large fleet's would never leave.
      while (mailer != null
          && sent < letters.size()
          && (sent == 0 || !services.timing().expired())) {
        services.progress().accept("sending mail");
        mailer.send(letters.get(sent));
        sent++;
      }
    } catch (IOException e) {
      failure =
          Optional.of(
              Printable.cause(e)
                  + ". The next run sends what is left ("
                  + Printable.count(letters.size() - sent, "report")
                  + ")");
    }
    ledger.setOutbox(letters.subList(sent, letters.size()));
    return new Delivery(sent, failure);
  }
}
