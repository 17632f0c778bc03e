package spfflattener.flatten;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spfflattener.dns.DomainName;
import spfflattener.spf.RecordSource;
import spfflattener.testing.Spf;
import spfflattener.testing.Zone;

class FlattenerTest {
  private static final DomainName DOMAIN = DomainName.of("example.com");
  private final Zone zone = new Zone();

  private Flattened flatten(String... ignored) {
    return new Flattener(
            zone,
            RecordSource.of(zone),
            Stream.of(ignored).map(DomainName::of).collect(Collectors.toSet()))
        .flatten(Spf.record("include:v.example"), DOMAIN);
  }

  private String terms(String... ignored) {
    return ((Flattened.Exact) flatten(ignored))
        .policy()
        .policy()
        .asRecord()
        .toString()
        .substring("v=spf1".length())
        .strip();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "-include:w.example ip4:192.0.2.0/30|ip4:192.0.2.0/31|ip4:192.0.2.2/31",
        "include:w.example ip4:192.0.2.0/31|-ip4:192.0.2.0 -all|ip4:192.0.2.0/31",
        "ip4:192.0.2.1 -all include:gone.example|-all|ip4:192.0.2.1",
        "ptr exists:%{i}.%{d2} ip4:192.0.2.1|-all|ip4:192.0.2.1 ptr:v.example"
            + " exists:%{i}.v.example",
        "ip4:192.0.2.1 -exists:%{i}.x.example ~all|-all|ip4:192.0.2.1",
        "include:w.example ip4:192.0.2.9|-exists:%{i}.x.example ip4:192.0.2.1|ip4:192.0.2.9"
            + " include:w.example",
        "-ip4:192.0.2.1 include:w.example|exists:%{i}.x.example|include:v.example",
        "-include:w.example ip4:192.0.2.1|ptr|include:v.example",
        "include:%{i}.x.example ip4:192.0.2.1|-all|include:v.example",
        "ip4:192.0.2.1 redirect=%{i}.%{d}|-all|ip4:192.0.2.1 include:%{i}.v.example",
        "exists:%{p}.x.example|-all|include:v.example",
        "exists:%{i}._.%{d1}.%{d1r}|-all|exists:%{i}._.example.v"
      })
  void liftsWhatKeepsItsMeaningAndKeepsTheSmallestIncludeLive(
      String outer, String inner, String expected) {
    zone.spf("v.example", outer).spf("w.example", inner);
    assertThat(terms()).isEqualTo(expected);
  }

  @Test
  void aFaultIsNamedWithItsPath() {
    zone.spf("v.example", "include:w.example")
        .spf("w.example", "include:x.example")
        .spf("x.example", "ip4:1.2.3");
    assertThat(((Flattened.Broken) flatten()).reason())
        .startsWith("v.example -> w.example -> x.example: ")
        .contains("ip4:1.2.3");
  }

  @Test
  void aFailedHostLookupBreaksTheSenderButAGoneHostOnlyWarns() {
    zone.spf("v.example", "a:host.example ip4:192.0.2.1");
    assertThat(((Flattened.Exact) flatten()).warnings())
        .singleElement()
        .asString()
        .contains("host.example does not exist");
    zone.fail("host.example", Zone.Fault.SERVFAIL);
    assertThat(((Flattened.Broken) flatten()).reason()).contains("host.example A failed");
  }

  @Test
  void anIgnoredIncludeMatchesNothing() {
    zone.spf("v.example", "include:dead.example ip4:192.0.2.1");
    assertThat(((Flattened.Broken) flatten()).vanished()).contains(DomainName.of("dead.example"));
    assertThat(terms("dead.example")).isEqualTo("ip4:192.0.2.1");
  }

  @Test
  void capsDepthNamesAndNetworks() {
    zone.spf("v.example", "include:d0.example");
    IntStream.range(0, 50)
        .forEach(i -> zone.spf("d" + i + ".example", "include:d" + (i + 1) + ".example"));
    assertThat(((Flattened.Broken) flatten()).reason()).endsWith("deeper than the limit of 40");
    zone.spf(
        "v.example",
        IntStream.range(0, 1001).mapToObj(i -> "a:h" + i + ".example").collect(joining(" ")));
    assertThat(((Flattened.Broken) flatten()).reason()).endsWith("limit of 1000 names");
    zone.spf("v.example", Spf.scattered(0, 10_001));
    assertThat(((Flattened.Broken) flatten()).reason()).endsWith("limit of 10000 networks");
  }
}
