package spfflattener.verify;

import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import spfflattener.dns.Answer;
import spfflattener.dns.Dns;
import spfflattener.dns.DomainName;
import spfflattener.dns.MemoDns;
import spfflattener.dns.Question;
import spfflattener.dns.RecordType;
import spfflattener.net.Address;
import spfflattener.net.Family;
import spfflattener.spf.Checker;
import spfflattener.spf.Limits;
import spfflattener.spf.Published;
import spfflattener.spf.RecordSource;

/**
 * The answers of this run, and invented ones for questions that depend on a message. Asking those
 * for real would send vendors hundreds of queries a run.
 *
 * @param known the names whose records are known without asking
 */
record SimulatedDns(
    MemoDns real, RecordSource records, Predicate<DomainName> known, Weather weather)
    implements Dns {
  private static final Address LOCAL = new Address(Family.V4, 0, 0x7f000002L);
  static final Published NOBODY = Published.parse("v=spf1 -all");
  private static final Published EVERYBODY = Published.parse("v=spf1 +all");

  // %{t} may only stand in explanations, which are never read here.
  private static final Clock CLOCK = Clock.fixed(Instant.EPOCH, ZoneOffset.UTC);

  /**
   * What becomes of the questions that depend on a message.
   *
   * @param exists the names that are found
   * @param host the address that they have
   * @param barren whether an include of any other name has no record, or passes nobody
   */
  record Weather(Predicate<DomainName> exists, Address host, boolean barren) {
    static final Weather QUIET = new Weather(name -> false, LOCAL, false);
    static final Weather BARREN = new Weather(name -> false, LOCAL, true);

    /** A third of the names exist. */
    static final Weather BUSY =
        new Weather(name -> ((name.hashCode() * 0x9e3779b9) >>> 16) % 3 == 0, LOCAL, false);
  }

  SimulatedDns in(Weather other) {
    return new SimulatedDns(real, records, known, other);
  }

  /** A checker that sees the given records in place of published ones. */
  Checker checker(Map<DomainName, Published> given, Limits limits) {
    RecordSource invented = this::find;
    return new Checker(this, invented.with(given), limits, CLOCK);
  }

  private Published find(DomainName name) {
    if (real.wasAsked(new Question(name, RecordType.TXT)) || known.test(name)) {
      return records.find(name);
    }
    return weather.exists.test(name)
        ? EVERYBODY
        : weather.barren ? new Published.Absent(false) : NOBODY;
  }

  @Override
  public CompletableFuture<Answer> ask(Question question) {
    if (real.wasAsked(question)) {
      return real.ask(question);
    }
    boolean ownFamily = question.type() == RecordType.addressOf(weather.host.family());
    boolean found =
        (ownFamily || question.type() == RecordType.A) && weather.exists.test(question.name());
    return CompletableFuture.completedFuture(
        found
            ? Answer.Data.ofAddresses(List.of(ownFamily ? weather.host : LOCAL), 0)
            : new Answer.NoSuchName(0));
  }
}
