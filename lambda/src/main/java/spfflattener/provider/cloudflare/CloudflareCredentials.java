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
    for (Path file :
        List.of(
            workingDirectory.resolve(".cloudflare.cfg"),
            home.resolve(".cloudflare.cfg"),
            home.resolve(".cloudflare/cloudflare.cfg"))) {
      if (Files.isRegularFile(file)) {
        values.putAll(section(new String(new FileBlob(file).read().orElse(new byte[0]), UTF_8)));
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

  private static Map<String, String> section(String ini) {
    Map<String, String> values = new HashMap<>();
    boolean inside = false;
    for (String line : ini.replace("\ufeff", "").lines().map(String::strip).toList()) {
      String[] pair = line.split("[=:]", 2);
      if (line.startsWith("[")) {
        inside = line.equalsIgnoreCase("[cloudflare]");
      } else if (inside && pair.length == 2) {
        values.put(pair[0].strip().toLowerCase(Locale.ROOT), pair[1]);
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
    return new CloudflareCredentials(Optional.of(email).filter(it -> !it.isEmpty()), key + token);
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
