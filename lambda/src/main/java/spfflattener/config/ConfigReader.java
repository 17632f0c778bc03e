package spfflattener.config;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import spfflattener.dns.DomainName;
import spfflattener.dns.ResolverSpec;
import spfflattener.json.Json;
import spfflattener.json.JsonException;
import spfflattener.json.JsonReader;
import spfflattener.provider.ProviderSettings;
import spfflattener.provider.cloudflare.CloudflareSettings;
import spfflattener.spf.Limits;
import spfflattener.text.Printable;
import spfflattener.trust.Thresholds;

/** Reads a configuration, telling every problem at once. */
public final class ConfigReader {
  public static final int MAX_BYTES = 32 << 20;

  static final List<String> KEYS =
      Stream.concat(
              Stream.of(
                  "$schema",
                  "sending domains",
                  "resolvers",
                  "email",
                  "webhooks",
                  "chain_names",
                  "max_lookups",
                  "output",
                  "profile",
                  "ttl",
                  "max_record_bytes",
                  "ignore",
                  "guards"),
              ProviderReader.keys().stream())
          .toList();
  static final List<String> GUARD_KEYS =
      List.of(
          "shortest_ipv4_prefix",
          "shortest_ipv6_prefix",
          "max_growth_factor",
          "max_loss_percent",
          "hold_losses_for");

  private ConfigReader() {}

  public static Config read(Path file) throws ConfigException {
    return read(parse(file), file.toString(), directoryOf(file));
  }

  /** Keys may differ in case, spaces, dashes and underscores. */
  public static boolean sameKey(String one, String other) {
    return fold(one).equalsIgnoreCase(fold(other));
  }

  private static String fold(String key) {
    return key.strip().replace(" ", "").replace("_", "").replace("-", "");
  }

  /** What {@code file:} paths in a config are relative to. */
  public static Path directoryOf(Path file) {
    return requireNonNullElse(file.getParent(), Path.of(""));
  }

  public static Json parse(Path file) throws ConfigException {
    try (InputStream in = Files.newInputStream(file)) {
      return parse(in.readNBytes(MAX_BYTES + 1), file.toString());
    } catch (NoSuchFileException e) {
      throw new ConfigException(
          file
              + ": no such file. Name a config with --config, or make one with: spf-flattener init"
              + " DOMAIN");
    } catch (IOException e) {
      throw new ConfigException(file + ": cannot be read: " + Printable.cause(e));
    }
  }

  public static Json parse(byte[] bytes, String file) throws ConfigException {
    if (bytes.length > MAX_BYTES) {
      throw new ConfigException(file + ": larger than the limit of " + (MAX_BYTES >> 20) + " MiB");
    }
    try {
      return JsonReader.lenient(ConfigText.decode(bytes));
    } catch (JsonException e) {
      Findings findings = new Findings(file);
      findings.problem(e.place(), e.reason());
      throw findings.failure();
    }
  }

  public static Config read(Json json, String file, Path base) throws ConfigException {
    Findings findings = new Findings(file);
    Section root =
        findings
            .read("the config", json, it -> new Section("", it.asObject(), KEYS, findings))
            .orElseThrow(findings::failure);
    if (root.find("sending domains").isEmpty()) {
      findings.problem(json.place(), "\"sending domains\" is missing");
    }
    NavigableMap<DomainName, List<Sender>> domains =
        root.read("sending domains", it -> new DomainsReader(findings).read(it.asObject()))
            .orElse(new TreeMap<>());
    ChainPatterns patterns =
        root.read("chain_names", it -> ChainPatterns.read(it, domains.keySet(), findings))
            .orElse(ChainPatterns.DEFAULT);
    patterns
        .conflicts(domains.keySet())
        .forEach(
            (domain, conflict) ->
                findings.problem(placeOf(domain, root), domain + ": " + conflict));
    List<WebhookSettings> webhooks =
        root.read("webhooks", it -> WebhookSettings.read(it, findings)).orElse(List.of());
    int maxLookups = root.number("max_lookups", 1, Limits.MAX_LOOKUPS).orElse(Limits.MAX_LOOKUPS);
    ProviderSettings provider = ProviderReader.read(root, base, findings);
    boolean cloudflare = provider instanceof CloudflareSettings;
    List<ResolverSpec> resolvers = root.list("resolvers", it -> ResolverSpec.parse(it, base));
    Optional<EmailSettings> email =
        root.section("email", EmailReader.KEYS)
            .flatMap(
                it -> EmailReader.read(it, root.find("email").orElseThrow().place(), findings));
    String output = root.text("output", it -> it).orElse(Config.DEFAULT_OUTPUT);
    Optional<String> profile = root.text("profile", it -> it);
    OptionalLong ttl =
        root.number("ttl", cloudflare ? 60 : 0, cloudflare ? 86_400 : 604_800).stream()
            .mapToLong(it -> it)
            .findFirst();
    OptionalInt maxRecordBytes =
        root.number("max_record_bytes", 64, 3900).stream().mapToInt(it -> it).findFirst();
    Set<DomainName> ignored =
        Set.copyOf(
            root.list(
                "ignore", it -> DomainsReader.domain(it.replaceFirst("(?i)^\\+?include:", ""))));
    Thresholds guards =
        root.section("guards", GUARD_KEYS).map(ConfigReader::thresholds).orElse(Thresholds.DEFAULT);
    if (findings.hasProblems()) {
      throw findings.failure();
    }
    return new Config(
        file,
        domains,
        patterns,
        resolvers,
        email,
        webhooks,
        output,
        profile,
        provider,
        ttl,
        maxRecordBytes,
        maxLookups,
        ignored,
        guards,
        findings.warnings());
  }

  private static Json.Place placeOf(DomainName domain, Section root) {
    return root.find("sending domains").orElseThrow().asObject().members().stream()
        .filter(member -> DomainName.typed(member.key()).equals(Optional.of(domain)))
        .findFirst()
        .orElseThrow()
        .place();
  }

  /** Empty for "forever". */
  private static Optional<Duration> duration(Json value) {
    String text =
        value instanceof Json.Text given ? given.value().strip().toLowerCase(Locale.ROOT) : "";
    Matcher form = Pattern.compile("([0-9]{1,6}) ?([smhd])").matcher(text);
    if (text.equals("forever")) {
      return Optional.empty();
    }
    if (!form.matches()) {
      throw new IllegalArgumentException(
          "write a number with s, m, h or d, such as \"24h\", or \"forever\"");
    }
    ChronoUnit unit =
        List.of(ChronoUnit.SECONDS, ChronoUnit.MINUTES, ChronoUnit.HOURS, ChronoUnit.DAYS)
            .get("smhd".indexOf(form.group(2)));
    return Optional.of(Duration.of(Long.parseLong(form.group(1)), unit));
  }

  private static Thresholds thresholds(Section guards) {
    Thresholds usual = Thresholds.DEFAULT;
    return new Thresholds(
        guards.number("shortest_ipv4_prefix", 1, 32).orElse(usual.shortestV4Prefix()),
        guards.number("shortest_ipv6_prefix", 1, 128).orElse(usual.shortestV6Prefix()),
        guards.number("max_growth_factor", 1, Integer.MAX_VALUE).orElse(usual.maxGrowth()),
        guards.number("max_loss_percent", 0, 100).orElse(usual.maxLossPercent()),
        guards.read("hold_losses_for", ConfigReader::duration).orElse(usual.holdLossesFor()));
  }
}
