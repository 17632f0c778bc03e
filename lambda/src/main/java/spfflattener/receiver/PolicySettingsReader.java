package spfflattener.receiver;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;
import spfflattener.config.ConfigException;
import spfflattener.dns.DomainName;
import spfflattener.net.Address;
import spfflattener.net.AddressSet;
import spfflattener.net.Network;
import spfflattener.spf.Limits;
import spfflattener.text.Encodings;
import spfflattener.text.Printable;

/**
 * Reads policyd-spf.conf: {@code Name = value} lines and {@code #} comments. Like policyd-spf, it
 * goes on past what it cannot read, since Postfix defers all mail while it gets no reply. That
 * program minds letter case, so a setting that can reject mail counts only in its exact spelling.
 */
public final class PolicySettingsReader {
  /** Where Debian, and other systems, install the file. */
  public static final List<Path> INSTALLED =
      List.of(
          Path.of("/etc/postfix-policyd-spf-python/policyd-spf.conf"),
          Path.of("/etc/python-policyd-spf/policyd-spf.conf"));

  /** They concern only the original's log, wording or milter. */
  private static final List<String> HARMLESS =
      List.of(
          "debuglevel queueid hide_receiver socket pidfile userid umask internalhosts inthosts macrolist"
              .split(" ", -1));

  private static final Map<String, PolicySettings.Rejection> REJECTING =
      Map.of(
          "SPF_Not_Pass",
          PolicySettings.Rejection.SPF_NOT_PASS,
          "Softfail",
          PolicySettings.Rejection.SOFTFAIL,
          "Fail",
          PolicySettings.Rejection.FAIL);

  private record Setting(String name, String value, String place) {}

  private final List<Setting> all;
  private final Map<String, Setting> unread = new LinkedHashMap<>();
  private final Set<String> warnings;

  private PolicySettingsReader(List<Setting> settings, Set<String> warnings) {
    this.all = settings;
    this.warnings = warnings;
    settings.forEach(it -> unread.put(it.name().toLowerCase(Locale.ROOT), it));
  }

  public static PolicySettings read(Path file) throws ConfigException {
    try {
      return read(text(file), file.toString());
    } catch (IOException e) {
      throw new ConfigException(file + ": cannot be read: " + Printable.cause(e));
    }
  }

  private static String text(Path file) throws IOException {
    return Encodings.decode(Files.readAllBytes(file));
  }

  public static PolicySettings read(String text, String file) {
    Set<String> warnings = new LinkedHashSet<>();
    List<Setting> settings = new ArrayList<>();
    eachLine(text, file, (line, place) -> setting(line, place, warnings).ifPresent(settings::add));
    return new PolicySettingsReader(settings, warnings).settings();
  }

  private static void eachLine(String text, String file, BiConsumer<String, String> reader) {
    List<String> lines = text.replace("\ufeff", "").replace('\u00a0', ' ').lines().toList();
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i).split("#", 2)[0].strip();
      if (!line.isEmpty()) {
        reader.accept(line, file + ":" + (i + 1) + ": ");
      }
    }
  }

  private static Optional<Setting> setting(String text, String place, Set<String> warnings) {
    String[] pair = text.split("=", -1);
    if (pair.length != 2) {
      warnings.add(place + Printable.quoted(text) + " is not Name = value, and is ignored");
      return Optional.empty();
    }
    return Optional.of(new Setting(pair[0].strip(), pair[1].strip(), place));
  }

  private PolicySettings settings() {
    // In policyd-spf, TestOnly = 0 turns testing on: the setting kept the sense of an older name.
    Optional<String> seedOnly = take("defaultSeedOnly").map(Setting::value);
    boolean testOnly =
        take("TestOnly")
            .map(Setting::value)
            .or(() -> seedOnly)
            .filter(it -> it.matches("(?i)0+|false"))
            .isPresent();
    boolean mock = take("Mock").filter(it -> !it.value().isEmpty()).isPresent();
    AddressSet skipped =
        unread.containsKey("skip_addresses")
            ? networks("skip_addresses")
            : AddressSet.parse("127.0.0.0/8 ::1");
    PolicySettings.Identity helo = identity("HELO");
    PolicySettings.Identity mailFrom = identity("Mail_From");
    PolicySettings.Strictness strictness =
        new PolicySettings.Strictness(
            isTrue("PermError_reject"),
            isTrue("TempError_Defer"),
            take("No_Mail").filter(it -> it.value().equalsIgnoreCase("true")).isPresent(),
            testOnly,
            list(
                exactly("Reject_Not_Pass_Domains"),
                ",",
                "a domain without spaces around it",
                it -> DomainName.typed(it).filter(unused -> it.equals(it.strip()))));
    PolicySettings.Exemptions exemptions =
        new PolicySettings.Exemptions(
            mock ? AddressSet.ALL : skipped.union(networks("Whitelist")),
            domains("HELO_Whitelist"),
            domains("Domain_Whitelist"),
            domains("Domain_Whitelist_PTR"));
    PolicySettings.HeaderType header =
        value("Header_Type", "SPF, AR or None", PolicySettingsReader::header)
            .orElse(PolicySettings.HeaderType.RECEIVED_SPF);
    Optional<String> authservId =
        value("Authserv_Id", "a host name", it -> word(it, "[\\w.-]{1,100}"))
            .filter(it -> !it.equals("HOSTNAME"));
    Optional<Address> prospective = value("Prospective", "an address", Address::parse);
    boolean enhancedCodes =
        take("SPF_Enhanced_Status_Codes").filter(it -> it.value().equalsIgnoreCase("no")).isEmpty();
    int voidLimit =
        value("Void_Limit", "a number", it -> word(it, "[0-9]{1,6}"))
            .map(Integer::parseInt)
            .orElse(Limits.MAX_VOID_LOOKUPS);
    Map<String, PolicySettings> perUser =
        value("Per_User", "text,FILE", it -> word(it, "text,.+"))
            .map(this::perUser)
            .orElse(Map.of());
    HARMLESS.forEach(unread::remove);
    unread
        .values()
        .forEach(
            it ->
                warnings.add(
                    it.place()
                        + it.name()
                        + " = "
                        + it.value()
                        + " is not supported and is ignored"));
    // policyd-spf takes a limit of 0 for none.
    return new PolicySettings(
        helo,
        mailFrom,
        strictness,
        exemptions,
        header,
        authservId,
        prospective,
        enhancedCodes,
        voidLimit == 0 ? Integer.MAX_VALUE : voidLimit,
        perUser,
        List.copyOf(warnings));
  }

  /** Lines of {@code recipient,Name=value|Name=value}. */
  private Map<String, PolicySettings> perUser(String source) {
    String file = source.substring("text,".length()).strip();
    Map<String, PolicySettings> users = new HashMap<>();
    try {
      eachLine(
          text(Path.of(file)),
          file,
          (line, place) -> {
            String[] parts = line.split(",", 2);
            List<Setting> own = new ArrayList<>(all);
            Stream.of(parts[parts.length - 1].split("\\|", -1))
                .forEach(it -> setting(it, place, warnings).ifPresent(own::add));
            own.removeIf(it -> it.name().equalsIgnoreCase("Per_User"));
            users.putIfAbsent(
                parts[0].strip().toLowerCase(Locale.ROOT),
                new PolicySettingsReader(own, warnings).settings());
          });
    } catch (IOException e) {
      warnings.add(file + ": cannot be read, so Per_User is ignored: " + Printable.cause(e));
    }
    return users;
  }

  private static Optional<PolicySettings.HeaderType> header(String text) {
    return Optional.ofNullable(
        Map.of(
                "spf",
                PolicySettings.HeaderType.RECEIVED_SPF,
                "ar",
                PolicySettings.HeaderType.AUTHENTICATION_RESULTS,
                "none",
                PolicySettings.HeaderType.NONE)
            .get(text.toLowerCase(Locale.ROOT)));
  }

  private static Optional<String> word(String text, String form) {
    return Optional.of(text).filter(it -> it.matches(form));
  }

  private PolicySettings.Identity identity(String name) {
    return new PolicySettings.Identity(
        rejection(name + "_reject"),
        value(name + "_pass_restriction", "a Postfix action", it -> word(it, "[ -~]+")));
  }

  private PolicySettings.Rejection rejection(String name) {
    Setting setting = take(name).orElse(new Setting(name, "Fail", ""));
    String value = setting.value();
    PolicySettings.Rejection rejecting = REJECTING.get(value);
    if (value.matches("(?i)false|no_check") || (value.equals("Null") && name.startsWith("HELO"))) {
      return PolicySettings.Rejection.valueOf(value.toUpperCase(Locale.ROOT));
    } else if (rejecting == null) {
      warnings.add(
          setting.place()
              + name
              + ": "
              + Printable.quoted(value)
              + " is not SPF_Not_Pass, Softfail, Fail, False or No_Check (or, for HELO, Null), so"
              + " no fail is rejected");
      return PolicySettings.Rejection.ERRORS_ONLY;
    }
    return isSpelt(setting, name) ? rejecting : PolicySettings.Rejection.FAIL;
  }

  private boolean isTrue(String name) {
    return exactly(name)
        .flatMap(
            it -> read(it, it.value(), "True or False", text -> word(text, "True|(?i:false)|0")))
        .equals(Optional.of("True"));
  }

  private Optional<Setting> take(String name) {
    return Optional.ofNullable(unread.remove(name.toLowerCase(Locale.ROOT)));
  }

  private Optional<Setting> exactly(String name) {
    return take(name).filter(it -> isSpelt(it, name));
  }

  private boolean isSpelt(Setting setting, String name) {
    if (!setting.name().equals(name)) {
      warnings.add(setting.place() + setting.name() + " is ignored; write " + name);
    }
    return setting.name().equals(name);
  }

  private <T> Optional<T> value(
      String name, String expected, Function<String, Optional<T>> reader) {
    return take(name)
        .filter(it -> !it.value().isEmpty())
        .flatMap(it -> read(it, it.value(), expected, reader));
  }

  private <T> Optional<T> read(
      Setting setting, String text, String expected, Function<String, Optional<T>> reader) {
    Optional<T> value = reader.apply(text);
    if (value.isEmpty()) {
      warnings.add(
          setting.place()
              + setting.name()
              + ": "
              + Printable.quoted(text)
              + " is not "
              + expected
              + ", and is ignored");
    }
    return value;
  }

  private <T> List<T> list(
      Optional<Setting> setting,
      String separator,
      String expected,
      Function<String, Optional<T>> each) {
    return setting.stream()
        .flatMap(
            it ->
                Stream.of(it.value().split(separator, -1))
                    .filter(item -> !item.isEmpty())
                    .flatMap(item -> read(it, item, expected, each).stream()))
        .toList();
  }

  /** Clients are compared after unmapping, so mapped networks must be too. */
  private AddressSet networks(String name) {
    return AddressSet.of(
        list(
            take(name),
            "[,\\s]+",
            "a network",
            text -> Network.parse(text).map(Network::unmapped)));
  }

  private List<DomainName> domains(String name) {
    return list(
        take(name),
        "[,\\s]+",
        "a domain",
        text ->
            DomainName.typed(text.replaceFirst("^\\.", ""))
                .or(
                    () ->
                        word(text, "\\.?\\w+")
                            .flatMap(it -> DomainName.parse(it.replace(".", "")))));
  }
}
