package spfflattener.config;

import java.util.Optional;

/** A value that is never printed: given outright, or as {@code env:NAME} or {@code secret:NAME}. */
public record Confidential(Origin origin, String text) {
  public enum Origin {
    LITERAL,
    ENVIRONMENT,
    SECRETS_MANAGER
  }

  static Confidential parse(String typed) {
    String text = typed.strip();
    boolean variable = text.regionMatches(true, 0, "env:", 0, 4);
    if (!variable && !text.regionMatches(true, 0, "secret:", 0, 7)) {
      return new Confidential(Origin.LITERAL, text);
    }
    String name = text.substring(text.indexOf(':') + 1).strip();
    if (!name.matches(variable ? "\\w+" : "arn:[\\w/+=.@:-]+|[\\w/+=.@-]+")) {
      throw new IllegalArgumentException(
          variable
              ? "env: must be followed by a variable's name"
              : "secret: must be followed by a secret's name or ARN");
    }
    return new Confidential(variable ? Origin.ENVIRONMENT : Origin.SECRETS_MANAGER, name);
  }

  Optional<String> literal() {
    return Optional.of(text).filter(unused -> origin == Origin.LITERAL);
  }

  @Override
  public String toString() {
    return switch (origin) {
      case LITERAL -> "[redacted]";
      case ENVIRONMENT -> "env:" + text;
      case SECRETS_MANAGER -> "secret:" + text;
    };
  }
}
