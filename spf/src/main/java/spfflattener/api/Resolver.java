package spfflattener.api;

import java.io.IOException;
import java.util.concurrent.CompletionStage;

/** A source of DNS answers, for {@link Spf.Builder#resolver}. */
@FunctionalInterface
public interface Resolver {
  /**
   * Asks one question, following CNAME records.
   *
   * <p>It is called on the library's own threads, up to 256 at once, so it may block and then
   * return a completed future. A call that outlasts the time limit is interrupted.
   *
   * <p>To report a failure, such as SERVFAIL or silence, throw or complete exceptionally. Never
   * report it as an empty answer, which would turn {@code temperror} into a wrong result. The
   * exception's message appears in the verdict, and so in headers and SMTP replies.
   *
   * @param name an absolute name in lower case, without the final dot. Senders choose it, and each
   *     char stands for one byte: a label may hold spaces, backslashes and control characters
   * @param type the type of record that is wanted
   * @return the answer
   * @throws IOException if DNS failed
   */
  CompletionStage<Answer> resolve(String name, RecordType type) throws IOException;
}
