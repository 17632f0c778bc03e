package spfflattener.config;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import spfflattener.json.Json;

/**
 * Where reports are posted.
 *
 * @param secret signs the posts of the format {@code json}
 */
public record WebhookSettings(Confidential url, Format format, Optional<Confidential> secret) {
  static final List<String> KEYS = List.of("url", "format", "secret");

  public enum Format {
    SLACK,
    TEAMS,
    TEXT,
    JSON;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  static List<WebhookSettings> read(Json json, String label, Findings findings) {
    List<WebhookSettings> webhooks = new ArrayList<>();
    for (Json item : json instanceof Json.Obj ? List.of(json) : json.asList()) {
      findings
          .read(label, item, it -> new Section(label + ".", it.asObject(), KEYS, findings))
          .flatMap(section -> read(section, item.place(), findings))
          .ifPresent(webhooks::add);
    }
    return webhooks.stream().distinct().toList();
  }

  private static Optional<WebhookSettings> read(
      Section section, Json.Place place, Findings findings) {
    Stream.of("url", "format")
        .filter(key -> section.find(key).isEmpty())
        .forEach(key -> findings.problem(place, section.label(key) + " is missing"));
    Optional<Confidential> url = section.read("url", Confidential::url);
    Optional<Format> format = section.text("format", WebhookSettings::format);
    Optional<Confidential> secret = section.read("secret", it -> Confidential.parse(it.asText()));
    if (secret.isPresent() && format.filter(it -> it != Format.JSON).isPresent()) {
      findings.warning(
          place, section.label("secret") + " is ignored: only the format json is signed");
    }
    return url.flatMap(address -> format.map(it -> new WebhookSettings(address, it, secret)));
  }

  private static Format format(String text) {
    return Stream.of(Format.values())
        .filter(it -> it.label().equalsIgnoreCase(text))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("it must be slack, teams, text or json"));
  }
}
