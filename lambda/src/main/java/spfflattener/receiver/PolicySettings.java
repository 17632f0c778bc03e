package spfflattener.receiver;

import java.util.List;
import spfflattener.dns.DomainName;
import spfflattener.net.AddressSet;
import spfflattener.spf.Result;

/**
 * The settings of policyd-spf.conf that are supported.
 *
 * @param exempt {@code skip_addresses} and {@code Whitelist}
 * @param warnings the settings that are not
 */
public record PolicySettings(
    Rejection helo,
    Rejection mailFrom,
    boolean rejectPermerror,
    boolean deferTemperror,
    boolean testOnly,
    boolean header,
    AddressSet exempt,
    List<DomainName> heloWhitelist,
    List<DomainName> domainWhitelist,
    List<DomainName> ptrWhitelist,
    List<DomainName> mustPass,
    List<String> warnings) {

  /** Which results of one identity are rejected. */
  public enum Rejection {
    SPF_NOT_PASS,
    SOFTFAIL,
    FAIL,
    /** A HELO fail, but only with the null sender. */
    NULL,
    FALSE,
    NO_CHECK;

    boolean rejects(Result result, boolean nullSender) {
      return switch (this) {
        case SPF_NOT_PASS ->
            result != Result.PASS && result != Result.NONE && result != Result.TEMPERROR;
        case SOFTFAIL -> result == Result.FAIL || result == Result.SOFTFAIL;
        case FAIL -> result == Result.FAIL;
        case NULL -> result == Result.FAIL && nullSender;
        case FALSE, NO_CHECK -> false;
      };
    }
  }
}
