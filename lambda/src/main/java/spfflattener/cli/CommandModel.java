package spfflattener.cli;

import picocli.CommandLine;

/** The commands and their help, from which the package's manual pages and completion are made. */
public final class CommandModel {
  private CommandModel() {}

  public static CommandLine all() {
    return Commands.all(Terminal.system());
  }
}
