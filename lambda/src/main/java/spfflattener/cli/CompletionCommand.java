package spfflattener.cli;

import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;
import spfflattener.config.ConfigException;

/** Prints the shell completion script. */
@Command(
    mixinStandardHelpOptions = true,
    versionProvider = Version.class,
    description = "Print completion for bash and zsh: source <(spf-flattener completion)")
final class CompletionCommand implements Callable<Integer> {
  @Parameters(paramLabel = "bash|zsh", arity = "0..1", description = "One script serves both.")
  String shell = "bash";

  private final Terminal terminal;

  CompletionCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws ConfigException {
    if (!List.of("bash", "zsh").contains(shell)) {
      throw new ConfigException("there is completion for bash and zsh only");
    }
    terminal.out().print(picocli.AutoComplete.bash("spf-flattener", Commands.all(terminal)));
    return Commands.OK;
  }
}
