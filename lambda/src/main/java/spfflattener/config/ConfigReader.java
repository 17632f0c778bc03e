package spfflattener.config;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toSet;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import spfflattener.dns.DomainName;
import spfflattener.dns.ResolverSpec;
import spfflattener.json.Json;
import spfflattener.json.JsonException;
import spfflattener.json.JsonReader;
import spfflattener.provider.file.FileSettings;
import spfflattener.text.Printable;

/** Reads a configuration, telling every problem at once. */
public final class ConfigReader {
  public static final int MAX_BYTES = 32 << 20;

  /** The keys that {@code per_domain} cannot override. */
  static final List<String> TOP_KEYS =
      List.of(
          "$schema",
          "sending domains",
          "per_domain",
          "resolvers",
          "chain_names",
          "heartbeat",
          "output",
          "profile",
          "max_record_bytes");

  static final List<String> KEYS =
      Stream.concat(TOP_KEYS.stream(), DomainSettingsReader.KEYS.stream()).toList();

  private ConfigReader() {}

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
    return read(json, ConfigSource.of(file, base));
  }

  public static Config read(Json json, ConfigSource source) throws ConfigException {
    Path base = source.base();
    Findings findings = new Findings(source.name());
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
    PerDomain perDomain = new PerDomainReader(root, base, findings).read(domains.keySet());
    List<ResolverSpec> resolvers = resolvers(root, base, domains.keySet(), perDomain);
    Optional<EmailSettings> email =
        EmailReader.read(
            root,
            perDomain.all().flatMap(it -> it.recipients().stream()).distinct().toList(),
            findings);
    Optional<Confidential> heartbeat = root.read("heartbeat", Confidential::url);
    String output = root.text("output", it -> it).orElse(Config.DEFAULT_OUTPUT);
    Optional<String> profile = root.text("profile", it -> it);
    OptionalInt maxRecordBytes =
        root.number("max_record_bytes", 64, 3900).stream().mapToInt(it -> it).findFirst();
    if (findings.hasProblems()) {
      throw findings.failure();
    }
    return new Config(
        source.location(),
        domains,
        patterns,
        resolvers,
        email,
        heartbeat,
        output,
        profile,
        maxRecordBytes,
        perDomain.map(it -> it.with(source.providers().apply(it.provider()))),
        findings.warnings());
  }

  private static Json.Place placeOf(DomainName domain, Section root) {
    return root.find("sending domains").orElseThrow().asObject().members().stream()
        .filter(member -> DomainName.typed(member.key()).equals(Optional.of(domain)))
        .findFirst()
        .orElseThrow()
        .place();
  }

  /** A zone file's path with {domain} stands for one file for each domain. */
  private static List<ResolverSpec> resolvers(
      Section root, Path base, Set<DomainName> domains, PerDomain perDomain) {
    return root.list("resolvers", it -> ResolverSpec.parse(FileSettings.pattern(it), base)).stream()
        .flatMap(
            spec ->
                spec instanceof ResolverSpec.ZoneFile file
                    ? zoneFiles(file.path(), domains, perDomain).stream()
                        .map(ResolverSpec.ZoneFile::new)
                    : Stream.of(spec))
        .distinct()
        .toList();
  }

  /** If the path names the provider's fragments, a domain that is published elsewhere has none. */
  private static List<Path> zoneFiles(Path pattern, Set<DomainName> domains, PerDomain perDomain) {
    List<Path> all = domains.stream().map(it -> FileSettings.bound(pattern, it)).toList();
    if (all.contains(pattern)) {
      return List.of(pattern);
    }
    Set<Path> written =
        domains.stream()
            .flatMap(it -> perDomain.of(it).provider().files().stream())
            .collect(toSet());
    List<Path> fragments = all.stream().filter(written::contains).toList();
    return fragments.isEmpty() ? all : fragments;
  }
}
