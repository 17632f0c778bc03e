package spfflattener.survey;

import java.util.ArrayList;
import java.util.List;
import spfflattener.flatten.Cost;
import spfflattener.net.AddressSet;
import spfflattener.net.Family;
import spfflattener.report.Style;
import spfflattener.spf.Limits;
import spfflattener.spf.Verdict;
import spfflattener.text.Printable;

/** A {@link Survey} as a tree for the terminal. */
public record SurveyText(Style style) {
  public String render(Survey survey) {
    StringBuilder out = new StringBuilder(style.bold(survey.domain().toString())).append('\n');
    tree(survey.branches(), "", out);
    int over = survey.lookups() - Limits.MAX_LOOKUPS;
    String total =
        (survey.lookups() >= Cost.CEILING ? "at least " : "")
            + survey.lookups()
            + " of "
            + Limits.MAX_LOOKUPS;
    out.append("\nLookups: ")
        .append(over > 0 ? style.red(total + ", " + over + " too many") : style.green(total))
        .append('\n');
    list(out, "Only partly reached", survey.terms(Branch.Reach.PARTLY));
    list(out, "Never reached (receivers give permerror first)", survey.terms(Branch.Reach.NEVER));
    list(out, "Dead includes", survey.dead().stream().map(Branch::term).toList());
    survey
        .flattening()
        .ifPresent(
            it ->
                out.append("Flattened: ")
                    .append(
                        style.green(it.lookupsAfter() + " of " + Limits.MAX_LOOKUPS + " lookups"))
                    .append(", with ")
                    .append(Printable.count(it.networks(), "network"))
                    .append(" in ")
                    .append(Printable.count(it.records(), "record"))
                    .append(". To start: spf-flattener init ")
                    .append(survey.domain())
                    .append('\n'));
    survey
        .obstacle()
        .ifPresent(it -> out.append("Flattening: ").append(Printable.line(it)).append('\n'));
    survey.lookup().ifPresent(it -> address(it, out));
    return out.toString();
  }

  private void tree(List<Branch> branches, String indent, StringBuilder out) {
    for (int i = 0; i < branches.size(); i++) {
      Branch branch = branches.get(i);
      boolean last = i == branches.size() - 1;
      List<String> facts = new ArrayList<>();
      if (branch.lookups() > 0) {
        facts.add(Printable.count(branch.lookups(), "lookup"));
      }
      branch
          .matches()
          .filter(it -> !it.addresses().isEmpty() || it.live().isEmpty())
          .ifPresent(it -> facts.add(size(it.addresses())));
      branch.note().filter(unused -> !branch.dead()).ifPresent(facts::add);
      out.append(indent).append(last ? "\u2514\u2500 " : "\u251c\u2500 ").append(branch.term());
      out.append(facts.isEmpty() ? "" : "  " + style.dim(Printable.line(String.join(", ", facts))));
      out.append(
          branch.dead()
              ? "  " + style.red("[dead: " + Printable.line(branch.note().orElse("")) + "]")
              : "");
      out.append(
          switch (branch.reach()) {
            case ALWAYS -> "";
            case PARTLY -> "  " + style.yellow("[partly reached]");
            case NEVER -> "  " + style.red("[never reached]");
          });
      tree(branch.children(), indent + (last ? "   " : "\u2502  "), out.append('\n'));
    }
  }

  private static String size(AddressSet addresses) {
    long v6 =
        addresses.networks().stream().filter(network -> network.family() == Family.V6).count();
    long v4 = addresses.size(Family.V4).longValueExact();
    String both = v4 > 0 && v6 > 0 ? ", " : "";
    return v4 + v6 == 0
        ? "no addresses"
        : (v4 > 0 ? Printable.count(v4, "IPv4 address") : "")
            + both
            + (v6 > 0 ? Printable.count(v6, "IPv6 network") : "");
  }

  private static void list(StringBuilder out, String title, List<String> items) {
    if (!items.isEmpty()) {
      out.append(title).append(": ").append(String.join(", ", items)).append('\n');
    }
  }

  private void address(Survey.Lookup lookup, StringBuilder out) {
    Verdict actual = lookup.actual();
    String result = actual.result().label();
    out.append('\n')
        .append(lookup.ip())
        .append(": ")
        .append(actual.passes() ? style.green(result) : style.red(result));
    out.append(actual.problem().map(it -> " (" + Printable.line(it) + ")").orElse("")).append('\n');
    if (actual.result() != lookup.intended().result()) {
      out.append("  Without the limits on lookups it would get ")
          .append(lookup.intended().result().label())
          .append(":\n");
    }
    lookup
        .intended()
        .path()
        .forEach(
            step ->
                out.append("  ")
                    .append(step.term())
                    .append(" in the record of ")
                    .append(Printable.line(step.domain().toString()))
                    .append('\n'));
  }
}
