package spfflattener.testing;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spfflattener.spf.ReverseNames;

/** Vendor trees with every mechanism and qualifier, over so few addresses that ranges overlap. */
public final class RandomTrees {
  public static final int NAMES = 6;
  public static final List<String> PROBES =
      IntStream.range(0, 34)
          .boxed()
          .flatMap(i -> Stream.of("192.0.2." + i, "2001:db8::" + Integer.toHexString(i)))
          .toList();

  public final Zone zone = new Zone();
  private final List<String> records = new ArrayList<>();
  private final Random random;
  private final boolean dynamic;

  public RandomTrees(long seed) {
    random = new Random(seed);
    dynamic = random.nextInt(3) > 0;
    for (int i = 0; i < NAMES; i++) {
      String name = name(i);
      List<String> terms = new ArrayList<>();
      for (int count = random.nextInt(5); count >= 0; count--) {
        terms.add(pick("", "", "", "", "", "+", "-", "~", "?") + mechanism(i));
      }
      terms.add(
          pick(
              "-all",
              "~all",
              "?all",
              "",
              "",
              i + 1 < NAMES ? "redirect=" + name(i + 1) : "",
              "exp=why.%{d}"));
      records.add("v=spf1 " + String.join(" ", terms));
      zone.set(name, "TXT", records.get(i), "other text")
          .set(name, "A", "192.0.2." + random.nextInt(32))
          .set(name, "MX", "10 " + name(random.nextInt(NAMES)));
      if (random.nextBoolean()) {
        zone.set(name, "AAAA", "2001:db8::" + Integer.toHexString(random.nextInt(32)));
      }
      PROBES.forEach(ip -> dynamicData(name, ip));
    }
  }

  public static String name(int index) {
    return "v" + index + ".example";
  }

  public List<String> records() {
    return records;
  }

  private void dynamicData(String name, String ip) {
    if (ip.contains(".") && random.nextInt(3) == 0) {
      zone.set(ip + "._ok." + name, "A", "127.0.0.2");
    }
    if (ip.contains(".") && random.nextInt(4) > 0) {
      zone.spf(ip + "._in." + name, pick("+all", "-all", "-all"));
    }
    if (random.nextInt(8) == 0) {
      String host = "h" + PROBES.indexOf(ip) + "." + name;
      zone.add(ReverseNames.pointerOf(Spf.ip(ip)).toString(), "PTR", List.of(host))
          .set(host, ip.contains(".") ? "A" : "AAAA", ip)
          .set(host + "._p.example", "A", "127.0.0.2");
    }
  }

  private String mechanism(int index) {
    String later =
        index + 1 < NAMES ? "include:" + name(index + 1 + random.nextInt(NAMES - index - 1)) : "a";
    String host =
        pick("", "", ":" + name(random.nextInt(NAMES)), ":%{d}", ":gone.example")
            + pick("", "", "/30", "//126", "/29//125");
    String live =
        dynamic
            ? pick(
                "exists:%{i}._ok.%{d}",
                "exists:%{i}._ok.%{d}",
                "ptr",
                "ptr:" + name(0),
                "include:%{i}._in.%{d}",
                "exists:%{p}._p.example",
                "a:%{i}._ok.%{d2}/8")
            : later;
    String v4 = "ip4:192.0.2." + random.nextInt(32) + "/" + (28 + random.nextInt(5));
    String v6 =
        "ip6:2001:db8::"
            + Integer.toHexString(random.nextInt(32))
            + "/"
            + (124 + random.nextInt(5));
    return random.nextInt(40) == 0
        ? "all"
        : pick(v4, v4, v4, v6, v6, "a" + host, "mx" + host, later, later, live);
  }

  private String pick(String... options) {
    return options[random.nextInt(options.length)];
  }
}
