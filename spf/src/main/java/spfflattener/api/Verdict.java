package spfflattener.api;

import java.util.List;
import java.util.Optional;
import spfflattener.spf.Directive;
import spfflattener.spf.Query;
import spfflattener.spf.Wording;
import spfflattener.text.Printable;

/**
 * The outcome of a check.
 *
 * <p>Senders and their DNS supply much of the text here. Whatever they send, each string is one
 * bounded line of printable ASCII, fit for a header, a log or an SMTP reply.
 */
public final class Verdict {
  /** It leaves room for the codes in an SMTP reply of 512 bytes. */
  static final int LONGEST_TEXT = 400;

  private static final String HEADER_NAME = "Received-SPF: ";

  /**
   * One step on the way to a result.
   *
   * @param domain the domain whose record holds the term
   * @param term the mechanism that matched, or the redirect that was followed
   */
  public record Step(String domain, Term term) {}

  private final Query query;
  private final spfflattener.spf.Verdict outcome;
  private final boolean helo;

  Verdict(Query query, spfflattener.spf.Verdict outcome, boolean helo) {
    this.query = query;
    this.outcome = outcome;
    this.helo = helo;
  }

  /** {@return the result} */
  public Result result() {
    return switch (outcome.result()) {
      case PASS -> Result.PASS;
      case FAIL -> Result.FAIL;
      case SOFTFAIL -> Result.SOFTFAIL;
      case NEUTRAL -> Result.NEUTRAL;
      case NONE -> Result.NONE;
      case TEMPERROR -> Result.TEMPERROR;
      case PERMERROR -> Result.PERMERROR;
    };
  }

  /**
   * {@return the domain that was checked, as DMARC needs it} That is the sender's, or the HELO name
   * for the null sender, in lower case and in its {@code xn--} form. Empty if it is not valid.
   */
  public Optional<String> domain() {
    return query.name().map(name -> safe(name.toString()));
  }

  /** {@return the domain's own words for a fail, if it publishes any with {@code exp=}} */
  public Optional<String> explanation() {
    return outcome.explanation().map(Verdict::safe);
  }

  /** {@return the cause of {@code none}, {@code temperror} or {@code permerror}} */
  public Optional<String> problem() {
    return outcome.problem().map(Verdict::safe);
  }

  /**
   * {@return the mechanism that the client matched, inside any includes} Empty if none matched.
   * Behind {@code -include:} it is a passing one, although the result is a fail.
   */
  public Optional<Term.Mechanism> decidingTerm() {
    List<spfflattener.spf.Verdict.Hop> hops = outcome.path();
    return !hops.isEmpty() && hops.get(hops.size() - 1).term() instanceof Directive last
        ? Optional.of(Terms.exported(last))
        : Optional.empty();
  }

  /** {@return the includes and redirects that led to the deciding term, and then that term} */
  public List<Step> path() {
    return outcome.path().stream()
        .map(hop -> new Step(safe(hop.domain().toString()), Terms.exported(hop.term())))
        .toList();
  }

  /** {@return the whole {@code Received-SPF} header (RFC 7208 section 9.1), without a line end} */
  public String receivedSpfHeader() {
    return new Wording(query, outcome, helo).header();
  }

  /** {@return the header without its name, for APIs that take a name and a value} */
  public String receivedSpfValue() {
    return receivedSpfHeader().substring(HEADER_NAME.length());
  }

  /** {@return words for an SMTP reply: the explanation, or else a sentence on the result} */
  public String smtpText() {
    return new Wording(query, outcome, helo).smtpComment();
  }

  /** {@return the result with its deciding term or problem, for logs} */
  @Override
  public String toString() {
    return result().label()
        + decidingTerm()
            .map(term -> safe(term.toString()))
            .or(this::problem)
            .map(cause -> " (" + cause + ")")
            .orElse("");
  }

  private static String safe(String text) {
    return Printable.ascii(text, LONGEST_TEXT);
  }
}
