package spfflattener.config;

import java.util.List;
import spfflattener.text.Printable;

/** A configuration that cannot be used. The message has one line for each problem. */
public final class ConfigException extends Exception {
  private static final long serialVersionUID = 1;
  private final transient List<String> problems;

  public ConfigException(List<String> problems) {
    this.problems = problems.stream().map(Printable::line).toList();
  }

  public ConfigException(String problem) {
    this(List.of(problem));
  }

  public List<String> problems() {
    return problems;
  }

  @Override
  public String getMessage() {
    return String.join("\n", problems);
  }
}
