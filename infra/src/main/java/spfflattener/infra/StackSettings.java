package spfflattener.infra;

import static java.util.stream.Collectors.joining;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spfflattener.aws.AssumedRole;
import spfflattener.chain.ChainPattern;
import spfflattener.config.Confidential;
import spfflattener.config.Config;
import spfflattener.config.ConfigException;
import spfflattener.config.ConfigReader;
import spfflattener.config.ConfigSource;
import spfflattener.dns.DomainName;
import spfflattener.dns.ResolverSpec;
import spfflattener.provider.ProviderSecret;
import spfflattener.provider.cloudflare.CloudflareSettings;
import spfflattener.provider.rfc2136.Rfc2136Settings;
import spfflattener.provider.route53.Route53Settings;
import spfflattener.text.Printable;

/**
 * The context values, and the config that they name.
 *
 * @param silenceMinutes how long without a run before the alarm goes off
 */
record StackSettings(
    String stackName,
    Path configFile,
    Config config,
    Path jar,
    String schedule,
    int silenceMinutes,
    boolean advisory,
    List<String> hostedZoneIds,
    Map<ProviderSecret, String> providerSecrets,
    List<ChainPattern> formerChainNames,
    int memoryMegabytes,
    boolean reserveConcurrency) {
  private static final Pattern RATE =
      Pattern.compile("rate\\(([1-9][0-9]{0,4}) (minute|hour|day)(s?)\\)");

  /** Of 4,096 bytes, the rest goes to the keys and to the locations of the config and the sums. */
  private static final int ROOM_IN_ENVIRONMENT = 3_700;

  /** CloudWatch evaluates an alarm over seven days at most. */
  private static final int LONGEST_SILENCE = 7 * 24 * 60;

  /** Context values are texts on the command line, but may be any JSON in cdk.json. */
  static StackSettings from(Function<String, @Nullable Object> context, Path root)
      throws ConfigException {
    Function<String, Optional<String>> text =
        key ->
            Optional.ofNullable(context.apply(key))
                .map(
                    value ->
                        value instanceof List<?> list
                            ? list.stream().map(String::valueOf).collect(joining(","))
                            : value.toString().strip())
                .filter(value -> !value.isEmpty());
    try {
      Path file = root.resolve(text.apply("config").orElse("config/spfs.json"));
      Config config =
          ConfigReader.read(ConfigReader.parse(file), ConfigSource.of(file).deployed(List.of()));
      String schedule = text.apply("schedule").orElse("rate(15 minutes)");
      int silence = usualSilence(schedule);
      StackSettings settings =
          new StackSettings(
              matching(
                  "stackName",
                  text.apply("stackName").orElse("SpfFlattener"),
                  "[A-Za-z][A-Za-z0-9-]{0,127}",
                  "letters, digits and dashes"),
              file,
              config,
              root.resolve("lambda/target/spf-flattener.jar"),
              schedule,
              text.apply("silenceMinutes")
                  .map(it -> number("silenceMinutes", it, 5, LONGEST_SILENCE))
                  .orElse(silence),
              flag("advisory", text),
              Stream.of(text.apply("hostedZoneIds").orElse("").split(",", -1))
                  .filter(id -> !id.isBlank())
                  .map(Route53Settings::hostedZoneId)
                  .distinct()
                  .toList(),
              providerSecrets(config, file, text),
              Stream.of(text.apply("formerChainNames").orElse("").split(",", -1))
                  .filter(it -> !it.isBlank())
                  .map(ChainPattern::parse)
                  .toList(),
              text.apply("memory").map(it -> number("memory", it, 256, 10_240)).orElse(1024),
              flag("reserveConcurrency", text));
      settings.requireDeployable();
      return settings;
    } catch (IllegalArgumentException e) {
      throw new ConfigException("context value " + e.getMessage());
    }
  }

  private static Map<ProviderSecret, String> providerSecrets(
      Config config, Path file, Function<String, Optional<String>> text) {
    Map<ProviderSecret, String> ids = new LinkedHashMap<>();
    for (ProviderSecret secret : List.of(CloudflareSettings.SECRET, Rfc2136Settings.SECRET)) {
      Optional<String> id = text.apply(secret.context());
      if (id.isPresent() && !neededSecrets(config).contains(secret)) {
        throw new IllegalArgumentException(
            secret.context() + " is given, but " + file + " names another provider");
      }
      id.ifPresent(
          it ->
              ids.put(
                  secret,
                  matching(
                      secret.context(),
                      it,
                      "[\\w/+=.@-]+|arn:[\\w-]+:secretsmanager:[a-z0-9-]+:[0-9]{12}:secret:[\\w/+=.@-]+",
                      "a secret's name or ARN")));
    }
    return ids;
  }

  private static List<ProviderSecret> neededSecrets(Config config) {
    return config.providers().stream().flatMap(it -> it.secret().stream()).distinct().toList();
  }

  Optional<AssumedRole> roleOf(DomainName domain) {
    return config.settings(domain).provider() instanceof Route53Settings route53
        ? route53.role()
        : Optional.empty();
  }

  /** The domains in Route53 that need no role. */
  List<DomainName> domainsInOwnAccount() {
    return config.domains().keySet().stream()
        .filter(
            it -> config.settings(it).provider() instanceof Route53Settings && roleOf(it).isEmpty())
        .toList();
  }

  /** By the role's ARN. */
  SortedMap<String, List<DomainName>> domainsByRole() {
    SortedMap<String, List<DomainName>> byRole = new TreeMap<>();
    for (DomainName domain : config.domains().keySet()) {
      roleOf(domain)
          .ifPresent(
              it -> byRole.computeIfAbsent(it.arn(), unused -> new ArrayList<>()).add(domain));
    }
    return byRole;
  }

  /** Those in Secrets Manager that the function reads, by name or ARN. */
  List<String> secrets() {
    Stream<String> ofConfig =
        confidential(Confidential.Origin.SECRETS_MANAGER).map(Confidential::text);
    return Stream.concat(providerSecrets.values().stream(), ofConfig).toList();
  }

  List<String> warnings() {
    return Stream.concat(
            config.warnings().stream(),
            confidential(Confidential.Origin.ENVIRONMENT)
                .map(
                    it ->
                        "the stack does not set "
                            + it
                            + " for the function; write secret:NAME instead"))
        .toList();
  }

  private Stream<Confidential> confidential(Confidential.Origin origin) {
    Stream<Confidential> ofWebhooks =
        config.webhooks().stream()
            .flatMap(it -> Stream.concat(Stream.of(it.url()), it.secret().stream()));
    return Stream.concat(ofWebhooks, config.heartbeat().stream())
        .filter(it -> it.origin() == origin)
        .distinct();
  }

  private void requireDeployable() throws ConfigException {
    List<String> problems = new ArrayList<>();
    if (config.providers().stream().anyMatch(it -> !it.files().isEmpty())
        || config.resolvers().stream().anyMatch(ResolverSpec.ZoneFile.class::isInstance)) {
      problems.add(
          configFile
              + ": the Lambda has no files, so neither provider nor resolvers can be file:PATH, and"
              + " there is no tsig_key_file");
    }
    for (ProviderSecret secret : neededSecrets(config)) {
      if (!providerSecrets.containsKey(secret) && !advisory) {
        problems.add(
            configFile
                + ": put the provider's credentials into Secrets Manager, and name the secret with"
                + " -c "
                + secret.context()
                + "=NAME");
      }
    }
    if (String.join(",", hostedZoneIds).length()
            + String.join("", providerSecrets.values()).length()
        > ROOM_IN_ENVIRONMENT) {
      problems.add(
          "hostedZoneIds has too many ids for the 4 KB of a function's environment. Leave it out,"
              + " and put the ids that choose among zones of one name into the config's"
              + " hosted_zone_ids");
    }
    if (!problems.isEmpty()) {
      throw new ConfigException(problems);
    }
  }

  /** Three missed runs; for a cron expression, a day and a bit. */
  private static int usualSilence(String schedule) {
    Matcher rate = RATE.matcher(schedule);
    if (rate.matches() && rate.group(1).equals("1") == rate.group(3).isEmpty()) {
      int unit = rate.group(2).equals("minute") ? 1 : rate.group(2).equals("hour") ? 60 : 24 * 60;
      return Math.min(LONGEST_SILENCE, Math.max(30, 3 * unit * Integer.parseInt(rate.group(1))));
    }
    matching(
        "schedule",
        schedule,
        "cron\\((\\S+ ){5}\\S+\\)",
        "such as rate(15 minutes), rate(1 hour) or cron(0 * * * ? *)");
    String[] fields = schedule.split(" ", -1);
    if (fields[2].equals("?") == fields[4].equals("?")) {
      throw new IllegalArgumentException(
          "schedule must be a cron(...) with ? for exactly one of the day of the month and the day"
              + " of the week, such as cron(0 6 * * ? *)");
    }
    return 26 * 60;
  }

  private static boolean flag(String key, Function<String, Optional<String>> text) {
    return Boolean.parseBoolean(
        matching(key, text.apply(key).orElse("false"), "(?i)true|false", "true or false"));
  }

  private static int number(String key, String text, int least, int most) {
    int number = text.matches("[0-9]{1,9}") ? Integer.parseInt(text) : -1;
    if (number < least || number > most) {
      throw new IllegalArgumentException(key + " must be a number from " + least + " to " + most);
    }
    return number;
  }

  private static String matching(String key, String text, String pattern, String expected) {
    if (!text.matches(pattern)) {
      throw new IllegalArgumentException(
          key + " must be " + expected + ", not " + Printable.quoted(text));
    }
    return text;
  }
}
