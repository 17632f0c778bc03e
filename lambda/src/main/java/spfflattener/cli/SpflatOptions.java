package spfflattener.cli;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import spfflattener.config.ConfigException;
import spfflattener.config.ConfigReader;
import spfflattener.json.Json;

/** spflat's flags. They become the settings of a config, so the one reader validates them. */
final class SpflatOptions {
  @Option(
      names = {"-D", "--sending-domain"},
      paramLabel = "DOMAIN",
      description = "Run this domain without a config; needs --domains.")
  @Nullable String domain;

  @Option(
      names = {"-d", "--domains"},
      paramLabel = "NAME:TYPE,...",
      description = "Its senders.")
  @Nullable String senders;

  @Option(
      names = {"-r", "--resolvers"},
      paramLabel = "LIST",
      description = "Resolvers, separated by commas.")
  @Nullable String resolvers;

  @Option(
      names = {"-e", "-mailserver", "--mailserver"},
      paramLabel = "HOST",
      description = "The SMTP server, or ses.")
  @Nullable String server;

  @Option(
      names = {"-t", "-to", "--to"},
      paramLabel = "ADDRESS",
      description = "Who gets reports.")
  @Nullable String to;

  @Option(
      names = {"-f", "-from", "--from"},
      paramLabel = "ADDRESS",
      description = "Who sends them.")
  @Nullable String from;

  @Option(
      names = {"-s", "-subject", "--subject"},
      paramLabel = "TEXT",
      description = "Their subject; {zone} stands for the domain.")
  @Nullable String subject;

  boolean namesDomain() throws ConfigException {
    if ((domain == null) != (senders == null)) {
      throw new ConfigException("--sending-domain and --domains go together");
    }
    return domain != null;
  }

  /** The config with each setting that a flag gives replaced. */
  Json amend(Json config) {
    Json amended = set(config, "resolvers", resolvers == null ? null : Json.of(resolvers));
    if (domain != null && senders != null) {
      amended =
          set(amended, "sending domains", Json.object().put(domain, senders(senders)).build());
    }
    Json.Obj none = Json.object().build();
    Json email =
        config instanceof Json.Obj root
            ? root.members().stream()
                .filter(it -> ConfigReader.sameKey(it.key(), "email"))
                .map(Json.Member::value)
                .findFirst()
                .orElse(none)
            : none;
    Json changed =
        text(text(text(text(email, "server", server), "to", to), "from", from), "subject", subject);
    return changed.equals(email) ? amended : set(amended, "email", changed);
  }

  private static Json senders(String list) {
    Map<String, List<String>> types = new LinkedHashMap<>();
    for (String item : list.split(",", -1)) {
      int colon = item.lastIndexOf(':');
      if (!item.isBlank()) {
        types
            .computeIfAbsent(
                colon < 0 ? item : item.substring(0, colon), unused -> new ArrayList<>())
            .add(colon < 0 ? "txt" : item.substring(colon + 1));
      }
    }
    Json.Builder senders = Json.object();
    types.forEach((name, its) -> senders.put(name, Json.texts(its)));
    return senders.build();
  }

  private static Json text(Json object, String key, @Nullable String value) {
    return set(object, key, value == null ? null : Json.of(value));
  }

  static Json set(Json object, String key, @Nullable Json value) {
    if (value == null || !(object instanceof Json.Obj old)) {
      return object;
    }
    List<Json.Member> members = new ArrayList<>(old.members());
    members.removeIf(member -> ConfigReader.sameKey(member.key(), key));
    members.add(new Json.Member(key, value, Json.Place.NOWHERE));
    return new Json.Obj(members, old.place());
  }
}
