package spfflattener.net;

import static org.assertj.core.api.Assertions.assertThat;

import inet.ipaddr.IPAddress;
import inet.ipaddr.IPAddressString;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import spfflattener.testing.Spf;

class AddressSetTest {
  private static List<Network> randomNetworks(Random random, Family family) {
    List<Network> networks = new ArrayList<>();
    // Near the ends of the space and around the boundary between the two halves of IPv6.
    List<String> bases =
        family == Family.V4
            ? List.of("0.0.0.0", "255.255.255.0", "127.255.255.128")
            : List.of("::", "ffff:ffff:ffff:ffff:ffff:ffff:ffff:ff00", "1::ffff:ffff:ffff:ff80");
    for (int i = random.nextInt(10); i >= 0; i--) {
      Address address = Spf.ip(bases.get(random.nextInt(3)));
      for (int steps = random.nextInt(256); steps > 0; steps--) {
        address = address.next();
      }
      networks.add(
          new Network(
              address,
              random.nextInt(25) == 0
                  ? random.nextInt(family.bits())
                  : family.bits() - random.nextInt(7)));
    }
    return networks;
  }

  private static IPAddress theirs(Network network) {
    return new IPAddressString(network.first() + "/" + network.length())
        .getAddress()
        .toPrefixBlock();
  }

  private static List<String> cover(List<IPAddress> blocks) {
    return blocks.isEmpty()
        ? List.of()
        : Stream.of(blocks.get(0).mergeToPrefixBlocks(blocks.toArray(IPAddress[]::new)))
            .map(IPAddress::toCanonicalString)
            .sorted()
            .toList();
  }

  private static List<String> cover(AddressSet set) {
    return set.networks().stream().map(it -> theirs(it).toCanonicalString()).sorted().toList();
  }

  @Property(seed = "1", tries = 400)
  void agreesWithAnIndependentLibrary(@ForAll long seed, @ForAll Family family) {
    Random random = new Random(seed);
    List<Network> left = randomNetworks(random, family);
    List<Network> right = randomNetworks(random, family);
    List<IPAddress> difference = left.stream().map(AddressSetTest::theirs).toList();
    for (Network hole : right) {
      difference =
          difference.stream()
              .flatMap(
                  block ->
                      Stream.of(
                          block
                              .coverWithSequentialRange()
                              .subtract(theirs(hole).coverWithSequentialRange())))
              .<IPAddress>flatMap(range -> Stream.of(range.spanWithPrefixBlocks()))
              .toList();
    }
    AddressSet a = AddressSet.of(left);
    AddressSet b = AddressSet.of(right);
    assertThat(cover(a.union(b)))
        .isEqualTo(
            cover(
                Stream.concat(left.stream(), right.stream()).map(AddressSetTest::theirs).toList()));
    assertThat(cover(a.minus(b))).isEqualTo(cover(difference));
    assertThat(a.intersect(b)).isEqualTo(b.intersect(a));
    assertThat(b.encloses(a)).isEqualTo(difference.isEmpty());
    assertThat(a.encloses(a.minus(b))).isTrue();
    assertThat(a.size(family))
        .isEqualTo(
            a.networks().stream()
                .map(it -> theirs(it).getCount())
                .reduce(BigInteger.ZERO, BigInteger::add));
    assertThat(AddressSet.parse(a.toString())).isEqualTo(a);
    for (Network probe : right) {
      IPAddress address = new IPAddressString(probe.last().toString()).getAddress();
      assertThat(a.contains(probe.last()))
          .isEqualTo(left.stream().anyMatch(it -> theirs(it).contains(address)))
          .isEqualTo(left.stream().anyMatch(it -> it.contains(probe.last())));
    }
  }

  @Test
  void familiesNeverMerge() {
    assertThat(AddressSet.parse("255.255.255.255 ::").networks()).hasSize(2);
    assertThat(AddressSet.ALL.minus(AddressSet.parse("::/0"))).hasToString("0.0.0.0/0");
  }

  @ParameterizedTest
  @CsvSource({
    "2001:DB8:0:0:1:0:0:1, 2001:db8::1:0:0:1",
    "1:0:2:3:4:5:6:7, 1:0:2:3:4:5:6:7",
    "::ffff:1.2.3.4, ::ffff:102:304",
    "1::, 1::",
    "::/0, ::/0",
    "192.0.2.77/26, 192.0.2.64/26"
  })
  void printsTheShortestForm(String text, String printed) {
    assertThat(Network.parse(text).orElseThrow()).hasToString(printed);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "1.2.3",
        "1.2.3.4.5",
        "01.2.3.4",
        "1.2.3.256",
        "1.2.3.4/",
        "1.2.3.4/08",
        "\u0661.2.3.4",
        ":::",
        "1::2::3",
        "1:2:3:4:5:6:7::8",
        "fe80::1%eth0",
        "1.2.3.4::",
        "localhost"
      })
  void rejectsLooseForms(String text) {
    assertThat(Network.parse(text)).isEmpty();
  }
}
