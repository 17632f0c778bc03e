package spfflattener.cli;

/** The jar's entry point. */
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    Terminal terminal = Terminal.system();
    int status = Commands.execute(args, terminal);
    terminal.out().flush();
    System.exit(status);
  }
}
