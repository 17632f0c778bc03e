package spfflattener.config;

import java.net.URI;
import java.net.URISyntaxException;
import spfflattener.json.Json;
import spfflattener.net.HostPort;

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

  /** A URL that is given outright is checked at once, any other when it is revealed. */
  static Confidential url(Json json) {
    Confidential given = parse(json.asText());
    if (given.origin == Origin.LITERAL) {
      var unused = address(given.text);
    }
    return given;
  }

  /** Checks a URL. The failure never repeats it, since it is a credential. */
  public static URI address(String url) {
    URI uri;
    try {
      uri = new URI(url.strip());
    } catch (URISyntaxException e) {
      throw new IllegalArgumentException("it is not a valid URL");
    }
    if (!HostPort.isConfidential(uri) || uri.getUserInfo() != null) {
      throw new IllegalArgumentException(
          "it must be https (or http on loopback), without a user name");
    }
    return uri;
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
