package spfflattener.api;

import java.util.List;
import org.jspecify.annotations.Nullable;
import spfflattener.spf.SpfParser;
import spfflattener.spf.SyntaxException;

/** A valid SPF record: its terms, in their order. Records with equal terms are equal. */
public final class SpfRecord {
  private final List<Term> terms;
  private final spfflattener.spf.SpfRecord parsed;

  private SpfRecord(List<spfflattener.spf.Term> terms) {
    this.terms = terms.stream().map(Terms::exported).toList();
    this.parsed = SpfParser.recordOf(terms);
  }

  /**
   * Parses a record as strictly as a receiver must (RFC 7208 section 12).
   *
   * @param text the record from {@code v=spf1} on, without quotes
   * @return the record
   * @throws SpfSyntaxException at the first term that is not allowed
   */
  public static SpfRecord parse(String text) throws SpfSyntaxException {
    try {
      return new SpfRecord(SpfParser.parseTerms(text));
    } catch (SyntaxException e) {
      throw new SpfSyntaxException(text, e.offset(), e.reason());
    }
  }

  /**
   * Makes a record of terms.
   *
   * @param terms the terms, in their order
   * @return the record
   * @throws IllegalArgumentException if {@code redirect=} or {@code exp=} appears twice
   */
  public static SpfRecord of(List<? extends Term> terms) {
    try {
      return parse(print(List.copyOf(terms)));
    } catch (SpfSyntaxException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  /** {@return the terms, in their order} */
  public List<Term> terms() {
    return terms;
  }

  spfflattener.spf.SpfRecord parsed() {
    return parsed;
  }

  private static String print(List<Term> terms) {
    StringBuilder text = new StringBuilder(spfflattener.spf.SpfRecord.VERSION);
    terms.forEach(term -> text.append(' ').append(term));
    return text.toString();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SpfRecord record && terms.equals(record.terms);
  }

  @Override
  public int hashCode() {
    return terms.hashCode();
  }

  /**
   * {@return the record's text, which parses to an equal record} It has single spaces and lower
   * case, and leaves out what is implied, such as {@code +} and {@code /32}.
   */
  @Override
  public String toString() {
    return print(terms);
  }
}
