package spfflattener.bench;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spfflattener.net.Address;
import spfflattener.net.Family;
import spfflattener.net.Network;
import spfflattener.testing.Checkout;
import spfflattener.testing.Zone;

/** Domains with twelve vendors each, drawn with a fixed seed. */
record Fleet(Zone zone, SortedMap<String, List<String>> senders) {
  /** An address that only terms that depend on the message let pass. */
  static final String DYNAMIC_ADDRESS = "192.0.2.1";

  /** With own vendors, two of each domain's twelve belong to it alone, each a tree of two names. */
  static Fleet of(int domains, boolean ownVendors) throws IOException {
    Random random = new Random(1);
    boolean real = Files.exists(Checkout.SHARED.resolve("vendors"));
    Zone zone =
        real ? Zone.of(Checkout.json(Checkout.SHARED.resolve("vendors/dns.json"))) : new Zone();
    List<String> vendors =
        new ArrayList<>(
            real
                ? Checkout.texts(Checkout.json(Checkout.SHARED.resolve("vendors/roots.json")))
                : IntStream.range(0, 37)
                    .mapToObj(i -> invent(zone, "vendor" + i + ".example", random))
                    .toList());
    Stream.of("_spf.mta.salesforce.com", "_spf.sparkpostmail.com")
        .forEach(name -> zone.set(DYNAMIC_ADDRESS + "." + name, "A", "127.0.0.2"));
    zone.set("1.2.0.192.in-addr.arpa", "PTR", "a.yahoo.net", "a.mail.ovh.net")
        .set("a.yahoo.net", "A", DYNAMIC_ADDRESS)
        .set("a.mail.ovh.net", "A", DYNAMIC_ADDRESS);
    SortedMap<String, List<String>> senders = new TreeMap<>();
    for (int i = 0; i < domains; i++) {
      String domain = "d" + (10_000 + i) + ".example.com";
      Collections.shuffle(vendors, random);
      List<String> own = new ArrayList<>(vendors.subList(0, ownVendors ? 10 : 12));
      while (own.size() < 12) {
        own.add(invent(zone, "v" + own.size() + "-" + i + ".example", random));
      }
      senders.put(domain, own);
      zone.spf(domain, "include:spf0." + domain + " -all");
    }
    return new Fleet(zone, senders);
  }

  private static String invent(Zone zone, String name, Random random) {
    Supplier<String> networks =
        () ->
            random
                .ints(5, 11 << 24, 100 << 24)
                .mapToObj(
                    bits ->
                        "ip4:"
                            + new Network(new Address(Family.V4, 0, bits), 22 + random.nextInt(8)))
                .collect(joining(" "));
    zone.spf(name, networks.get() + " include:more." + name + " ~all")
        .spf("more." + name, networks.get() + " ~all");
    return name;
  }

  /** A config that r53spflat reads too. */
  String config(String resolver) {
    Map<String, Map<String, String>> domains = new TreeMap<>();
    senders.forEach(
        (domain, names) ->
            domains.put(
                domain,
                names.stream()
                    .collect(
                        Collectors.toMap(
                            name -> name, name -> "txt", (a, b) -> a, LinkedHashMap::new))));
    return Checkout.toJson(
        Map.of(
            "sending domains",
            domains,
            "resolvers",
            List.of(resolver),
            "email",
            Map.of("to", "dns@example.com", "from", "spf@example.com", "server", "127.0.0.1:1")));
  }

  String spf53Config(String zoneId) {
    return Checkout.toJson(
        Map.of(
            "resolver_ips",
            List.of("127.0.0.1"),
            "domains",
            senders.entrySet().stream()
                .map(
                    it ->
                        Map.of(
                            "name",
                            it.getKey(),
                            "hosted_zone_id",
                            zoneId,
                            "includes",
                            it.getValue()))
                .toList()));
  }
}
