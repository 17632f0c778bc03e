package spfflattener.spf;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import spfflattener.text.Printable;

/**
 * A verdict in words. Each text is one bounded line, whatever the sender or its DNS supplied. Not
 * safe for concurrent use.
 */
public final class Wording {
  private static final int LONGEST_NAME = 254;
  private static final int LONGEST_COMMENT = 400;

  private final Query query;
  private final Verdict verdict;
  private final boolean helo;
  private final boolean sanitize;
  private final String ip;
  private final String finding;
  private @Nullable String headerComment;

  /** The flag tells that the identity was the HELO name. */
  public Wording(Query query, Verdict verdict, boolean helo) {
    this(query, verdict, helo, Optional.empty(), true);
  }

  /**
   * Words a verdict that a receiver may have overruled.
   *
   * @param remark why the result is not simply the record's
   * @param sanitize whether to keep to printable ASCII with single spaces as well
   */
  public Wording(
      Query query, Verdict verdict, boolean helo, Optional<String> remark, boolean sanitize) {
    this.query = query;
    this.verdict = verdict;
    this.helo = helo;
    this.sanitize = sanitize;
    this.ip = query.ip().toString();
    this.finding = remark.isEmpty() ? finding() : finding() + "; " + remark.get();
  }

  /** For an SMTP reply, whose lines may have 512 bytes. */
  public String smtpComment() {
    String own = verdict.explanation().orElse("");
    return clean(
        own.isBlank() ? "SPF " + verdict.result().label() + ": " + finding : own, LONGEST_COMMENT);
  }

  public String headerComment() {
    if (headerComment == null) {
      headerComment = clean(query.receiver() + ": " + finding, LONGEST_COMMENT);
    }
    return headerComment;
  }

  /** RFC 7208 section 9.1, short enough for the 998 bytes of a header line. */
  public String header() {
    StringBuilder pairs = new StringBuilder(200);
    pairs.append("client-ip=").append(value(ip, LONGEST_NAME));
    if (!helo) {
      // Only the local part is ever cut, since DMARC filters read the domain.
      pairs.append("; envelope-from=\"").append(quotable(query.localPart(), 150));
      pairs.append('@').append(quotable(query.domain(), LONGEST_NAME)).append('"');
    }
    if (!query.helo().isEmpty()) {
      pairs.append("; helo=").append(value(query.helo(), LONGEST_NAME));
    }
    pairs.append("; receiver=").append(value(query.receiver(), 100));
    pairs.append(helo ? "; identity=helo" : "; identity=mailfrom");
    return header("Received-SPF: ", pairs.toString());
  }

  /** RFC 8601. */
  public String authenticationResults(String authservId) {
    return header(
        "Authentication-Results: " + value(authservId, 100) + "; spf=",
        (helo ? "smtp.helo=" : "smtp.mailfrom=") + value(query.domain(), LONGEST_NAME));
  }

  /** The comment gets the room that the rest of the header leaves. */
  private String header(String start, String rest) {
    String comment =
        escape(headerComment(), '(', ')', Math.min(LONGEST_COMMENT, 950 - rest.length()));
    return String.join("", start, verdict.result().label(), " (", comment, ") ", rest);
  }

  private String finding() {
    String identity = helo ? query.domain() : query.sender();
    String problem = verdict.problem().orElse("");
    return switch (verdict.result()) {
      case PASS ->
          verdict.path().isEmpty()
              ? ip + " is permitted"
              : "domain of " + identity + " designates " + ip + " as permitted sender";
      case FAIL -> "domain of " + identity + " does not designate " + ip + " as permitted sender";
      case SOFTFAIL ->
          "transitioning domain of "
              + identity
              + " does not designate "
              + ip
              + " as permitted sender";
      case NEUTRAL -> ip + " is neither permitted nor denied by domain of " + identity;
      case NONE -> problem;
      case PERMERROR -> "permanent error in the SPF record of " + query.domain() + ": " + problem;
      case TEMPERROR -> "temporary error: " + problem;
    };
  }

  private String value(String text, int limit) {
    String cut = text.length() > limit ? text.substring(0, limit) : text;
    return isAtom(cut) ? cut : '"' + quotable(text, limit) + '"';
  }

  private static boolean isAtom(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      boolean letter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
      if (!letter && (c < '0' || c > '9') && c != '-' && c != '.' && c != '_') {
        return false;
      }
    }
    return !text.isEmpty();
  }

  private String quotable(String text, int limit) {
    return escape(clean(text, limit), '"', '"', limit);
  }

  /** Puts a backslash before each backslash and each of the two delimiters. */
  private static String escape(String text, char open, char close, int limit) {
    int plain = 0;
    for (int end = Math.min(text.length(), limit); plain < end; plain++) {
      char c = text.charAt(plain);
      if (c == open || c == close || c == '\\') {
        break;
      }
    }
    if (plain == text.length()) {
      return text;
    }
    StringBuilder out = new StringBuilder().append(text, 0, plain);
    for (int i = plain; i < text.length() && out.length() < limit; i++) {
      char c = text.charAt(i);
      out.append(c == open || c == close || c == '\\' ? "\\" : "").append(c);
    }
    return out.toString();
  }

  private String clean(String text, int limit) {
    if (text.length() <= limit && isClean(text)) {
      return text;
    }
    if (!sanitize) {
      String line = Printable.line(text);
      return line.substring(0, Math.min(limit, line.length()));
    }
    return Printable.ascii(text.replace('\t', ' '), limit).replaceAll(" +", " ");
  }

  /** Whether it is printable ASCII with single spaces, as nearly every text is. */
  private static boolean isClean(String text) {
    char previous = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c < ' ' || c > '~' || (c == ' ' && previous == ' ')) {
        return false;
      }
      previous = c;
    }
    return true;
  }
}
