package spfflattener.spf;

import java.util.List;
import spfflattener.dns.Answer;
import spfflattener.dns.Question;

/**
 * Estimates the heap that a cached answer takes, erring high. A sender chooses its records, so all
 * that can grow is counted. The sizes are those of a JVM with compressed pointers.
 */
final class Footprint {
  private static final long ENTRY = 400;
  private static final long TEXT = 56;
  private static final long SEAMED_TEXT = 100;
  private static final long SEAM = 24;
  private static final long ADDRESS = 40;
  private static final long TARGET = 96;
  private static final long RECORD = 240;
  private static final long NETWORK_TERM = 136;
  private static final long OTHER_TERM = 320;

  /** With the plain text that follows it. */
  private static final long MACRO = 160;

  private Footprint() {}

  static long of(Question question, Answer answer, Published published) {
    long bytes = ENTRY + question.name().toString().length();
    if (answer instanceof Answer.Data data) {
      bytes += of(data);
    }
    if (published instanceof Published.Present present) {
      bytes += of(present);
    } else if (published instanceof Published.Invalid invalid) {
      bytes += TEXT + 2L * invalid.reason().length();
    }
    return bytes;
  }

  private static long of(Answer.Data data) {
    long bytes = ADDRESS * data.addresses().size();
    for (String text : data.texts()) {
      bytes += TEXT + text.length();
    }
    for (List<Integer> seams : data.seams().values()) {
      bytes += SEAMED_TEXT + SEAM * seams.size();
    }
    for (Answer.Target target : data.targets()) {
      bytes += TARGET + target.name().toString().length();
    }
    return bytes;
  }

  private static long of(Published.Present present) {
    String text = present.text();
    long bytes = RECORD + 2L * text.length() + OTHER_TERM * present.record().modifiers().size();
    for (Directive directive : present.record().directives()) {
      bytes += directive.mechanism() instanceof Mechanism.Lookup ? OTHER_TERM : NETWORK_TERM;
    }
    for (int at = text.indexOf('%'); at >= 0; at = text.indexOf('%', at + 1)) {
      bytes += MACRO;
    }
    return bytes;
  }
}
