package spfflattener.spf;

import spfflattener.dns.Answer;
import spfflattener.dns.DomainName;

/** What a name publishes as its SPF record (sections 4.4 and 4.5). */
public sealed interface Published {
  record Present(String text, SpfRecord record) implements Published {}

  record Absent(boolean nameExists) implements Published {}

  /** Several records, or a syntax error. */
  record Invalid(String reason) implements Published {}

  /** DNS failed. */
  record Unavailable(String reason) implements Published {}

  static Published of(Answer answer) {
    if (answer instanceof Answer.Failure failure) {
      return new Unavailable(failure.reason());
    }
    if (!(answer instanceof Answer.Data data)) {
      return new Absent(answer instanceof Answer.NoData);
    }
    String found = null;
    int count = 0;
    for (String text : data.texts()) {
      if (SpfRecord.isSpf(text)) {
        found = text;
        count++;
      }
    }
    if (count > 1) {
      return new Invalid("has " + count + " SPF records");
    }
    return found == null ? new Absent(true) : parse(found);
  }

  static Published parse(String text) {
    try {
      return new Present(text, SpfParser.parse(text));
    } catch (SyntaxException e) {
      return new Invalid("has a syntax error in " + e.getMessage());
    }
  }

  /** A sentence on what was found at the given name. */
  default String describe(DomainName name) {
    if (this instanceof Absent absent) {
      return name + (absent.nameExists() ? " has no SPF record" : " does not exist (NXDOMAIN)");
    }
    if (this instanceof Invalid invalid) {
      return name + " " + invalid.reason();
    }
    if (this instanceof Unavailable unavailable) {
      return "the lookup of " + name + " TXT failed: " + unavailable.reason();
    }
    return name + " publishes " + ((Present) this).text();
  }
}
