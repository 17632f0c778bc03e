package spfflattener.receiver;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import spfflattener.dns.Answer;
import spfflattener.dns.Dns;
import spfflattener.dns.Question;
import spfflattener.spf.SpfRecord;

/** Shows a checker the {@code spf2.0} records of one scope (RFC 4406) in place of SPF's own. */
record SenderId(Dns source, String scope) implements Dns {
  private static final Pattern RECORD = Pattern.compile("(?is)spf2\\.0/([a-z,]+)( .*)?");

  @Override
  public CompletableFuture<Answer> ask(Question question) {
    return source
        .ask(question)
        .thenApply(
            answer ->
                answer instanceof Answer.Data data && !data.texts().isEmpty()
                    ? Answer.Data.ofTexts(
                        data.texts().stream()
                            .filter(it -> !SpfRecord.isSpf(it))
                            .map(this::asSpf)
                            .toList(),
                        data.ttl())
                    : answer);
  }

  private String asSpf(String text) {
    Matcher record = RECORD.matcher(text);
    return record.matches()
            && List.of(record.group(1).toLowerCase(Locale.ROOT).split(",", -1)).contains(scope)
        ? SpfRecord.VERSION + requireNonNullElse(record.group(2), "")
        : text;
  }
}
