package spfflattener.config;

import java.util.List;
import java.util.Optional;
import spfflattener.net.HostPort;

/**
 * Who gets reports, and how.
 *
 * @param smtp the mail server; empty means SES
 */
public record EmailSettings(
    List<Mailbox> to,
    Mailbox from,
    Optional<HostPort> smtp,
    boolean requireStartTls,
    String subject,
    String updateSubject) {
  public static final String DEFAULT_SUBJECT =
      "[WARNING] SPF Records for {zone} have changed and should be updated.";
  public static final String DEFAULT_UPDATE_SUBJECT =
      "[NOTICE] SPF Records for {zone} have been updated.";

  /** An address, with a display name that may be empty. */
  public record Mailbox(String name, String address) {}
}
