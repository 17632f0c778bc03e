package spfflattener.receiver;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import spfflattener.config.ConfigException;
import spfflattener.dns.DomainName;
import spfflattener.net.Address;
import spfflattener.net.AddressSet;
import spfflattener.net.Network;
import spfflattener.text.Printable;

/** Reads policyd-spf.conf: {@code Name = value} lines and {@code #} comments. */
public final class PolicySettingsReader {
  private record Setting(String name, String value, String place) {}

  private final Map<String, Setting> unread = new LinkedHashMap<>();
  private final List<String> problems = new ArrayList<>();

  private PolicySettingsReader() {}

  public static PolicySettings read(Path file) throws ConfigException {
    try {
      return read(new String(Files.readAllBytes(file), UTF_8), file.toString());
    } catch (IOException e) {
      throw new ConfigException(file + ": cannot be read: " + Printable.cause(e));
    }
  }

  public static PolicySettings read(String text, String file) throws ConfigException {
    PolicySettingsReader reader = new PolicySettingsReader();
    List<String> lines = text.replace("\ufeff", "").lines().toList();
    for (int i = 0; i < lines.size(); i++) {
      String[] pair = lines.get(i).split("#", 2)[0].split("=", 2);
      String place = file + ":" + (i + 1) + ": ";
      if (pair.length == 2) {
        reader.unread.put(
            pair[0].strip().toLowerCase(Locale.ROOT),
            new Setting(pair[0].strip(), pair[1].strip(), place));
      } else if (!pair[0].isBlank()) {
        reader.problems.add(place + "expected Name = value");
      }
    }
    PolicySettings settings = reader.settings();
    if (!reader.problems.isEmpty()) {
      throw new ConfigException(reader.problems);
    }
    return settings;
  }

  private PolicySettings settings() {
    // In policyd-spf, TestOnly = 0 turns testing on: the setting kept the sense of an older name.
    boolean enforcing = flag("TestOnly", flag("defaultSeedOnly", true));
    // Its Authentication-Results header is not supported, so that value stays for the warning.
    Setting headerType = unread.get("header_type");
    boolean header = headerType == null || !headerType.value().equalsIgnoreCase("none");
    if (headerType != null && (!header || headerType.value().equalsIgnoreCase("spf"))) {
      unread.remove("header_type");
    }
    AddressSet skipped =
        unread.containsKey("skip_addresses")
            ? networks("skip_addresses")
            : AddressSet.parse("127.0.0.0/8 ::1");
    return new PolicySettings(
        rejection("HELO_reject"),
        rejection("Mail_From_reject"),
        flag("PermError_reject", false),
        flag("TempError_Defer", false),
        !enforcing,
        header,
        skipped.union(networks("Whitelist")),
        domains("HELO_Whitelist"),
        domains("Domain_Whitelist"),
        domains("Domain_Whitelist_PTR"),
        domains("Reject_Not_Pass_Domains"),
        unread.values().stream()
            .map(
                it ->
                    it.place()
                        + it.name()
                        + " = "
                        + it.value()
                        + " is not supported and is ignored")
            .toList());
  }

  private <T> Optional<T> take(String name, String expected, Function<String, Optional<T>> reader) {
    Setting setting = unread.remove(name.toLowerCase(Locale.ROOT));
    Optional<T> value = setting == null ? Optional.empty() : reader.apply(setting.value());
    if (setting != null && value.isEmpty()) {
      problems.add(
          setting.place()
              + name
              + ": "
              + Printable.quoted(setting.value())
              + " is not "
              + expected);
    }
    return value;
  }

  private boolean flag(String name, boolean usual) {
    return take(
            name,
            "True, False, 1 or 0",
            text ->
                Optional.of(text)
                    .filter(it -> it.matches("(?i)true|false|[01]"))
                    .map(it -> it.matches("(?i)true|1")))
        .orElse(usual);
  }

  private PolicySettings.Rejection rejection(String name) {
    return take(
            name,
            "SPF_Not_Pass, Softfail, Fail, Null, False or No_Check",
            text ->
                Stream.of(PolicySettings.Rejection.values())
                    .filter(it -> it.name().equalsIgnoreCase(text))
                    .findFirst())
        .orElse(PolicySettings.Rejection.FAIL);
  }

  private <T> List<T> list(String name, String expected, Function<String, Optional<T>> each) {
    return take(
            name,
            expected,
            text -> {
              List<Optional<T>> items =
                  Stream.of(text.split("[,\\s]+", -1))
                      .filter(it -> !it.isEmpty())
                      .map(each)
                      .toList();
              return items.stream().allMatch(Optional::isPresent)
                  ? Optional.of(items.stream().map(Optional::orElseThrow).toList())
                  : Optional.empty();
            })
        .orElse(List.of());
  }

  private AddressSet networks(String name) {
    return AddressSet.of(
        list(
            name,
            "a list of networks",
            text -> Network.parse(text).map(PolicySettingsReader::unmapped)));
  }

  /** Clients are compared after unmapping, so mapped networks must be too. */
  private static Network unmapped(Network network) {
    Address first = network.first().unmapped();
    return first.family() == network.family() ? network : new Network(first, network.length() - 96);
  }

  private List<DomainName> domains(String name) {
    return list(name, "a list of domains", DomainName::typed);
  }
}
