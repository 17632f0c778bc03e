package spfflattener.receiver;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import spfflattener.dns.DomainName;
import spfflattener.net.Address;
import spfflattener.net.AddressSet;
import spfflattener.spf.Result;

/**
 * The settings of policyd-spf.conf that are supported.
 *
 * @param prospective the address to check in place of the client's
 * @param authservId for Authentication-Results; empty for this system's name
 * @param perUser other settings for some recipients
 * @param warnings what was ignored
 */
public record PolicySettings(
    Identity helo,
    Identity mailFrom,
    Strictness strictness,
    Exemptions exemptions,
    HeaderType header,
    Optional<String> authservId,
    Optional<Address> prospective,
    boolean enhancedCodes,
    int voidLimit,
    Map<String, PolicySettings> perUser,
    List<String> warnings) {

  /** Which results of one identity are rejected. */
  enum Rejection {
    SPF_NOT_PASS,
    SOFTFAIL,
    FAIL,
    /** A HELO fail, but only with the null sender. */
    NULL,
    /** What a value that policyd-spf does not know comes to: only the settings on errors apply. */
    ERRORS_ONLY,
    FALSE,
    NO_CHECK;

    boolean rejects(Result result) {
      return switch (this) {
        case SPF_NOT_PASS ->
            result == Result.FAIL || result == Result.SOFTFAIL || result == Result.NEUTRAL;
        case SOFTFAIL -> result == Result.FAIL || result == Result.SOFTFAIL;
        case FAIL, NULL -> result == Result.FAIL;
        case ERRORS_ONLY, FALSE, NO_CHECK -> false;
      };
    }
  }

  /** How HELO or MAIL FROM is treated, and the Postfix restriction that a pass leads to. */
  record Identity(Rejection rejection, Optional<String> passRestriction) {}

  /**
   * What holds for both identities.
   *
   * @param noMail whether to reject only for domains that say they send no mail at all
   */
  record Strictness(
      boolean rejectPermerror,
      boolean deferTemperror,
      boolean noMail,
      boolean testOnly,
      List<DomainName> mustPass) {}

  /** Who is not checked. */
  record Exemptions(
      AddressSet addresses,
      List<DomainName> helos,
      List<DomainName> domains,
      List<DomainName> reverseNames) {}

  enum HeaderType {
    RECEIVED_SPF,
    AUTHENTICATION_RESULTS,
    NONE
  }

  PolicySettings forRecipient(String recipient) {
    return perUser.getOrDefault(recipient.toLowerCase(Locale.ROOT), this);
  }
}
