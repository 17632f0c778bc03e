package spfflattener.run;

import java.io.IOException;
import java.util.function.Consumer;
import spfflattener.dns.Dns;
import spfflattener.provider.Provider;
import spfflattener.report.mail.Mailer;
import spfflattener.storage.Blob;
import spfflattener.time.Timing;

/** The outside world of one run. The provider and the mailer are opened only if they are needed. */
public record Services(
    Dns dns,
    Blob sums,
    Blob state,
    Opener<Provider> provider,
    Opener<Mailer> mailer,
    Timing timing,
    Consumer<String> progress) {
  @FunctionalInterface
  public interface Opener<T> {
    T open() throws IOException;
  }
}
