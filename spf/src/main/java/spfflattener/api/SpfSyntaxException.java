package spfflattener.api;

import spfflattener.spf.RecordText;
import spfflattener.text.Printable;

/** A text is not a valid SPF record. The message is one line, with the place and the reason. */
public final class SpfSyntaxException extends Exception {
  private static final long serialVersionUID = 1;

  /** Where the term starts. */
  private final int offset;

  /** The term at fault. */
  private final String term;

  /** What is wrong with it. */
  private final String reason;

  SpfSyntaxException(String text, int offset, String reason) {
    super(RecordText.quoted(wordAt(text, offset)) + " at offset " + offset + ": " + brief(reason));
    this.offset = offset;
    this.term = wordAt(text, offset);
    this.reason = brief(reason);
  }

  private static String wordAt(String text, int offset) {
    int space = text.indexOf(' ', offset);
    return text.substring(offset, space < 0 ? text.length() : space);
  }

  private static String brief(String reason) {
    return Printable.ascii(reason, Verdict.LONGEST_TEXT);
  }

  /** {@return the index in the text at which the faulty term starts, counted from 0} */
  public int offset() {
    return offset;
  }

  /** {@return the faulty term, exactly as it was written} */
  public String term() {
    return term;
  }

  /** {@return what is wrong with the term, in words} */
  public String reason() {
    return reason;
  }
}
