package spfflattener.provider.cloudflare;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import spfflattener.json.JsonException;
import spfflattener.json.JsonReader;
import spfflattener.storage.FileBlob;

/** An API token, or an account's address with its key. Never prints its secret. */
public final class CloudflareCredentials {
  private final Optional<String> email;
  private final String secret;

  private CloudflareCredentials(Optional<String> email, String secret) {
    this.email = email;
    this.secret = secret;
  }

  /** Follows python-cloudflare: variables first, then three files, of which later ones win. */
  public static CloudflareCredentials discover(
      Map<String, String> environment, Path workingDirectory, Path home) throws IOException {
    Map<String, String> values = new HashMap<>();
    for (String[] names :
        new String[][] {
          {"email", "CF_API_EMAIL", "CLOUDFLARE_EMAIL"},
          {"key", "CF_API_KEY", "CLOUDFLARE_API_KEY"},
          {"token", "CF_API_TOKEN", "CLOUDFLARE_API_TOKEN"}
        }) {
      Stream.of(names[2], names[1])
          .map(name -> environment.getOrDefault(name, ""))
          .filter(value -> !value.isBlank())
          .findFirst()
          .ifPresent(value -> values.put(names[0], value));
    }
    for (Path file : files(workingDirectory, home)) {
      Map<String, String> section = section(file);
      // cfspflat's keys replace all that came before, and its own sample sets both secrets.
      if (isCfspflats(section)) {
        boolean token = !section.getOrDefault("api_token", "").isEmpty();
        values.clear();
        values.put("email", section.getOrDefault("email", ""));
        values.put(
            token ? "token" : "key", section.getOrDefault(token ? "api_token" : "api_key", ""));
      } else {
        values.putAll(section);
      }
    }
    return of(
        values,
        "Set CLOUDFLARE_API_TOKEN, or put token = ... under [Cloudflare] in .cloudflare.cfg");
  }

  /**
   * A secret holds the bare token, or JSON with {@code token}, or {@code email} and {@code key}.
   */
  public static CloudflareCredentials fromSecret(String text) throws IOException {
    String advice =
        "The secret must hold the token, or JSON with \"token\", or with \"email\" and \"key\"";
    if (!text.strip().startsWith("{")) {
      return of(Map.of("token", text), advice);
    }
    Map<String, String> values = new HashMap<>();
    try {
      JsonReader.lenient(text)
          .asObject()
          .members()
          .forEach(member -> values.put(member.key(), member.value().asText()));
    } catch (JsonException e) {
      // The parser's message could quote the secret.
      values.clear();
    }
    return of(values, advice);
  }

  /** python-cloudflare's three files, and then the one that cfspflat's code reads. */
  private static List<Path> files(Path workingDirectory, Path home) {
    return Stream.of(
            workingDirectory.resolve(".cloudflare.cfg"),
            home.resolve(".cloudflare.cfg"),
            home.resolve(".cloudflare/cloudflare.cfg"),
            home.resolve(".cloudflare.cf"),
            workingDirectory.resolve(".cloudflare.cf"))
        .filter(Files::isRegularFile)
        .toList();
  }

  /** Whether a file holds credentials in the form that only cfspflat uses. */
  public static boolean areSetForCfspflat(Path workingDirectory, Path home) {
    for (Path file : files(workingDirectory, home)) {
      try {
        if (isCfspflats(section(file))) {
          return true;
        }
      } catch (IOException unreadable) {
        // Another user's file says nothing of this config.
      }
    }
    return false;
  }

  private static boolean isCfspflats(Map<String, String> section) {
    return section.containsKey("api_token") || section.containsKey("api_key");
  }

  private static Map<String, String> section(Path file) throws IOException {
    String ini = new String(new FileBlob(file).read().orElse(new byte[0]), UTF_8);
    Map<String, String> values = new HashMap<>();
    boolean inside = false;
    for (String line : ini.replace("\ufeff", "").lines().map(String::strip).toList()) {
      String[] pair = line.split("[=:]", 2);
      if (line.startsWith("[")) {
        inside = line.matches("(?i)\\[\\s*cloudflare\\s*]\\s*(#.*)?");
      } else if (inside && pair.length == 2) {
        values.put(
            pair[0].strip().toLowerCase(Locale.ROOT),
            pair[1].strip().replaceFirst("^([\"'])(.*?)\\1\\s*(#.*)?$", "$2"));
      }
    }
    return values;
  }

  private static CloudflareCredentials of(Map<String, String> values, String advice)
      throws IOException {
    String email = values.getOrDefault("email", "").strip();
    String key = values.getOrDefault("key", "").strip();
    String token = values.getOrDefault("token", "").strip();
    if (key.isEmpty() && token.isEmpty()) {
      throw new IOException("no Cloudflare credentials were found. " + advice);
    }
    if (!key.isEmpty() && !token.isEmpty()) {
      throw new IOException("both a Cloudflare key and a token are set; keep one");
    }
    if (!(email + key + token).matches("[!-~]+")) {
      throw new IOException(
          "the Cloudflare credentials hold a space or a character that cannot be sent");
    }
    // Old files call the global key a token; its 37 hex digits tell it from a real one.
    boolean global = !key.isEmpty() || token.matches("[0-9a-f]{37}");
    return new CloudflareCredentials(
        Optional.of(email).filter(it -> global && !it.isEmpty()), key + token);
  }

  HttpRequest.Builder authorise(HttpRequest.Builder request) {
    return email.isPresent()
        ? request.header("X-Auth-Email", email.get()).header("X-Auth-Key", secret)
        : request.header("Authorization", "Bearer " + secret);
  }

  /** For text that came back from a server, which might echo what it was sent. */
  String redact(String text) {
    return text.replace(secret, "[redacted]");
  }
}
