package spfflattener.packaging;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** One command's {@code --help} as a page for man(1). */
record ManualPage(CommandLine command, String version) {
  private static final String MANUAL = "/usr/share/doc/spf-flattener/README.md";

  String name() {
    return spec().qualifiedName("-");
  }

  String roff() {
    List<String> description = List.of(spec().usageMessage().description());
    List<String> lines = new ArrayList<>();
    lines.add(
        ".TH %s 1 \"\" \"spf\\-flattener %s\""
            .formatted(text(name().toUpperCase(Locale.ROOT)), version));
    lines.addAll(List.of(".nh", ".ad l"));
    section(lines, "NAME", Stream.of(text(name() + " - " + summary())));
    section(lines, "SYNOPSIS", Stream.of(text(help().synopsis(0))));
    section(lines, "DESCRIPTION", description.stream().map(ManualPage::text));
    section(lines, "ARGUMENTS", entries(spec().positionalParameters()));
    section(lines, "OPTIONS", entries(spec().options()));
    section(
        lines, "COMMANDS", subcommands().stream().map(it -> entry(it.spec().name(), it.summary())));
    section(
        lines,
        "EXIT STATUS",
        Stream.of(spec().usageMessage().footer())
            .map(it -> text(it.formatted().replace("Exit status:", ""))));
    section(lines, "SEE ALSO", Stream.of(related() + ", " + text(MANUAL)));
    return String.join("\n", lines) + "\n";
  }

  List<ManualPage> subcommands() {
    return command.getSubcommands().values().stream()
        .map(it -> new ManualPage(it, version))
        .toList();
  }

  private CommandSpec spec() {
    return command.getCommandSpec();
  }

  private Help help() {
    return new Help(spec(), Help.defaultColorScheme(Help.Ansi.OFF));
  }

  private String summary() {
    return spec().usageMessage().description()[0];
  }

  private String related() {
    Stream<String> pages =
        command.getParent() != null
            ? Stream.of("spf-flattener(1)")
            : Stream.concat(
                subcommands().stream().map(it -> it.name() + "(1)"),
                Stream.of("spf-flattener-admin(8)"));
    return pages.map(ManualPage::text).collect(joining(", "));
  }

  private Stream<String> entries(List<? extends ArgSpec> arguments) {
    return arguments.stream()
        .filter(it -> !it.hidden())
        .map(it -> entry(label(it), String.join(" ", it.description())));
  }

  private String label(ArgSpec argument) {
    String value =
        help()
            .parameterLabelRenderer()
            .renderParameterLabel(argument, Help.Ansi.OFF, List.of())
            .plainString();
    return argument instanceof OptionSpec option
        ? String.join(", ", option.names()) + value
        : value;
  }

  private static String entry(String label, String description) {
    return ".TP\n\\fB" + text(label) + "\\fR\n" + text(description);
  }

  private static void section(List<String> lines, String title, Stream<String> content) {
    List<String> body = content.toList();
    if (!body.isEmpty()) {
      lines.add(".SH " + title);
      lines.addAll(body);
    }
  }

  /**
   * On one line, and with nothing that roff takes for a request or turns into a typographic sign.
   */
  static String text(String plain) {
    return plain
        .strip()
        .replaceAll("\\s+", " ")
        .replace("\\", "\\e")
        .replace("-", "\\-")
        .replace("'", "\\(aq")
        .replace("~", "\\(ti")
        .replaceFirst("^(?=\\.|$)", "\\\\&");
  }
}
