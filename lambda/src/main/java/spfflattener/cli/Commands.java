package spfflattener.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import picocli.CommandLine;
import spfflattener.config.ConfigException;
import spfflattener.dns.DomainName;
import spfflattener.net.Address;
import spfflattener.report.Style;
import spfflattener.text.Printable;
import spfflattener.text.Spelling;

/** Finds the command and turns its failures into messages and exit codes. */
final class Commands {
  static final int OK = 0;
  static final int FAILED = 1;
  static final int WOULD_CHANGE = 3;

  private static final List<String> NAMES =
      List.of(
          "init", "explain", "lint", "usage", "rollback", "check", "spfd", "policyd", "completion");

  private static final String DEBUG = "--debug";

  /** These have the option as the tools that they replace do. */
  private static final List<String> OWN_DEBUG = List.of("check", "spfd");

  private Commands() {}

  /**
   * {@code --debug} is taken out before parsing, so that no abbreviation of another option becomes
   * ambiguous.
   */
  static int execute(String[] typed, Terminal terminal) {
    String[] args = ReplacedTool.current().map(it -> it.expand(typed)).orElse(typed);
    String[] rest =
        commandFirst(Stream.of(args).filter(it -> !it.equals(DEBUG)).toArray(String[]::new));
    boolean own = rest.length > 0 && OWN_DEBUG.contains(rest[0]);
    return own
        ? run(commandFirst(args), terminal)
        : run(rest, rest.length < args.length ? terminal.debugging() : terminal);
  }

  private static int run(String[] args, Terminal terminal) {
    // Reading a command's annotations takes time, so only the one that runs is built.
    boolean named = args.length > 0 && NAMES.contains(args[0]);
    CompletableFuture<Void> preload = Preload.start();
    boolean wantsHelp = Stream.of(args).anyMatch(arg -> arg.equals("-h") || arg.startsWith("--he"));
    CommandLine command =
        named
            ? new CommandLine(command(args[0], terminal))
            : wantsHelp ? all(terminal) : new CommandLine(new RunCommand(terminal));
    if (named) {
      command.setCommandName("spf-flattener " + args[0]);
    }
    if (named && wantsHelp) {
      listDebug(command);
    }
    command
        .setAbbreviatedOptionsAllowed(true)
        .setExpandAtFiles(false)
        .setOverwrittenOptionsAllowed(true)
        .setAllowOptionsAsOptionParameters(command.getCommand() instanceof CheckCommand)
        .setOut(new PrintWriter(terminal.out(), true, UTF_8))
        .setErr(new PrintWriter(terminal.err(), true, UTF_8))
        .setColorScheme(
            CommandLine.Help.defaultColorScheme(
                terminal.style() == Style.COLOUR
                    ? CommandLine.Help.Ansi.ON
                    : CommandLine.Help.Ansi.OFF))
        .setExecutionStrategy(
            parsed -> {
              preload.join();
              return new CommandLine.RunLast().execute(parsed);
            })
        .setParameterExceptionHandler((e, unused) -> badUsage(e, terminal))
        .setExecutionExceptionHandler((e, failed, unused) -> failure(e, failed, terminal));
    String[] own = named ? Arrays.copyOfRange(args, 1, args.length) : args;
    return command.execute(
        command.getCommand() instanceof CheckCommand || command.getCommand() instanceof SpfdCommand
            ? GetoptArguments.normalise(own, command.getCommandSpec())
            : own);
  }

  /** Lets a command follow the config and the sums, as in a cron line that was added to. */
  private static String[] commandFirst(String[] args) {
    int at = 0;
    while (at < args.length && args[at].matches("-[co]|--(config|output)(=.*)?")) {
      at += args[at].contains("=") ? 1 : 2;
    }
    List<String> ordered = new ArrayList<>(List.of(args));
    if (at < args.length && NAMES.contains(args[at])) {
      ordered.add(0, ordered.remove(at));
    }
    return ordered.toArray(String[]::new);
  }

  /** The whole tree of commands, for help and completion. */
  static CommandLine all(Terminal terminal) {
    CommandLine root = new CommandLine(new RunCommand(terminal));
    NAMES.forEach(name -> root.addSubcommand(name, command(name, terminal)));
    listDebug(root);
    root.getSubcommands().values().forEach(Commands::listDebug);
    return root;
  }

  private static void listDebug(CommandLine command) {
    if (command.getCommandSpec().findOption(DEBUG) == null) {
      command
          .getCommandSpec()
          .addOption(
              CommandLine.Model.OptionSpec.builder(DEBUG)
                  .description(
                      "Log DNS questions, provider calls and stack traces to standard error.")
                  .build());
    }
  }

  private static Callable<Integer> command(String name, Terminal terminal) {
    return switch (name) {
      case "init" -> new InitCommand(terminal);
      case "explain" -> new ExplainCommand(terminal);
      case "lint" -> new LintCommand(terminal);
      case "usage" -> new UsageCommand(terminal);
      case "rollback" -> new RollbackCommand(terminal);
      case "check" -> new CheckCommand(terminal);
      case "spfd" -> new SpfdCommand(terminal);
      case "policyd" -> new PolicydCommand(terminal);
      default -> new CompletionCommand(terminal);
    };
  }

  private static int badUsage(CommandLine.ParameterException e, Terminal terminal) {
    CommandLine command = e.getCommandLine();
    String hint = "";
    if (e instanceof CommandLine.UnmatchedArgumentException unmatched
        && !unmatched.getUnmatched().isEmpty()) {
      String word = unmatched.getUnmatched().get(0);
      if (word.startsWith("-") || command.getCommand() instanceof RunCommand) {
        hint =
            " Did you mean "
                + Spelling.nearest(
                    word,
                    word.startsWith("-") ? command.getCommandSpec().optionsMap().keySet() : NAMES)
                + "?";
      }
    }
    terminal.log(
        "error", e.getMessage() + "." + hint + " See: " + command.getCommandName() + " --help");
    return command.getCommandSpec().exitCodeOnInvalidInput();
  }

  private static int failure(Exception e, CommandLine command, Terminal terminal) {
    terminal.logFailure(e);
    return e instanceof ConfigException
        ? command.getCommandSpec().exitCodeOnInvalidInput()
        : command.getCommandSpec().exitCodeOnExecutionException();
  }

  /** Reads an argument; what the reader rejects is bad usage. */
  static <T> T argument(String option, String text, Function<String, T> reader)
      throws ConfigException {
    try {
      return reader.apply(text);
    } catch (IllegalArgumentException e) {
      throw new ConfigException(option + ": " + e.getMessage());
    }
  }

  static DomainName domain(String text) throws ConfigException {
    return DomainName.typed(text)
        .orElseThrow(() -> new ConfigException(Printable.quoted(text) + " is not a domain name"));
  }

  static Set<DomainName> domains(List<String> typed) throws ConfigException {
    Set<DomainName> names = new LinkedHashSet<>();
    for (String text : typed) {
      names.add(domain(text));
    }
    return names;
  }

  static Address address(String text) throws ConfigException {
    return Address.parse(text.strip())
        .orElseThrow(() -> new ConfigException(Printable.quoted(text) + " is not an IP address"));
  }
}
