package spfflattener.cli;

import java.util.Optional;
import java.util.stream.Stream;
import spfflattener.config.ConfigReader;
import spfflattener.json.Json;

/** A replaced tool, as whose name the launcher can be called through a link. */
enum ReplacedTool {
  SPFQUERY_LIBSPF2("spfquery\\.libspf2", "check", "--exit-codes=libspf2"),
  SPFQUERY_PERL("spfquery\\.mail-spf-perl", "check", "--exit-with-first"),
  SPFQUERY("spfquery(\\..*)?", "check"),
  SPFD("spfd(\\..*)?", "spfd"),
  POLICYD("(py)?policyd-spf", "policyd"),
  CFSPFLAT("cfspflat|cfflatten"),
  R53SPFLAT("r53spflat");

  private final String names;
  private final String arguments;

  ReplacedTool(String names, String... arguments) {
    this.names = names;
    this.arguments = String.join(" ", arguments);
  }

  static Optional<ReplacedTool> current() {
    String name = System.getProperty("spfflattener.name", "");
    return Stream.of(values()).filter(it -> name.matches(it.names)).findFirst();
  }

  String[] expand(String[] typed) {
    return Stream.concat(
            Stream.of(arguments.split(" ", -1)).filter(it -> !it.isEmpty()), Stream.of(typed))
        .toArray(String[]::new);
  }

  /** The provider that the tool always used, for a config that names none. */
  Json amend(Json config) {
    boolean stated =
        !(config instanceof Json.Obj root)
            || root.members().stream()
                .anyMatch(
                    it ->
                        ConfigReader.sameKey(it.key(), "provider")
                            || ConfigReader.sameKey(it.key(), "cf_zone"));
    return stated || !arguments.isEmpty()
        ? config
        : SpflatOptions.set(
            config, "provider", Json.of(this == CFSPFLAT ? "cloudflare" : "route53"));
  }
}
