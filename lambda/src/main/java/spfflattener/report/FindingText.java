package spfflattener.report;

import java.math.BigInteger;
import java.util.List;
import java.util.Locale;
import spfflattener.net.Family;
import spfflattener.text.Printable;
import spfflattener.trust.Finding;
import spfflattener.trust.SenderAnswer;

/** A guard's finding in words, with sizes that a person can read. */
final class FindingText {
  private static final List<String> MAGNITUDES = List.of("million", "billion", "trillion");

  private FindingText() {}

  static String of(Finding finding) {
    if (finding instanceof Finding.TooWide it) {
      return "it now authorises "
          + (it.everything() ? "every address (+all)" : it.network())
          + ", wider than the limit of /"
          + it.shortestPrefix();
    }
    if (finding instanceof Finding.Returned it) {
      return (it.name().equals(SenderAnswer.WHOLE)
              ? "its name"
              : it.name().substring(it.name().indexOf(':') + 1))
          + " had vanished, and it is back with "
          + Printable.count(it.terms().size(), "new term")
          + ", such as "
          + it.terms().get(0);
    }
    if (finding instanceof Finding.Grown it) {
      return "it grew "
          + number(it.to().divide(it.from().max(BigInteger.ONE)))
          + "-fold, from "
          + number(it.from())
          + " to "
          + number(it.to())
          + unit(it.family())
          + ", past the limit of "
          + it.factor()
          + "-fold";
    }
    if (finding instanceof Finding.NewTerms it) {
      return "it has a new live term, "
          + it.terms().get(0)
          + (it.terms().size() > 1 ? ", and " + (it.terms().size() - 1) + " more" : "")
          + ", and whom receivers pass there cannot be measured";
    }
    if (finding instanceof Finding.Shrunk it) {
      return "it would lose "
          + number(it.lost())
          + " of its "
          + number(it.had())
          + unit(it.family())
          + " ("
          + it.lost().multiply(BigInteger.valueOf(100)).divide(it.had())
          + "%), past the limit of "
          + it.percent()
          + "%";
    }
    return "it would lose all its terms (100%), past the limit of "
        + ((Finding.Emptied) finding).percent()
        + "%";
  }

  private static String unit(Family family) {
    return family == Family.V4 ? " IPv4 addresses" : " IPv6 networks of /48";
  }

  private static String number(BigInteger count) {
    double value = count.doubleValue();
    int magnitude = Math.min((int) Math.log10(Math.max(1, value)) / 3, MAGNITUDES.size() + 1);
    return magnitude < 2
        ? String.format(Locale.ROOT, "%,d", count)
        : String.format(
            Locale.ROOT,
            "%.1f %s",
            value / Math.pow(1000, magnitude),
            MAGNITUDES.get(magnitude - 2));
  }
}
