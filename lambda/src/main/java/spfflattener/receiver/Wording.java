package spfflattener.receiver;

import spfflattener.net.Address;
import spfflattener.text.Printable;

/**
 * A judgement in words. Each text is one bounded line, whatever the sender or its DNS supplied.
 *
 * @param sanitize whether to keep to printable ASCII with single spaces as well
 */
public record Wording(Judgement judgement, boolean sanitize) {
  /** For an SMTP reply, whose lines may have 512 bytes. */
  public String smtpComment() {
    return clean(
        judgement
            .verdict()
            .explanation()
            .filter(text -> !text.isBlank())
            .orElse("SPF " + judgement.result().label() + ": " + finding()),
        400);
  }

  public String headerComment() {
    return clean(judgement.query().receiver() + ": " + finding(), 400);
  }

  /** RFC 7208 section 9.1, short enough for the 998 bytes of a header line. */
  public String header() {
    Envelope envelope = judgement.envelope();
    StringBuilder header = new StringBuilder("Received-SPF: ").append(judgement.result().label());
    header
        .append(" (")
        .append(escape(headerComment(), "()\\", 400))
        .append(") client-ip=")
        .append(value(envelope.ip().toString()))
        .append(';');
    if (!envelope.isHelo()) {
      header.append(" envelope-from=").append(value(judgement.query().sender())).append(';');
    }
    if (!envelope.helo().isEmpty()) {
      header.append(" helo=").append(value(envelope.helo())).append(';');
    }
    return header
        .append(" receiver=")
        .append(value(judgement.query().receiver()))
        .append("; identity=")
        .append(envelope.isHelo() ? "helo" : "mailfrom")
        .toString();
  }

  private String finding() {
    String domain =
        "domain of "
            + (judgement.envelope().isHelo()
                ? judgement.query().domain()
                : judgement.query().sender());
    Address ip = judgement.query().ip();
    String problem = judgement.verdict().problem().orElse("");
    String finding =
        switch (judgement.result()) {
          case PASS ->
              judgement.verdict().path().isEmpty()
                  ? ip + " is permitted"
                  : domain + " designates " + ip + " as permitted sender";
          case FAIL -> domain + " does not designate " + ip + " as permitted sender";
          case SOFTFAIL ->
              "transitioning " + domain + " does not designate " + ip + " as permitted sender";
          case NEUTRAL -> ip + " is neither permitted nor denied by " + domain;
          case NONE -> problem;
          case PERMERROR ->
              "permanent error in the SPF record of " + judgement.query().domain() + ": " + problem;
          case TEMPERROR -> "temporary error: " + problem;
        };
    return finding + judgement.remark().map(remark -> "; " + remark).orElse("");
  }

  private String value(String text) {
    String clean = clean(text, 150);
    boolean atom =
        !clean.isEmpty()
            && clean
                .chars()
                .allMatch(
                    c ->
                        c < 0x7f
                            && (Character.isLetterOrDigit(c) || c == '-' || c == '.' || c == '_'));
    return atom ? clean : '"' + escape(clean, "\"\\", 150) + '"';
  }

  private static String escape(String text, String special, int limit) {
    StringBuilder out = new StringBuilder();
    for (int i = 0; i < text.length() && out.length() < limit; i++) {
      out.append(special.indexOf(text.charAt(i)) >= 0 ? "\\" : "").append(text.charAt(i));
    }
    return out.toString();
  }

  private String clean(String text, int limit) {
    if (!sanitize) {
      String line = Printable.line(text);
      return line.substring(0, Math.min(limit, line.length()));
    }
    String ascii = Printable.ascii(text.replace('\t', ' '), limit);
    return ascii.contains("  ") ? ascii.replaceAll(" +", " ") : ascii;
  }
}
